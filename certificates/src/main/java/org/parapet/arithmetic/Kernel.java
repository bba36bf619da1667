package org.parapet.arithmetic;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Op;
import org.parapet.model.Rational;

/**
 * Encloses formulas over a batch of cells: set each lane's cell and inputs, run, and read the outputs. Lanes do not
 * affect each other. One thread may use a kernel.
 */
public final class Kernel {
    private static final Rational MINUS_ONE = Rational.of(-1);
    private static final Rational TWO = Rational.of(2);

    private final Layout layout;
    private final int lanes;
    private final SeriesOps series;
    private final CurvedOps curved;
    private final Map<Expr, Forms> forms = new HashMap<>();
    private final Map<Expr, Interval> constants = new HashMap<>();
    private final Forms[] axes;
    private final Forms[] inputs;
    private final Forms[] outputs;
    private final List<IntConsumer> beforeInputs = new ArrayList<>();
    private final List<IntConsumer> afterInputs = new ArrayList<>();

    public Kernel(Layout layout, List<Expr> wanted, int lanes) {
        this.layout = layout;
        this.lanes = lanes;
        this.series = new SeriesOps(lanes);
        this.curved = new CurvedOps(lanes);
        this.axes = layout.axes().stream().map(this::given).toArray(Forms[]::new);
        this.inputs = layout.inputs().stream().map(this::given).toArray(Forms[]::new);
        Schedule schedule = Schedule.of(wanted, layout.inputs());
        encloseConstants(wanted);
        Map<Expr, Integer> lastReaders = schedule.lastReaders();
        Set<Expr> kept = new HashSet<>(wanted);
        kept.addAll(forms.keySet());
        Deque<Forms> free = new ArrayDeque<>();
        for (int i = 0; i < schedule.groups().size(); i++) {
            List<Expr> group = schedule.groups().get(i);
            group.forEach(node -> forms.put(node, free.isEmpty() ? newForms() : free.pop()));
            compile(group, i < schedule.beforeInputs() ? beforeInputs : afterInputs);
            for (Expr arg : group.get(0).args()) {
                if (lastReaders.remove(arg, i) && !kept.contains(arg) && !constants.containsKey(arg)) {
                    free.push(formsOf(arg));
                }
            }
        }
        this.outputs = wanted.stream().map(this::formsOf).toArray(Forms[]::new);
    }

    public int lanes() {
        return lanes;
    }

    /** A lane's coordinate e along an axis is (x − middle) / radius of its interval, or has no part if that is ∞. */
    public void setCell(int lane, double[] low, double[] high) {
        for (int axis = 0; axis < axes.length; axis++) {
            Interval side = new Interval(low[axis], high[axis]);
            double radius = side.radius();
            axes[axis].setRange(lane, side);
            axes[axis].centre[lane] = side.middle();
            axes[axis].rows[axis][lane] = Double.isFinite(radius) ? radius : 0;
            axes[axis].slack[lane] = Double.isFinite(radius) ? 0 : radius;
        }
    }

    public void setInput(int lane, int input, Interval value) {
        inputs[input].setRange(lane, value);
        inputs[input].centre[lane] = value.middle();
        inputs[input].slack[lane] = value.radius();
    }

    /** Encloses all outputs on the first {@code count} lanes. Cells and inputs must be set again before each run. */
    public void run(int count) {
        runBeforeInputs(count);
        runAfterInputs(count);
    }

    /** Encloses the outputs that depend on no input. */
    public void runBeforeInputs(int count) {
        run(axes, beforeInputs, count);
    }

    /** Encloses the other outputs. Call it once after each {@link #runBeforeInputs}. */
    public void runAfterInputs(int count) {
        run(inputs, afterInputs, count);
    }

    public Forms output(int index) {
        return outputs[index];
    }

    private void run(Forms[] given, List<IntConsumer> steps, int count) {
        for (Forms variable : given) {
            variable.finish(layout.pad(), count);
        }
        for (IntConsumer step : steps) {
            step.accept(count);
        }
    }

    private Forms newForms() {
        return new Forms(layout.axes().size(), lanes);
    }

    private Forms given(Expr node) {
        Forms fresh = newForms();
        fresh.hasRanges = true;
        forms.put(node, fresh);
        return fresh;
    }

    private void encloseConstants(List<Expr> wanted) {
        Set<Expr> varying = Graph.dependents(wanted, Graph.variables(wanted));
        for (Expr node : Graph.nodes(wanted)) {
            if (!varying.contains(node)) {
                Interval[] args = Graph.lookUp(node.args(), constants).toArray(Interval[]::new);
                constants.put(node, Ranges.operation(node).apply(args));
            }
        }
    }

    private Forms formsOf(Expr node) {
        if (!forms.containsKey(node)) {
            Interval value = Objects.requireNonNull(constants.get(node), node::toString);
            Forms constant = given(node);
            Arrays.fill(constant.low, value.low());
            Arrays.fill(constant.high, value.high());
            Arrays.fill(constant.centre, value.middle());
            Arrays.fill(constant.slack, value.radius());
            constant.finish(layout.pad(), lanes);
        }
        return Objects.requireNonNull(forms.get(node));
    }

