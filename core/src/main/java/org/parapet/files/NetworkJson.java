package org.parapet.files;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.parapet.model.Network;
import org.parapet.model.Network.Activation;
import org.parapet.syntax.InputException;
import org.parapet.syntax.Place;
import org.parapet.syntax.Spelling;

/** Networks as JSON. A number stands for the nearest double. */
public final class NetworkJson {
    private final JsonParser json;
    private final String file;

    private NetworkJson(JsonParser json, String file) {
        this.json = json;
        this.file = file;
    }

    public static Network parse(String text, String file) {
        JsonFactory factory = JsonFactory.builder()
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .build();
        try (JsonParser json = factory.createParser(text)) {
            return new NetworkJson(json, file).network();
        } catch (JsonProcessingException e) {
            int line = e.getLocation() == null ? 1 : e.getLocation().getLineNr();
            throw new InputException(new Place(file, line), "not valid JSON: " + e.getOriginalMessage());
        } catch (IOException e) {
            throw new InputException(file, TextFiles.reason(e));
        }
    }

    private Network network() throws IOException {
        expect(json.nextToken() == JsonToken.START_OBJECT && "layers".equals(json.nextFieldName()), "{\"layers\":");
        expect(json.nextToken() == JsonToken.START_ARRAY, "a list of layers");
        List<Network.Layer> layers = new ArrayList<>();
        try {
            while (json.nextToken() != JsonToken.END_ARRAY) {
                layers.add(layer());
            }
            expect(json.nextToken() == JsonToken.END_OBJECT && json.nextToken() == null, "nothing after the layers");
            return new Network(layers);
        } catch (IllegalArgumentException e) {
            throw error(String.valueOf(e.getMessage()));
        }
    }

    private Network.Layer layer() throws IOException {
        expect(json.currentToken() == JsonToken.START_OBJECT, "a layer");
        Activation activation = null;
        List<double[]> weights = new ArrayList<>();
        double[] bias = null;
        for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
            json.nextToken();
            switch (key) {
                case "activation" -> activation = activation(json.getText());
                case "bias" -> bias = numbers();
                case "weights" -> {
                    expect(json.currentToken() == JsonToken.START_ARRAY, "a list of rows");
                    while (json.nextToken() != JsonToken.END_ARRAY) {
                        weights.add(numbers());
                    }
                }
                default ->
                    throw error("unknown key " + Spelling.quote(key)
                            + Spelling.hint(key, List.of("activation", "weights", "bias")));
            }
        }
        if (activation == null || bias == null) {
            throw error("a layer needs \"activation\", \"weights\" and \"bias\"");
        }
        return new Network.Dense(weights.toArray(double[][]::new), bias, activation);
    }

    private Activation activation(String name) {
        List<String> labels =
                Arrays.stream(Activation.values()).map(Activation::label).toList();
        if (!labels.contains(name)) {
            throw error("unknown activation " + Spelling.quote(name) + "; use one of " + String.join(", ", labels));
        }
        return Activation.valueOf(name.toUpperCase(Locale.ROOT));
    }

    private double[] numbers() throws IOException {
        expect(json.currentToken() == JsonToken.START_ARRAY, "a list of numbers");
        DoubleStream.Builder numbers = DoubleStream.builder();
        while (json.nextToken() != JsonToken.END_ARRAY) {
            expect(json.currentToken().isNumeric(), "a number");
            numbers.add(Double.parseDouble(json.getText()));
        }
        return numbers.build().toArray();
    }

    private void expect(boolean found, String what) {
        if (!found) {
            throw error("expected " + what);
        }
    }

    private InputException error(String cause) {
        return new InputException(new Place(file, json.currentLocation().getLineNr()), cause);
    }

    /** The text that {@link #parse} reads back as the very same numbers. */
    public static String print(Network network) {
        return network.layers().stream()
                .map(layer -> print((Network.Dense) layer))
                .collect(Collectors.joining(",\n", "{\"layers\": [\n", "\n]}\n"));
    }

    private static String print(Network.Dense layer) {
        return "{\"activation\": \"%s\", \"weights\": %s, \"bias\": %s}"
                .formatted(
                        layer.activation().label(),
                        Arrays.deepToString(layer.weights()),
                        Arrays.toString(layer.bias()));
    }
}
