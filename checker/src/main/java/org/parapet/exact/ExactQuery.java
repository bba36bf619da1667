package org.parapet.exact;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.parapet.model.Condition;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Op;
import org.parapet.proof.SmtQuery;

/**
 * A query for one box, written anew: it takes from the first checker only the choice of which nodes to spell out, on
 * which no proof rests. The others are tied to their enclosures. An atom that may be undefined counts as true.
 */
final class ExactQuery {
    /** Long numbers slow the solver, so bounds and slopes keep this many significant bits. */
    private static final int KEPT_BITS = 30;

    private final Evaluator evaluator;
    private final List<Expr> axes;
    private final boolean nonlinear;
    private final Map<Expr, String> names = new HashMap<>();
    private final StringBuilder definitions = new StringBuilder();
    private final StringBuilder facts = new StringBuilder();
    private boolean faithful = true;

    ExactQuery(Evaluator evaluator, List<Expr> axes, boolean nonlinear) {
        this.evaluator = evaluator;
        this.axes = axes;
        this.nonlinear = nonlinear;
    }

    /** Whether nothing was relaxed, so that a model is a point of the set. */
    boolean isFaithful() {
        return faithful;
    }

    /** A query that is unsatisfiable only if the set misses the evaluator's box. */
    String write(Condition set) {
        Condition defined =
                set.replaceAtoms(atom -> evaluator.of(atom.value()).isPresent() ? atom : Condition.always());
        faithful = defined.equals(set);
        axes.forEach(axis -> keepWithin(unknown(axis), evaluator.range(axis)));
        List<Expr> nodes = Graph.nodes(defined.values());
        Set<Expr> used = new HashSet<>(defined.values());
        for (int i = nodes.size(); i-- > 0; ) {
            Expr node = nodes.get(i);
            used.addAll(used.contains(node) && isSpeltOut(node) ? node.args() : List.of());
        }
        nodes.stream()
                .filter(node -> used.contains(node) && !axes.contains(node))
                .forEach(this::add);
        return definitions + "(assert (and true" + facts + " " + formula(defined) + "))\n";
    }

    private boolean isSpeltOut(Expr node) {
        return SmtQuery.isWrittenExactly(node, nonlinear);
    }

    private void add(Expr node) {
        if (!isSpeltOut(node)) {
            relax(node);
            return;
        }
        List<String> args = Graph.lookUp(node.args(), names);
        String both = String.join(" ", args);
        switch (node.op()) {
            case VARIABLE -> unknown(node);
            case CONSTANT ->
                names.put(
                        node, fraction(node.number().numerator(), node.number().denominator()));
            case ADD -> define(node, "(+ " + both + ")");
            case SUBTRACT -> define(node, "(- " + both + ")");
            case MULTIPLY -> define(node, "(* " + both + ")");
            case WEIGHTED_SUM -> define(node, weightedSum(node.weights(), args));
            case ABS -> define(node, "(ite (< " + both + " 0.0) (- " + both + ") " + both + ")");
            case MAX -> define(node, "(ite (< " + both + ") " + args.get(1) + " " + args.get(0) + ")");
            case SIGN -> {
                String atZero = "(ite (< %1$s (- 1.0)) (- 1.0) (ite (> %1$s 1.0) 1.0 %1$s))".formatted(unknown(node));
                define(node, "(ite (< %1$s 0.0) (- 1.0) (ite (> %1$s 0.0) 1.0 %2$s))".formatted(both, atZero));
            }
            case HYPOT -> defineRoot(node, 2, "(+ " + power(args.get(0), 2) + " " + power(args.get(1), 2) + ")");
            case POWER ->
                defineRoot(
                        node,
                        node.number().denominator().intValueExact(),
                        power(both, node.number().numerator().intValueExact()));
            default -> relax(node);
        }
    }

