package org.parapet.search;

import java.util.ArrayList;
import java.util.List;
import org.parapet.model.Condition;
import org.parapet.model.Expr;
import org.parapet.model.Obligation;
import org.parapet.model.Variable;
import org.parapet.proof.Duty;
import org.parapet.proof.Goal;

/** The inputs that make a formula largest, in its worst scenario, at given states. */
public final class BestInputs {
    private BestInputs() {}

    /** The formula may use the duty's states, hidden variables and inputs. */
    public static List<double[]> at(Duty duty, Expr value, List<double[]> states) {
        if (states.isEmpty()) {
            return List.of();
        }
        List<Variable> hidden = duty.hidden();
        Duty everywhere = new Duty(
                Obligation.FLOW,
                duty.name(),
                duty.states(),
                Condition.always(),
                hidden,
                Condition.always(),
                duty.inputs(),
                List.of(),
                List.of(Condition.atLeast(value, Expr.ZERO).negate()),
                List.of(value),
                null);
        // A flow's principal formula is never simplified away, so there is always one goal.
        Goal goal = Goal.of(everywhere).get(0);
        Descent descent = new Descent(goal);
        double[] middle = Descent.centre(goal.root());
        List<double[]> inputs = new ArrayList<>();
        for (int from = 0; from < states.size(); from += Descent.LANES) {
            List<double[]> points = new ArrayList<>();
            for (double[] state : states.subList(from, Math.min(states.size(), from + Descent.LANES))) {
                points.add(middle.clone());
                System.arraycopy(state, 0, points.get(points.size() - 1), 0, state.length);
            }
            descent.evaluate(points).forEach(point -> inputs.add(point.input()));
        }
        return inputs;
    }
}
