package org.parapet.planning;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.parapet.affine.Kernel;
import org.parapet.model.Condition;
import org.parapet.model.Expr;
import org.parapet.proof.Cell;
import org.parapet.proof.Goal;
import org.parapet.proof.Saturation;
import org.parapet.proof.TaylorRule;

/** Finds the atoms −rate ≥ 0 of a flow's goal. On K, −q ≥ 0 implies them, so they help only where α is steep or h saturates. */
public final class RateAtoms {
    private static final double INFINITY = Double.POSITIVE_INFINITY;
    private static final int LANES = 8;
    private static final int BATCHES = 8;

    /** With fewer, the whole proof is as quick as finding out. */
    private static final int LEAST_STATES = 3;

    /** The sample cells' part of each axis: about that of a proof's leaves. */
    private static final double WIDTH = 1.0 / 64;

    private RateAtoms() {}

    /** For each such atom the number of its −q ≥ 0, and for any other −1. */
    public static int[] implying(Goal goal) {
        int[] implying = new int[goal.atoms().size()];
        Arrays.fill(implying, -1);
        List<Expr> formulas =
                goal.obligation().violations().size() > 1 ? goal.obligation().principal() : List.of();
        for (int i = 1; i + 1 < formulas.size(); i += 2) {
            int q = notPositive(goal, formulas.get(i));
            int rate = notPositive(goal, formulas.get(i + 1));
            if (rate >= 0 && rate != q) {
                implying[rate] = q;
            }
        }
        return implying;
    }

    /** The atoms to leave out: a network's rate costs as much to trace as its q, and adds nothing unless α blurs q. */
    static Set<Condition.Atom> needless(Goal goal) {
        if (goal.stateAxes() < LEAST_STATES || Saturation.appliesTo(goal.obligation())) {
            return Set.of();
        }
        int[] implying = implying(goal);
        int[] rates = IntStream.range(0, implying.length)
                .filter(atom -> implying[atom] >= 0
                        && goal.layout()
                                .traced()
                                .contains(goal.atoms().get(atom).value()))
                .toArray();
        double[] slacks = rates.length == 0 ? new double[0] : typicalSlacks(goal);
        return Arrays.stream(rates)
                .filter(atom -> slacks[implying[atom]] < 1.5 * slacks[atom])
                .mapToObj(goal.atoms()::get)
                .collect(Collectors.toSet());
    }

    /** For each atom, its enclosures' slack summed over small cells all over the root. */
    private static double[] typicalSlacks(Goal goal) {
        Kernel kernel = new Kernel(goal.layout(), goal.values(), LANES);
        SplittableRandom random = new SplittableRandom(0);
        double[] input = new double[goal.obligation().inputs().size()];
        for (int k = 0; k < input.length; k++) {
            boolean allowsZero = goal.input(k, 0).isDefined();
            input[k] = allowsZero ? 0 : goal.input(k, -INFINITY).isDefined() ? -INFINITY : INFINITY;
        }
        double[] slacks = new double[goal.atoms().size()];
        for (int batch = 0; batch < BATCHES; batch++) {
            TaylorRule.enclose(
                    goal,
                    kernel,
                    Stream.generate(() -> smallCell(goal.root(), random).withInput(input))
                            .limit(LANES)
                            .toList());
            for (int i = 0; i < slacks.length * LANES; i++) {
                slacks[i / LANES] += kernel.output(i / LANES).slack(i % LANES);
            }
        }
        return slacks;
    }

    private static Cell smallCell(Cell root, SplittableRandom random) {
        double[] low = new double[root.low().length];
        double[] high = new double[low.length];
        for (int axis = 0; axis < low.length; axis++) {
            double width = root.high()[axis] - root.low()[axis];
            boolean isBounded = Double.isFinite(width);
            low[axis] = isBounded
                    ? root.low()[axis] + (1 - WIDTH) * width * random.nextDouble()
                    : Math.max(root.low()[axis], Math.min(root.high()[axis], 0));
            high[axis] = low[axis] + (isBounded ? WIDTH * width : 0);
        }
        return new Cell(low, high, null, 0);
    }

    private static int notPositive(Goal goal, Expr formula) {
        return goal.atoms().indexOf(Condition.above(formula, Expr.ZERO).negate().substitute(goal.solution()));
    }
}
