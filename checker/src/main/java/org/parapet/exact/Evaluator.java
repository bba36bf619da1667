package org.parapet.exact;

import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import org.parapet.model.Condition;
import org.parapet.model.Condition.Atom;
import org.parapet.model.Expr;
import org.parapet.model.Op;

/** Encloses formulas on one box at a time and at one precision, each node at most once. One thread may use it. */
final class Evaluator {
    private final int bits;
    private final Operations operations;
    private final Map<Expr, Optional<Enclosure>> constants = new HashMap<>();
    private final Map<Expr, Optional<Enclosure>> values = new HashMap<>();
    private final Map<Atom, Boolean> falsified = new HashMap<>();
    private double[] blame = new double[0];

    Evaluator(int bits) {
        this.bits = bits;
        this.operations = new Operations(bits);
    }

    int bits() {
        return bits;
    }

    /** Moves to another box. Any other variable is undefined on it. */
    void moveTo(List<Expr> axes, List<Span> sides, Map<Expr, Span> inputs) {
        values.clear();
        falsified.clear();
        blame = new double[axes.size()];
        for (int axis = 0; axis < axes.size(); axis++) {
            values.put(axes.get(axis), Optional.of(Enclosure.axis(axis, sides.get(axis))));
        }
        inputs.forEach((input, value) -> values.put(input, Optional.of(Enclosure.flat(value))));
    }

    /** Empty if the formula may be undefined somewhere on the box. */
    Optional<Enclosure> of(Expr formula) {
        Deque<Expr> open = new ArrayDeque<>(List.of(formula));
        while (!open.isEmpty()) {
            Expr node = open.getFirst();
            int before = open.size();
            if (!isKnown(node)) {
                node.args().stream().filter(arg -> !isKnown(arg)).forEach(open::push);
            }
            if (open.size() == before && !isKnown(open.pop())) {
                boolean constant =
                        node.op() != Op.VARIABLE && constants.keySet().containsAll(node.args());
                (constant ? constants : values).put(node, compute(node));
            }
        }
        return known(formula);
    }

    /** Everything, if the formula may be undefined. */
    Span range(Expr formula) {
        return of(formula).map(Enclosure::range).orElseGet(() -> Span.everything(bits));
    }

    /** Whether the atom is defined and false on all of the box. */
    boolean isFalse(Atom atom) {
        return falsified.computeIfAbsent(
                atom,
                unused -> of(atom.value())
                        .filter(value -> value.isNegative(atom.strict()))
                        .isPresent());
    }

    /** Whether the atom is defined and true on all of the box. */
    boolean isTrue(Atom atom) {
        return range(atom.value()).low().signum() > (atom.strict() ? 0 : -1);
    }

    /** Whether a set holds if just the accepted atoms do. */
    static boolean holds(Condition set, Predicate<Atom> accepted) {
        if (set instanceof Atom atom) {
            return accepted.test(atom);
        }
        return set instanceof Condition.All
                ? set.parts().stream().allMatch(part -> holds(part, accepted))
                : set.parts().stream().anyMatch(part -> holds(part, accepted));
    }

    /** A guess at how much of the enclosures' slack is due to an axis. No proof rests on it. */
    double blame(int axis) {
        return blame[axis];
    }

    private boolean isKnown(Expr node) {
        return values.containsKey(node) || constants.containsKey(node);
    }

    private Optional<Enclosure> known(Expr node) {
        return Objects.requireNonNull(values.containsKey(node) ? values.get(node) : constants.get(node));
    }

    private Optional<Enclosure> compute(Expr node) {
        Enclosure[] args = new Enclosure[node.args().size()];
        for (int i = 0; i < args.length; i++) {
            Optional<Enclosure> arg = known(node.arg(i));
            if (arg.isEmpty()) {
                return arg;
            }
            args[i] = arg.get();
        }
        Optional<Enclosure> result = node.op() == Op.VARIABLE ? Optional.empty() : operations.apply(node, args);
        if (result.isPresent() && node.op() != Op.ADD && node.op() != Op.SUBTRACT && node.op() != Op.WEIGHTED_SUM) {
            for (Enclosure arg : args) {
                shareBlame(arg, result.get().rest());
            }
        }
        return result;
    }

    private void shareBlame(Enclosure arg, Span slack) {
        double share = slack.width().doubleValue() / arg.range().width().doubleValue();
        BigInteger[] slopes = arg.slopes();
        for (int axis = 0; axis < slopes.length && Double.isFinite(share); axis++) {
            blame[axis] += share * Math.abs(slopes[axis].doubleValue());
        }
    }
}
