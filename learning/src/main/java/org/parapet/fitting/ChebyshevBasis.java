package org.parapet.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.parapet.fitting.LayerGraph.Sum;
import org.parapet.numeric.Vectors;

/**
 * The products of Chebyshev polynomials up to a total degree. A mode's degree does not count, so each
 * mode has a polynomial of its own. One thread may use an instance.
 */
final class ChebyshevBasis {
    /** The first term is 1. Each other is an earlier one times the polynomial of some order in a later axis. */
    private record Term(int parent, int axis, int order, int degree, int factors) {}

    private final Coordinates coordinates;
    private final Term[] terms;
    private final double[][] factors;
    private final double[][] slopes;
    private final double[] values;
    private final double[] carried;

    /** For each axis, {@code modes} has the number of values that a mode takes, or 0 for a continuous state. */
    ChebyshevBasis(Coordinates coordinates, int[] modes, int degree) {
        this.coordinates = coordinates;
        List<Term> all = new ArrayList<>(List.of(new Term(0, -1, 0, 0, 0)));
        factors = new double[coordinates.size()][];
        for (int axis = 0; axis < factors.length; axis++) {
            factors[axis] = new double[modes[axis] > 0 ? modes[axis] : degree + 1];
            for (int parent = 0, earlier = all.size(); parent < earlier; parent++) {
                Term before = all.get(parent);
                for (int order = 1; order < factors[axis].length; order++) {
                    int total = before.degree + (modes[axis] > 0 ? 0 : order);
                    if (total <= degree) {
                        all.add(new Term(parent, axis, order, total, before.factors + 1));
                    }
                }
            }
        }
        terms = all.toArray(Term[]::new);
        slopes = Arrays.stream(factors).map(double[]::clone).toArray(double[][]::new);
        values = new double[terms.length];
        carried = new double[terms.length];
    }

    /** How many terms such a basis has. */
    static double size(int[] modes, int degree) {
        double size = 1;
        int continuous = 0;
        for (int values : modes) {
            size *= values > 0 ? values : (double) (degree + ++continuous) / continuous;
        }
        return size;
    }

    int size() {
        return terms.length;
    }

    /** For each term, what its coefficient's square costs. A smooth barrier has a short proof. */
    double[] roughness() {
        return Arrays.stream(terms)
                .mapToDouble(term -> (0.3 + term.degree) * (0.3 + term.degree))
                .toArray();
    }

    private void moveTo(double[] state) {
        for (int axis = 0; axis < factors.length; axis++) {
            double[] value = factors[axis];
            double[] slope = slopes[axis];
            double z = coordinates.value(axis, state[axis]);
            double stretch = coordinates.slope(axis, z);
            value[0] = 1;
            for (int k = 1; k < value.length; k++) {
                value[k] = k == 1 ? z : 2 * z * value[k - 1] - value[k - 2];
                slope[k] = k == 1 ? stretch : 2 * (stretch * value[k - 1] + z * slope[k - 1]) - slope[k - 2];
            }
        }
        values[0] = 1;
        for (int t = 1; t < terms.length; t++) {
            Term term = terms[t];
            values[t] = values[term.parent] * factors[term.axis][term.order];
        }
    }

    double value(double[] coefficients, double[] state) {
        moveTo(state);
        return Vectors.dot(coefficients, values);
    }

    /** Returns the value, and fills in the gradient. */
    double value(double[] coefficients, double[] state, double[] gradient) {
        moveTo(state);
        Arrays.fill(gradient, 0);
        System.arraycopy(coefficients, 0, carried, 0, carried.length);
        for (int t = terms.length - 1; t > 0; t--) {
            Term term = terms[t];
            gradient[term.axis] += carried[t] * values[term.parent] * slopes[term.axis][term.order];
            carried[term.parent] += carried[t] * factors[term.axis][term.order];
        }
        return carried[0];
    }

    /** A multiple of each term's value. */
    double[] values(double[] state, double weight) {
        moveTo(state);
        return Vectors.plus(new double[values.length], weight, values);
    }

    /** The same, plus a multiple of each term's rate under a velocity. */
    double[] rates(double[] state, double onValue, double[] velocity, double onRate) {
        double[] row = values(state, onValue);
        carried[0] = 0;
        for (int t = 1; t < row.length; t++) {
            Term term = terms[t];
            carried[t] = carried[term.parent] * factors[term.axis][term.order]
                    + values[term.parent] * slopes[term.axis][term.order] * velocity[term.axis];
            row[t] += onRate * carried[t];
        }
        return row;
    }

    /** Writes the polynomial in nested form, which has few products and so encloses tightly. */
    Sum write(double[] coefficients, LayerGraph graph) {
        int[][] factor = writeFactors(graph);
        Sum[] nested =
                Arrays.stream(coefficients).mapToObj(own -> new Sum().plus(own)).toArray(Sum[]::new);
        boolean[] isParent = new boolean[terms.length];
        for (Term term : terms) {
            isParent[term.parent] = true;
        }
        for (int t = 1; t < terms.length; t++) {
            if (!isParent[t]) {
                nested[terms[t].parent].plus(coefficients[t], factor[terms[t].axis][terms[t].order]);
            }
        }
        for (int depth = coordinates.size() - 1; depth > 0; depth--) {
            int level = depth;
            int[] inner = IntStream.range(1, terms.length)
                    .filter(t -> isParent[t] && terms[t].factors == level)
                    .toArray();
            if (inner.length > 0) {
                int[] products = graph.products(
                        graph.sums(Arrays.stream(inner).mapToObj(t -> nested[t]).toList()),
                        Arrays.stream(inner)
                                .map(t -> factor[terms[t].axis][terms[t].order])
                                .toArray());
                for (int k = 0; k < inner.length; k++) {
                    nested[terms[inner[k]].parent].plus(1, products[k]);
                }
            }
        }
        return nested[0];
    }

    /** Doubles the known orders in each stage, by T(a + b) = 2·T(a)·T(b) − T(a − b). */
    private int[][] writeFactors(LayerGraph graph) {
        int[] scaled = coordinates.write(graph);
        int[][] factor = new int[scaled.length][];
        for (int axis = 0; axis < scaled.length; axis++) {
            factor[axis] = new int[Math.max(2, factors[axis].length)];
            factor[axis][1] = scaled[axis];
        }
        for (int known = 1; ; known *= 2) {
            int from = known;
            List<Term> next = Arrays.stream(terms)
                    .filter(term -> term.factors == 1 && term.order > from && term.order <= 2 * from)
                    .toList();
            if (next.isEmpty()) {
                return factor;
            }
            int[] products = graph.products(
                    next.stream()
                            .mapToInt(term -> factor[term.axis][(term.order + 1) / 2])
                            .toArray(),
                    next.stream()
                            .mapToInt(term -> factor[term.axis][term.order / 2])
                            .toArray());
            List<Sum> sums = new ArrayList<>();
            for (Term term : next) {
                Sum twice = new Sum().plus(2, products[sums.size()]);
                sums.add(term.order % 2 == 0 ? twice.plus(-1) : twice.plus(-1, factor[term.axis][1]));
            }
            int[] written = graph.sums(sums);
            for (int k = 0; k < written.length; k++) {
                factor[next.get(k).axis][next.get(k).order] = written[k];
            }
        }
    }
}
