package org.parapet.proof;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.parapet.model.Condition;
import org.parapet.model.Condition.Atom;
import org.parapet.model.Expr;
import org.parapet.model.Rational;
import org.parapet.model.Variable;

/**
 * Decides atoms in exact arithmetic, from the variables' limits and one neighbouring atom at a time. This settles the
 * zero margins that rounding could not, such as a jump that lands on its own guard. The result is the same set, within
 * the limits.
 */
final class Simplifier {
    private static final int MOST_NEIGHBOURS = 64;

    private final ExactBounds bounds;
    private final List<Atom> limits;
    private final Set<Expr> untouched;
    private final Map<Expr, Optional<LinearForm>> forms = new HashMap<>();

    /** Atoms about the untouched formulas are left for the proof rules. */
    Simplifier(List<Variable> variables, Set<Expr> untouched) {
        this.bounds = new ExactBounds(variables);
        this.limits = Variable.box(variables).atoms();
        this.untouched = untouched;
    }

    Condition simplify(Condition set) {
        return simplify(set, limits);
    }

    private Condition simplify(Condition set, List<Atom> facts) {
        if (set instanceof Atom atom) {
            if (follows(atom, facts)) {
                return Condition.always();
            }
            return follows((Atom) atom.negate(), facts) ? Condition.never() : atom;
        }
        if (set instanceof Condition.Any) {
            return Condition.any(
                    set.parts().stream().map(part -> simplify(part, facts)).toList());
        }
        // An atom sees only the atoms before it, or two equal ones would each remove the other.
        List<Atom> known = new ArrayList<>(facts);
        List<Condition> parts = new ArrayList<>();
        for (Condition part : set.parts()) {
            if (part instanceof Atom atom) {
                parts.add(simplify(atom, known));
                if (known.size() < limits.size() + MOST_NEIGHBOURS) {
                    known.add(atom);
                }
            }
        }
        set.parts().stream().filter(part -> !(part instanceof Atom)).forEach(part -> parts.add(simplify(part, known)));
        return Condition.all(parts);
    }

    /** Whether the atom's value is a positive multiple of one fact's, if any, plus something that is large enough. */
    private boolean follows(Atom atom, List<Atom> facts) {
        LinearForm form = formOf(atom);
        if (form == null) {
            return false;
        }
        if (isAbove(form, atom.strict())) {
            return true;
        }
        for (Atom fact : facts) {
            LinearForm known = formOf(fact);
            Rational ratio = known == null ? Rational.ZERO : ratio(form, known);
            if (known != null
                    && ratio.signum() > 0
                    && isAbove(form.minus(ratio, known), atom.strict() && !fact.strict())) {
                return true;
            }
        }
        return false;
    }

    /** The multiple of the second form that cancels their first common term; zero if they share none. */
    private static Rational ratio(LinearForm form, LinearForm known) {
        return known.terms().keySet().stream()
                .filter(term -> !term.equals(Expr.ONE)
                        && !term.equals(Expr.PI)
                        && form.terms().containsKey(term))
                .findFirst()
                .map(term -> form.coefficient(term).dividedBy(known.coefficient(term)))
                .orElse(Rational.ZERO);
    }

    private boolean isAbove(LinearForm form, boolean strictly) {
        Rational low = bounds.of(form).low();
        return low != null && low.signum() >= (strictly ? 1 : 0);
    }

    private @Nullable LinearForm formOf(Atom atom) {
        return untouched.contains(atom.value())
                ? null
                : forms.computeIfAbsent(atom.value(), value -> Optional.ofNullable(LinearForm.of(value)))
                        .orElse(null);
    }
}
