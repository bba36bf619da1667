package org.parapet.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.parapet.model.Condition;
import org.parapet.model.Expr;
import org.parapet.model.Variable;
import org.parapet.numeric.Tape;

/** Formulas sampled over a slice, and from them the areas and edges of sets, by marching squares. */
final class Grid {
    private static final int MOST_EDGE_CHARACTERS = 100_000;
    private static final double RELATIVE_TOLERANCE = 1e-9;

    /** Stands for a comparison that holds, or fails, on the whole slice. */
    private static final double FAR = 1e30;

    private final int columns;
    private final int rows;
    private final Map<Expr, Integer> indices = new HashMap<>();
    private final double[][] values;
    private final double[] xs;
    private final double[] ys;

    /** The values over their typical size, so that comparisons in different units can be weighed. */
    private final double[][] scaled;

    /** A place on the grid. */
    private interface Spot {
        /** A field's value here, by interpolation. */
        double of(double[] field);

        static Spot node(int index) {
            return field -> field[index];
        }

        default Spot toward(Spot other, double share) {
            return field -> of(field) + share * (other.of(field) - of(field));
        }
    }

    Grid(Slice slice, Axis across, Axis up, List<Expr> formulas) {
        this.columns = slice.isLine() ? 2 * Plot.WIDTH + 1 : Plot.WIDTH / 3 + 1;
        this.rows = slice.isLine() ? 2 : Plot.HEIGHT / 3 + 1;
        this.values = new double[formulas.size()][columns * rows];
        this.xs = new double[columns * rows];
        this.ys = new double[columns * rows];
        Arrays.setAll(xs, node -> Plot.WIDTH * (node % columns) / (columns - 1.0));
        Arrays.setAll(ys, node -> Plot.HEIGHT * Math.floorDiv(node, columns) / (rows - 1.0));
        formulas.forEach(formula -> indices.put(formula, indices.size()));
        Tape tape = new Tape(Variable.symbols(slice.variables()), formulas, columns);
        for (int row = 0; row < rows; row++) {
            slice.fixed().forEach(i -> Arrays.fill(tape.input(i), slice.through()[i]));
            Arrays.setAll(tape.input(slice.across()), column -> across.at(column / (columns - 1.0)));
            if (!slice.isLine()) {
                Arrays.fill(tape.input(slice.up()), up.at(1 - row / (rows - 1.0)));
            }
            tape.run(columns);
            for (int i = 0; i < values.length; i++) {
                System.arraycopy(tape.output(i), 0, values[i], row * columns, columns);
            }
        }
        this.scaled = Arrays.stream(values).map(Grid::scale).toArray(double[][]::new);
    }

    private static double[] scale(double[] field) {
        double[] sizes = new double[101];
        Arrays.setAll(sizes, i -> Math.abs(field[(int) (i * 7_919L % field.length)]));
        Arrays.sort(sizes);
        double typical = sizes[sizes.length / 2] > 0 && sizes[sizes.length / 2] < FAR ? sizes[sizes.length / 2] : 1;
        boolean constant = true;
        double[] scaled = new double[field.length];
        for (int i = 0; i < field.length; i++) {
            constant &= field[i] == field[0];
            scaled[i] = Double.isNaN(field[i]) ? -FAR : Math.max(-FAR, Math.min(FAR, field[i] / typical));
        }
        if (constant) {
            Arrays.fill(scaled, field[0] >= -RELATIVE_TOLERANCE ? FAR : -FAR);
        }
        return scaled;
    }

    /** A formula's values from left to right, on a slice that is a line. */
    double[] along(Expr formula) {
        return Arrays.copyOf(values[indices.getOrDefault(formula, -1)], columns);
    }

