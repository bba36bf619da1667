package org.parapet.proof;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.parapet.affine.Forms;
import org.parapet.affine.Kernel;
import org.parapet.interval.Interval;
import org.parapet.model.Condition;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Op;
import org.parapet.model.Rational;
import org.parapet.model.Variable;

/**
 * The SMT-LIB query that is unsatisfiable only if a cell misses a violation. Each node is either written exactly or
 * relaxed to a fresh variable within its enclosure. An atom that may be undefined on the cell counts as true, so the
 * solver's total division hides nothing. No name from the problem appears in the query.
 */
public final class SmtQuery {
    private static final int HIGHEST_POWER = 16;

    private final Goal goal;
    private final Cell cell;
    private final boolean exact;
    private final Map<Expr, String> terms = new HashMap<>();
    private final StringBuilder declarations = new StringBuilder();
    private final List<String> facts = new ArrayList<>();

    private SmtQuery(Goal goal, Cell cell, boolean exact) {
        this.goal = goal;
        this.cell = cell;
        this.exact = exact;
    }

    public static String of(Goal goal, Cell cell, Step.Leaf leaf) {
        return new SmtQuery(goal, cell, leaf.rule() == Rule.SMT_EXACT)
                .write(goal.violations().get(leaf.violation()));
    }

    /** The solver's name for an axis. */
    public static String axisName(int axis) {
        return "x" + axis;
    }

    private String write(Condition violation) {
        List<Condition.Atom> atoms = violation.atoms();
        Kernel values = enclose(violation.values());
        Set<Condition> undefined = new HashSet<>();
        for (int i = 0; i < atoms.size(); i++) {
            if (!values.output(i).range(0).isDefined()) {
                undefined.add(atoms.get(i));
            }
        }
        Condition set = Condition.all(
                violation.replaceAtoms(atom -> undefined.contains(atom) ? Condition.always() : atom),
                Variable.box(goal.axes()),
                inputValues());
        for (int axis = 0; axis < goal.axes().size(); axis++) {
            declare(goal.axes().get(axis).symbol(), axisName(axis));
            bound(axisName(axis), new Interval(cell.low()[axis], cell.high()[axis]));
        }
        goal.obligation().inputs().forEach(input -> declare(input.symbol(), "u" + terms.size()));
        translate(set.values());
        facts.add(condition(set));
        return declarations + "(assert (and true\n  " + String.join("\n  ", facts) + "))\n";
    }

    private Condition inputValues() {
        double[] stored = cell.input();
        List<Condition> values = new ArrayList<>();
        for (int i = 0; stored != null && i < stored.length; i++) {
            Variable input = goal.obligation().inputs().get(i);
            Expr value = Double.isFinite(stored[i])
                    ? Expr.constant(stored[i])
                    : Objects.requireNonNull(stored[i] < 0 ? input.low() : input.high());
            values.add(Condition.equal(input.symbol(), value));
        }
        return Condition.all(values);
    }

    private void translate(List<Expr> roots) {
        List<Expr> nodes = Graph.nodes(roots);
        Set<Expr> needed = new HashSet<>(roots);
        for (int i = nodes.size() - 1; i >= 0; i--) {
            if (needed.contains(nodes.get(i)) && isWrittenExactly(nodes.get(i), exact)) {
                needed.addAll(nodes.get(i).args());
            }
        }
        nodes.removeIf(node -> !needed.contains(node) || terms.containsKey(node));
        List<Expr> relaxed =
                nodes.stream().filter(node -> !isWrittenExactly(node, exact)).toList();
        Kernel enclosures = enclose(relaxed);
        for (int i = 0; i < relaxed.size(); i++) {
            relax(relaxed.get(i), enclosures.output(i));
        }
        nodes.stream().filter(node -> isWrittenExactly(node, exact)).forEach(this::define);
    }

    /** Whether a query of the given kind has the node itself, rather than its enclosure. */
    public static boolean isWrittenExactly(Expr node, boolean exact) {
        return switch (node.op()) {
            case CONSTANT, VARIABLE, ADD, SUBTRACT, ABS, MAX, SIGN -> true;
            case MULTIPLY -> exact || node.arg(0).isNumber() || node.arg(1).isNumber();
            case HYPOT -> exact;
            case WEIGHTED_SUM -> exact && isPolynomial(node);
            case POWER ->
                exact
                        && node.number()
                                        .numerator()
                                        .abs()
                                        .max(node.number().denominator())
                                        .compareTo(BigInteger.valueOf(HIGHEST_POWER))
                                <= 0;
            default -> false;
        };
    }

    /** The enclosure of a sum of neurons says more than those of its terms. Asking those first spares walking a network. */
    private static boolean isPolynomial(Expr sum) {
        return sum.args().stream().allMatch(SmtQuery::keepsPolynomials)
                && Graph.nodes(sum.args()).stream().allMatch(SmtQuery::keepsPolynomials);
    }

    private static boolean keepsPolynomials(Expr node) {
        return switch (node.op()) {
            case CONSTANT, VARIABLE, ADD, SUBTRACT, MULTIPLY, WEIGHTED_SUM -> true;
            case POWER -> node.number().equals(Rational.of(2));
            default -> false;
        };
    }

