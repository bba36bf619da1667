package org.parapet.certificate;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.parapet.model.DataRegion;
import org.parapet.model.Network;
import org.parapet.syntax.InputException;
import org.parapet.syntax.Statement;
import org.parapet.syntax.Yaml;

/** The bytes of a statement. */
final class StatementCodec {
    private static final int MOST_NETWORKS = 258;
    private static final int MOST_STATES = 32;
    private static final int MOST_POINTS = 1_000_000;
    private static final int MOST_NUMBERS = 8_000_000;

    private final Source in;
    private int numbersLeft = MOST_NUMBERS;

    private StatementCodec(Source in) {
        this.in = in;
    }

    static byte[] write(Statement statement) {
        Sink out = new Sink();
        out.text(statement.text());
        out.count(statement.networks().size());
        statement.networks().forEach((role, network) -> {
            out.text(role);
            write(network, out);
        });
        DataRegion region = statement.region();
        out.count(region == null ? 0 : region.size());
        for (int i = 0; region != null && i < region.size(); i++) {
            out.numbers(region.point(i));
        }
        return out.toBytes();
    }

    static void write(Network network, Sink out) {
        out.count(network.layers().size());
        for (Network.Layer layer : network.layers()) {
            if (layer instanceof Network.Dense dense) {
                out.text(dense.activation().label());
                out.numbers(dense.bias());
                for (double[] row : dense.weights()) {
                    out.numbers(row);
                }
            } else if (layer instanceof Network.Divide divide) {
                out.text("divide");
                out.numbers(divide.divisors());
            } else if (layer instanceof Network.Clip clip) {
                out.text("clip");
                out.numbers(clip.low());
                out.numbers(clip.high());
            }
        }
    }

    static Statement read(Source in) {
        try {
            return new StatementCodec(in).statement();
        } catch (InputException | IllegalArgumentException e) {
            throw invalid(e);
        }
    }

    static Rejection invalid(RuntimeException cause) {
        return new Rejection("the statement is not valid: " + cause.getMessage());
    }

    private Statement statement() {
        String text = in.text(4 * Yaml.MOST_CHARACTERS, "the problem's length");
        Map<String, Network> networks = new TreeMap<>();
        for (int left = in.count(MOST_NETWORKS, "the number of networks"); left > 0; left--) {
            networks.put(in.text(100, "a role's length"), network());
        }
        double[][] points = new double[in.count(MOST_POINTS, "the number of data points")][];
        for (int i = 0; i < points.length; i++) {
            points[i] = numbers(MOST_STATES);
        }
        return Statement.parse(text, "statement", networks, points);
    }

    private Network network() {
        List<Network.Layer> layers = new ArrayList<>();
        for (int left = in.count(Network.MOST_LAYERS, "the number of layers"); left > 0; left--) {
            String kind = in.text(100, "a layer kind's length");
            double[] first = numbers(Network.MOST_NEURONS);
            layers.add(
                    switch (kind) {
                        case "divide" -> new Network.Divide(first);
                        case "clip" -> new Network.Clip(first, numbers(Network.MOST_NEURONS));
                        default -> dense(first, Network.Activation.valueOf(kind.toUpperCase(Locale.ROOT)));
                    });
        }
        return new Network(layers);
    }

    private Network.Dense dense(double[] bias, Network.Activation activation) {
        double[][] weights = new double[bias.length][];
        for (int row = 0; row < weights.length; row++) {
            weights[row] = numbers(Network.MOST_NEURONS);
        }
        return new Network.Dense(weights, bias, activation);
    }

    private double[] numbers(int most) {
        double[] values = in.numbers(most, "the length of a row");
        numbersLeft -= values.length + 1;
        if (numbersLeft < 0) {
            throw new Rejection("the statement has more than " + MOST_NUMBERS + " numbers");
        }
        return values;
    }
}