    /** The last weight is the bias. */
    private static String weightedSum(double[] weights, List<String> terms) {
        StringBuilder sum = new StringBuilder("(+ 0.0");
        for (int i = 0; i < weights.length; i++) {
            BigDecimal weight = new BigDecimal(weights[i]);
            sum.append(" (* %s %s)"
                    .formatted(
                            fraction(weight.unscaledValue(), BigInteger.TEN.pow(weight.scale())),
                            i < terms.size() ? terms.get(i) : "1.0"));
        }
        return sum + ")";
    }

    private String unknown(Expr node) {
        String name = (node.op() == Op.VARIABLE ? "v" : "r") + names.size();
        names.put(node, name);
        definitions.append("(declare-fun ").append(name).append(" () Real)\n");
        return name;
    }

    private void define(Expr node, String value) {
        String name = "d" + names.size();
        names.put(node, name);
        definitions.append("(define-fun %s () Real %s)\n".formatted(name, value));
    }

    private void defineRoot(Expr node, int degree, String radicand) {
        if (degree == 1) {
            define(node, radicand);
        } else {
            String root = unknown(node);
            facts.append(" (<= 0.0 %s) (= %s %s)".formatted(root, radicand, power(root, degree)));
        }
    }

    /** Bounds the node, and its distance from a linear function of the axes with short coefficients. */
    private void relax(Expr node) {
        faithful = false;
        Enclosure value = evaluator.of(node).orElseThrow();
        Span zero = value.range().whole(0);
        String name = unknown(node);
        keepWithin(name, shortened(value.tightRange()));
        List<Span> weights = new ArrayList<>(List.of(zero.whole(1)));
        List<Enclosure> terms = new ArrayList<>(List.of(value));
        StringBuilder sum = new StringBuilder("(+ 0.0 " + name);
        for (int axis = 0; axis < value.slopes().length; axis++) {
            BigInteger width = evaluator.range(axes.get(axis)).width();
            if (value.slopes()[axis].signum() != 0 && width.signum() != 0) {
                BigInteger weight = value.slopes()[axis]
                        .shiftLeft(zero.bits() + 1)
                        .divide(width)
                        .negate();
                int drop = Math.max(0, weight.bitLength() - KEPT_BITS);
                weight = weight.shiftRight(drop).shiftLeft(drop);
                weights.add(Span.point(weight, zero.bits()));
                terms.add(evaluator.of(axes.get(axis)).orElseThrow());
                sum.append(" (* %s %s)".formatted(number(weight), names.get(axes.get(axis))));
            }
        }
        Enclosure rest = Enclosure.mix(zero, weights.toArray(Span[]::new), terms.toArray(Enclosure[]::new));
        keepWithin(sum + ")", shortened(rest.tightRange()));
    }

    private static Span shortened(Span range) {
        int drop = range.isBounded() ? Math.max(0, range.width().bitLength() - KEPT_BITS) : 0;
        return range.withBits(range.bits() - drop).withBits(range.bits());
    }

    private void keepWithin(String term, Span range) {
        facts.append(Span.isFinite(range.low()) ? " (<= " + number(range.low()) + " " + term + ")" : "");
        facts.append(Span.isFinite(range.high()) ? " (<= " + term + " " + number(range.high()) + ")" : "");
    }

    private String formula(Condition set) {
        if (set instanceof Condition.Atom atom) {
            return "(%s 0.0 %s)".formatted(atom.strict() ? "<" : "<=", names.get(atom.value()));
        }
        return set.parts().stream()
                .map(part -> " " + formula(part))
                .collect(Collectors.joining("", set instanceof Condition.Any ? "(or false" : "(and true", ")"));
    }

    private static String power(String base, int exponent) {
        return exponent < 0 ? "(/ 1.0 " + power(base, -exponent) + ")" : "(* 1.0" + (" " + base).repeat(exponent) + ")";
    }

    private String number(BigInteger units) {
        return fraction(units, BigInteger.ONE.shiftLeft(evaluator.bits()));
    }

    private static String fraction(BigInteger numerator, BigInteger denominator) {
        String size = "(/ %d.0 %d.0)".formatted(numerator.abs(), denominator);
        return numerator.signum() < 0 ? "(- " + size + ")" : size;
    }
}