    private void define(Expr node) {
        List<String> args = Graph.lookUp(node.args(), terms);
        String name = "n" + terms.size();
        if (node.isNumber()) {
            terms.put(node, number(node.number()));
        } else if (node.op() == Op.SIGN) {
            declare(node, name);
            bound(name, Interval.UNIT);
            facts.add(
                    "(or (<= %1$s 0.0) (= %2$s 1.0)) (or (>= %1$s 0.0) (= %2$s (- 1.0)))".formatted(args.get(0), name));
        } else if (node.op() == Op.WEIGHTED_SUM) {
            double[] weights = node.weights();
            StringBuilder sum = new StringBuilder("(+ 0.0 " + number(weights[args.size()]));
            for (int i = 0; i < args.size(); i++) {
                sum.append(" (* %s %s)".formatted(number(weights[i]), args.get(i)));
            }
            root(node, name, 1, sum + ")");
        } else if (node.op() == Op.HYPOT) {
            root(node, name, 2, "(+ " + power(args.get(0), 2) + " " + power(args.get(1), 2) + ")");
        } else if (node.op() == Op.POWER) {
            root(
                    node,
                    name,
                    node.number().denominator().intValueExact(),
                    power(args.get(0), node.number().numerator().intValueExact()));
        } else {
            String pattern = switch (node.op()) {
                case ADD -> "(+ %s %s)";
                case SUBTRACT -> "(- %s %s)";
                case MULTIPLY -> "(* %s %s)";
                case ABS -> "(ite (>= %1$s 0.0) %1$s (- %1$s))";
                case MAX -> "(ite (>= %1$s %2$s) %1$s %2$s)";
                default -> throw new IllegalArgumentException(node.toString());
            };
            root(node, name, 1, pattern.formatted(args.toArray()));
        }
    }

    /** The root exists at every point of the cell, because the node is defined on it. */
    private void root(Expr node, String name, int degree, String value) {
        if (degree == 1) {
            terms.put(node, name);
            declarations.append("(define-fun " + name + " () Real " + value + ")\n");
        } else {
            declare(node, name);
            facts.add("(>= " + name + " 0.0) (= " + power(name, degree) + " " + value + ")");
        }
    }

    /** The slopes are cut to few bits, and what that changes goes into the remainder. */
    private void relax(Expr node, Forms form) {
        String name = "n" + terms.size();
        declare(node, name);
        bound(name, widened(form.range(0)));
        Interval rest = Interval.of(form.centre(0)).plus(new Interval(-form.slack(0), form.slack(0)));
        StringBuilder difference = new StringBuilder("(- " + name + " 0.0");
        for (int axis = 0; axis < goal.axes().size(); axis++) {
            Interval side = new Interval(cell.low()[axis], cell.high()[axis]);
            double slope = (float) (form.slope(axis, 0) / side.radius());
            Interval left = Interval.of(form.slope(axis, 0));
            if (Double.isFinite(slope) && slope != 0) {
                left = left.minus(Interval.of(side.radius()).times(slope));
                difference.append(" (* %s (- %s %s))".formatted(number(slope), axisName(axis), number(side.middle())));
            }
            rest = rest.plus(left.times(Interval.UNIT));
        }
        bound(difference + ")", widened(rest));
    }

    /** Cut outward to about 24 bits of the interval's width. */
    private static Interval widened(Interval range) {
        double unit = Math.scalb(1.0, Math.getExponent(range.high() - range.low()) - 24);
        double low = Math.floor(range.low() / unit) * unit;
        double high = Math.ceil(range.high() / unit) * unit;
        return range.isBounded() && Double.isFinite(high - low) && low <= range.low() && high >= range.high()
                ? new Interval(low, high)
                : range;
    }

    private Kernel enclose(List<Expr> formulas) {
        Kernel kernel = new Kernel(goal.layout(), formulas, 1);
        TaylorRule.enclose(goal, kernel, List.of(cell));
        return kernel;
    }

    private void declare(Expr node, String name) {
        terms.put(node, name);
        declarations.append("(declare-fun " + name + " () Real)\n");
    }

    private void bound(String term, Interval range) {
        if (Double.isFinite(range.low())) {
            facts.add("(>= " + term + " " + number(range.low()) + ")");
        }
        if (Double.isFinite(range.high())) {
            facts.add("(<= " + term + " " + number(range.high()) + ")");
        }
    }

    private String condition(Condition set) {
        if (set instanceof Condition.Atom atom) {
            return (atom.strict() ? "(> " : "(>= ") + Objects.requireNonNull(terms.get(atom.value())) + " 0.0)";
        }
        StringBuilder text = new StringBuilder(set instanceof Condition.All ? "(and true true" : "(or false false");
        set.parts().forEach(part -> text.append(' ').append(condition(part)));
        return text + ")";
    }

    private static String power(String base, int exponent) {
        String product = "(* 1.0 " + String.join(" ", Collections.nCopies(Math.abs(exponent), base)) + ")";
        return exponent < 0 ? "(/ 1.0 " + product + ")" : product;
    }

    private static String number(double value) {
        return number(Rational.of(value));
    }

    private static String number(Rational value) {
        String size = value.numerator().abs() + ".0";
        size = value.isInteger() ? size : "(/ " + size + " " + value.denominator() + ".0)";
        return value.signum() < 0 ? "(- " + size + ")" : size;
    }
}