    /** The path that fills a set. It is empty for a thin one, such as a guard. */
    String area(Condition set) {
        ToDoubleFunction<Spot> margin = margin(set);
        double[] field = new double[columns * rows];
        Arrays.setAll(field, node -> margin.applyAsDouble(Spot.node(node)) - RELATIVE_TOLERANCE);
        StringBuilder path = new StringBuilder();
        for (int top = 0; top < columns * (rows - 1); top += columns) {
            for (int node = top; node < top + columns - 1; node++) {
                int first = node;
                while (node < top + columns - 1 && insideCorners(field, node) == 4) {
                    node++;
                }
                if (node > first) {
                    path.append(Plot.rectangle(xs[first], ys[first], xs[node], ys[node + columns]));
                }
                if (node < top + columns - 1 && insideCorners(field, node) > 0) {
                    trace(path, outline(field, node, true)).append('Z');
                }
            }
        }
        return path.toString();
    }

    /** The path along a set's edge, which for a thin set is the set itself. */
    String edge(Condition set) {
        ToDoubleFunction<Spot> margin = margin(set);
        Predicate<Spot> edge = spot -> Math.abs(margin.applyAsDouble(spot)) <= RELATIVE_TOLERANCE;
        StringBuilder path = new StringBuilder();
        for (Expr formula : set.values()) {
            double[] field = scaled(formula);
            for (int node = 0; node < columns * (rows - 1) && path.length() < MOST_EDGE_CHARACTERS; node++) {
                if (node % columns == columns - 1 || insideCorners(field, node) % 4 == 0) {
                    continue;
                }
                List<Spot> crossings = outline(field, node, false);
                for (int i = 0; i < crossings.size(); i += 2) {
                    trace(path, partOn(edge, crossings.get(i), crossings.get(i + 1)));
                }
            }
        }
        return path.toString();
    }

    /** The part of a segment that is on the edge, which stops short at a corner. */
    private static List<Spot> partOn(Predicate<Spot> edge, Spot one, Spot other) {
        boolean starts = edge.test(one);
        if (starts == edge.test(other)) {
            return starts ? List.of(one, other) : List.of();
        }
        Spot from = starts ? one : other;
        Spot to = starts ? other : one;
        double share = 0;
        for (double step = 0.5; step > 0.02; step /= 2) {
            share += edge.test(from.toward(to, share + step)) ? step : 0;
        }
        return List.of(from, from.toward(to, share));
    }

    private double[] scaled(Expr formula) {
        return scaled[indices.getOrDefault(formula, -1)];
    }

    private ToDoubleFunction<Spot> margin(Condition set) {
        if (set instanceof Condition.Atom atom) {
            double[] field = scaled(atom.value());
            return point -> point.of(field);
        }
        double sign = set instanceof Condition.All ? 1 : -1;
        List<ToDoubleFunction<Spot>> parts =
                set.parts().stream().map(this::margin).toList();
        return point -> {
            double least = FAR;
            for (int i = 0; i < parts.size(); i++) {
                least = Math.min(least, sign * parts.get(i).applyAsDouble(point));
            }
            return sign * least;
        };
    }

    private int insideCorners(double[] field, int node) {
        return (field[node] >= 0 ? 1 : 0)
                + (field[node + 1] >= 0 ? 1 : 0)
                + (field[node + columns] >= 0 ? 1 : 0)
                + (field[node + columns + 1] >= 0 ? 1 : 0);
    }

    /** Clockwise round a square: where the field changes sign, and if wanted, the corners that are inside. */
    private List<Spot> outline(double[] field, int node, boolean withCorners) {
        int[] corners = {node, node + 1, node + columns + 1, node + columns, node};
        List<Spot> points = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            double from = field[corners[i]];
            double to = field[corners[i + 1]];
            if (withCorners && from >= 0) {
                points.add(Spot.node(corners[i]));
            }
            if ((from >= 0) != (to >= 0)) {
                points.add(Spot.node(corners[i]).toward(Spot.node(corners[i + 1]), from / (from - to)));
            }
        }
        return points;
    }

    private StringBuilder trace(StringBuilder path, List<Spot> points) {
        char command = 'M';
        for (Spot point : points) {
            path.append(Plot.point(command, point.of(xs), point.of(ys)));
            command = 'L';
        }
        return path;
    }
}