    private void compile(List<Expr> group, List<IntConsumer> steps) {
        Expr first = group.get(0);
        Forms[] args = first.args().stream().map(this::formsOf).toArray(Forms[]::new);
        if (first.op() == Op.TANH || first.op() == Op.TANH_SLOPE) {
            steps.add(count -> series.prepareTanh(args[0], count));
        } else if (first.op() == Op.WEIGHTED_SUM) {
            steps.add(sums(
                    group.stream().map(Expr::weights).toArray(double[][]::new),
                    args,
                    group.stream().map(this::formsOf).toArray(Forms[]::new)));
        }
        for (Expr node : group) {
            Forms out = formsOf(node);
            IntConsumer affine = affineStep(node, args, out);
            boolean ranged = layout.ranged().contains(node) || node.op() == Op.DIRECTION || node.op() == Op.DISTANCE;
            IntConsumer finish = ranged ? finishWithRanges(Ranges.operation(node), args, out) : finish(out);
            steps.add(affine);
            steps.add(finish);
        }
    }

    private IntConsumer affineStep(Expr node, Forms[] args, Forms out) {
        Forms a = args[0];
        Forms b = args[args.length - 1];
        return switch (node.op()) {
            case ADD -> sums(new double[][] {{1, 1, 0}}, args, out);
            case SUBTRACT -> sums(new double[][] {{1, -1, 0}}, args, out);
            case MULTIPLY -> productStep(node, args, out);
            case TANH -> count -> series.tanh(a, out, count);
            case TANH_SLOPE -> count -> series.tanhSlope(a, out, count);
            case SIN, COS -> count -> series.wave(a, node.op() == Op.COS, out, count);
            case ABS -> count -> curved.max(a, -1, a, out, count);
            case MAX -> count -> curved.max(a, 1, b, out, count);
            case HYPOT -> count -> curved.hypot(a, b, out, count);
            case POWER, EXP, LOG, ATAN, SOFTPLUS -> smoothStep(node, a, out);
            case DIRECTION, DISTANCE -> count -> Arrays.fill(out.centre, 0, count, Double.NaN);
            // A layer's sums are computed together.
            case WEIGHTED_SUM -> count -> {};
            case CONSTANT, PI, VARIABLE -> throw new IllegalArgumentException(node.toString());
        };
    }

    /** A factor that is known to its last bit can be a weight: the headroom covers that bit. */
    private IntConsumer productStep(Expr node, Forms[] args, Forms out) {
        for (int k = 0; k < 2; k++) {
            Interval factor = constants.get(node.arg(k));
            if (factor != null && factor.isBounded() && factor.radius() * 0x1p52 <= Math.abs(factor.middle())) {
                return sums(new double[][] {{factor.middle(), 0}}, new Forms[] {args[1 - k]}, out);
            }
        }
        return count -> LinearOps.multiply(args[0], args[1], out, count);
    }

    private IntConsumer smoothStep(Expr node, Forms x, Forms out) {
        if (node.op() == Op.POWER && node.number().equals(TWO)) {
            return count -> curved.square(x, out, count);
        }
        if (node.op() == Op.POWER && node.number().equals(MINUS_ONE)) {
            return count -> curved.reciprocal(x, out, count);
        }
        CurvedOps.Smooth function = CurvedOps.Smooth.of(node);
        return count -> curved.smooth(function, x, out, count);
    }

    /** Row by row, so that a layer's inputs stay in the cache for all its neurons. */
    private static IntConsumer sums(double[][] weights, Forms[] terms, Forms... outs) {
        return count -> {
            for (int row = 0; row < outs[0].rows.length; row++) {
                for (int k = 0; k < outs.length; k++) {
                    LinearOps.weightedSum(weights[k], terms, outs[k], row, count);
                }
            }
        };
    }

    private IntConsumer finish(Forms out) {
        return count -> {
            out.finish(layout.pad(), count);
            out.hasRanges = false;
        };
    }

    /** The plain interval decides whether the node is defined, and stands in for a form that is not finite. */
    private IntConsumer finishWithRanges(Function<Interval[], Interval> operation, Forms[] args, Forms out) {
        Interval[] operands = new Interval[args.length];
        return count -> {
            out.finish(layout.pad(), count);
            for (int lane = 0; lane < count; lane++) {
                for (int k = 0; k < args.length; k++) {
                    operands[k] = args[k].range(lane);
                }
                Interval range = operation.apply(operands);
                Interval affine = out.affineRange(lane);
                if (range.isDefined() && affine.isBounded()) {
                    out.setRange(lane, range.intersect(affine));
                } else {
                    out.setRange(lane, range);
                    out.setFlat(lane, range);
                }
            }
            out.finish(layout.pad(), count);
            out.hasRanges = true;
        };
    }
}
