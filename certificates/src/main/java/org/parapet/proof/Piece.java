package org.parapet.proof;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.parapet.model.Condition;
import org.parapet.model.Condition.Atom;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Variable;

/**
 * A part of a set in which equalities have been solved, so that a guard is covered in its own dimension and exactly.
 *
 * @param free the states that remain
 * @param state every state of the problem, in terms of the free ones
 * @param set what else the free states must satisfy
 */
record Piece(List<Variable> free, List<Expr> state, Condition set) {
    private static final int MOST_PIECES = 256;

    /** Pieces whose union is the set, within the states' limits. */
    static List<Piece> of(List<Variable> states, Condition set) {
        List<Piece> done = new ArrayList<>();
        Deque<Piece> open = new ArrayDeque<>(List.of(new Piece(states, Variable.symbols(states), set)));
        while (!open.isEmpty()) {
            Piece piece = open.removeFirst();
            Piece solved = piece.solveOne();
            List<Piece> cases = solved != null ? List.of(solved) : piece.cases();
            if (cases.isEmpty() || done.size() + open.size() + cases.size() > MOST_PIECES) {
                done.add(piece);
            } else {
                open.addAll(cases);
            }
        }
        return done;
    }

    /** Removes the first state that one conjunct bounds from below and another from above by the same formula. */
    private @Nullable Piece solveOne() {
        List<LinearForm> forms = new ArrayList<>();
        for (Condition part : Condition.all(set, Variable.box(free)).conjuncts()) {
            LinearForm form = part instanceof Atom atom ? LinearForm.of(atom.value()) : null;
            if (form != null) {
                forms.add(form);
            }
        }
        for (Variable variable : free) {
            Set<LinearForm> lower = new HashSet<>();
            Set<LinearForm> upper = new HashSet<>();
            for (LinearForm form : forms) {
                LinearForm value = form.solveFor(variable.symbol());
                if (value != null) {
                    (form.coefficient(variable.symbol()).signum() > 0 ? lower : upper).add(value);
                    if (lower.contains(value) && upper.contains(value)) {
                        return without(variable, value.toExpr());
                    }
                }
            }
        }
        return null;
    }

    private Piece without(Variable variable, Expr value) {
        Map<Expr, Expr> solution = Map.of(variable.symbol(), value);
        return new Piece(
                free.stream().filter(other -> !other.equals(variable)).toList(),
                Graph.substitute(state, solution),
                Condition.all(set, variable.limits()).substitute(solution));
    }

    /** Splits the first "or" that holds an equality: one case for each alternative with one, and one for the rest. */
    private List<Piece> cases() {
        for (Condition choice : set.conjuncts()) {
            if (choice instanceof Condition.Any && hasEquality(choice)) {
                List<Condition> thin =
                        choice.parts().stream().filter(this::hasEquality).toList();
                List<Condition> alternatives = new ArrayList<>(thin);
                alternatives.add(Condition.any(choice.parts().stream()
                        .filter(part -> !thin.contains(part))
                        .toList()));
                Condition others = Condition.all(set.conjuncts().stream()
                        .filter(part -> !part.equals(choice))
                        .toList());
                return alternatives.stream()
                        .filter(alternative -> !alternative.equals(Condition.never()))
                        .map(alternative -> new Piece(free, state, Condition.all(others, alternative)))
                        .toList();
            }
        }
        return List.of();
    }

    private boolean hasEquality(Condition part) {
        if (part instanceof Condition.Any) {
            return part.parts().stream().anyMatch(this::hasEquality);
        }
        return new Piece(free, state, part).solveOne() != null
                || part.parts().stream().anyMatch(inner -> inner instanceof Condition.Any && hasEquality(inner));
    }
}
