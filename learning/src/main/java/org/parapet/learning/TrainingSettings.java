package org.parapet.learning;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.parapet.model.Network;
import org.parapet.model.Network.Activation;
import org.parapet.syntax.Node;
import org.parapet.syntax.ProblemFile;
import org.parapet.syntax.Scope;
import org.parapet.syntax.Spelling;

/**
 * The {@code training} section of a problem file, with its defaults.
 *
 * @param hidden the widths of the hidden layers
 * @param rate η
 * @param dualRate β, for violations measured in units of the unsafe margin
 * @param expertInputs whether the demonstrations must also meet the flow and jump constraints with their own inputs
 * @param goal null if the file leaves it open
 * @param describesNetwork whether the file says anything about a network or its training
 */
public record TrainingSettings(
        List<Integer> hidden,
        Activation activation,
        int steps,
        double rate,
        double dualRate,
        double dualCap,
        double weightDecay,
        ConstraintMargins margins,
        boolean expertInputs,
        @Nullable FewNeighbours fewNeighbours,
        int repairRounds,
        @Nullable Goal goal,
        boolean describesNetwork) {

    /** When {@code certify} is done. */
    public enum Goal {
        /** At the first certificate. */
        PROOF,
        /** When K has grown as far as a bounded effort takes it. */
        LARGEST
    }

    /** The paper's γ. Without a value, the flow's margin follows the problem's speed and α. */
    public record ConstraintMargins(double safe, double unsafe, OptionalDouble flow, double jump) {}

    /** A demonstration with fewer than {@code count} others within this Euclidean distance counts as unsafe. */
    public record FewNeighbours(int count, double within) {}

    public TrainingSettings withSteps(int count) {
        return new TrainingSettings(
                hidden,
                activation,
                count,
                rate,
                dualRate,
                dualCap,
                weightDecay,
                margins,
                expertInputs,
                fewNeighbours,
                repairRounds,
                goal,
                describesNetwork);
    }

    /** Reads the section, or throws {@link org.parapet.syntax.InputException}. */
    public static TrainingSettings read(ProblemFile file) {
        Section section = new Section(file.settings("training"), file);
        section.fields.allow(
                "hidden",
                "activation",
                "steps",
                "rate",
                "dual-rate",
                "dual-cap",
                "weight-decay",
                "margins",
                "input",
                "few-neighbours",
                "repair-rounds",
                "goal");
        Node goal = section.fields.find("goal");
        int states = file.problem().states().size();
        Node activation = section.fields.find("activation");
        Node input = section.fields.find("input");
        return new TrainingSettings(
                hidden(section, states),
                activation == null
                        ? Activation.TANH
                        : Activation.valueOf(
                                activation.oneOf("tanh", "sigmoid", "softplus").toUpperCase(Locale.ROOT)),
                section.whole("steps", states == 1 ? 2_000 : states == 2 ? 6_000 : states == 3 ? 12_000 : 20_000, 1),
                section.positive("rate", 0.005),
                section.notNegative("dual-rate", 0.05),
                section.positive("dual-cap", 10),
                section.notNegative("weight-decay", 1e-4),
                margins(new Section(section.fields.find("margins"), file)),
                input != null && input.oneOf("best", "expert").equals("expert"),
                fewNeighbours(section.fields.find("few-neighbours"), file),
                section.whole("repair-rounds", 12, 0),
                goal == null
                        ? null
                        : Goal.valueOf(goal.oneOf("proof", "largest").toUpperCase(Locale.ROOT)),
                section.fields.values().size() > (goal == null ? 0 : 1));
    }

    private static List<Integer> hidden(Section section, int states) {
        Node node = section.fields.find("hidden");
        if (node == null) {
            return states == 1 ? List.of(8, 8) : List.of(32, 16);
        }
        List<Integer> widths =
                node.oneOrMore().stream().map(width -> section.whole(width, 1)).toList();
        double neurons = 1;
        double weights = 0;
        double arriving = states;
        for (int width : widths) {
            neurons += width;
            weights += arriving * width;
            arriving = width;
        }
        if (widths.isEmpty()
                || widths.size() >= Network.MOST_LAYERS
                || neurons > Network.MOST_NEURONS
                || weights + arriving > Network.MOST_WEIGHTS) {
            throw node.error("a network needs 1 to %d hidden layers, with at most %d neurons and %d weights"
                    .formatted(Network.MOST_LAYERS - 1, Network.MOST_NEURONS, Network.MOST_WEIGHTS));
        }
        return widths;
    }

    private static ConstraintMargins margins(Section section) {
        section.fields.allow("safe", "unsafe", "flow", "jump");
        return new ConstraintMargins(
                section.positive("safe", 0.3),
                section.positive("unsafe", 0.05),
                section.fields.find("flow") == null
                        ? OptionalDouble.empty()
                        : OptionalDouble.of(section.positive("flow", 0)),
                section.positive("jump", 0.05));
    }

    private static @Nullable FewNeighbours fewNeighbours(@Nullable Node node, ProblemFile file) {
        if (node == null) {
            return null;
        }
        Section section = new Section(node, file);
        section.fields.allow("count", "within").get("within");
        return new FewNeighbours(section.whole(section.fields.get("count"), 1), section.positive("within", 0));
    }

    /** Keys whose values are numbers. A section that is missing has none. */
    private record Section(Node.Fields fields, Scope scope) {
        Section(@Nullable Node node, ProblemFile file) {
            this(
                    Objects.requireNonNullElse(
                                    node,
                                    new Node.Fields(
                                            Map.of(), Map.of(), file.document().place()))
                            .fields(),
                    file.scope());
        }

        double positive(String key, double otherwise) {
            Node node = fields.find(key);
            return node == null ? otherwise : require(node, scope.number(node) > 0, "a positive number");
        }

        double notNegative(String key, double otherwise) {
            Node node = fields.find(key);
            return node == null ? otherwise : require(node, scope.number(node) >= 0, "zero or a positive number");
        }

        int whole(String key, int otherwise, int least) {
            Node node = fields.find(key);
            return node == null ? otherwise : whole(node, least);
        }

        int whole(Node node, int least) {
            double value = scope.number(node);
            boolean fits = value == Math.rint(value) && value >= least && value <= 1e8;
            return (int) require(node, fits, "a whole number from " + least + " to 100000000");
        }

        private double require(Node node, boolean holds, String expected) {
            if (!holds) {
                throw node.error("expected " + expected + ", but found " + Spelling.quote(node.text()));
            }
            return scope.number(node);
        }
    }
}
