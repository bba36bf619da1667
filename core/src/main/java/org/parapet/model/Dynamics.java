package org.parapet.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A flow or one jump.
 *
 * @param set where it applies, closed: C or D
 * @param map for each state, its derivative or its value after the jump: W
 * @param controller for each input, its value; null if the inputs are free to choose
 */
public record Dynamics(
        Condition set,
        List<Variable> inputs,
        List<Expr> map,
        @Nullable ModelError error,
        @Nullable List<Expr> controller) {

    /**
     * The true map differs from the model's by a vector of at most this norm.
     *
     * @param bound Δ
     * @param states the indices of the states that it acts on, ascending
     */
    public record ModelError(Expr bound, Norm norm, List<Integer> states) {}

    /** The inputs that no controller fixes. */
    public List<Variable> freeInputs() {
        return controller == null ? inputs : List.of();
    }

    /** The formula with the controller's outputs in place of the inputs, if there is a controller. */
    public Expr inClosedLoop(Expr formula) {
        return controller == null
                ? formula
                : Graph.substitute(formula, Graph.pair(Variable.symbols(inputs), controller));
    }

    /** The worst rate of change, along this flow, of a function with the given gradient. */
    public Expr worstRate(List<Expr> gradient) {
        Expr rate = Expr.ZERO;
        for (int i = 0; i < map.size(); i++) {
            rate = rate.plus(gradient.get(i).times(map.get(i)));
        }
        if (error == null) {
            return rate;
        }
        List<Expr> exposed = error.states.stream().map(gradient::get).toList();
        return rate.minus(error.norm.dual().of(exposed).times(error.bound));
    }
}
