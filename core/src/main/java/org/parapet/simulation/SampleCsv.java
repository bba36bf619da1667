package org.parapet.simulation;

import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.parapet.data.Demonstrations;
import org.parapet.files.OutputFile;
import org.parapet.model.Problem;

/** Writes runs' samples as CSV that reads back as demonstrations, to the last bit. */
public final class SampleCsv {
    private SampleCsv() {}

    /** One row for each sample: t, the states, the inputs and the mode. An input of another mode is 0. */
    public static OutputFile.Content of(Problem problem, List<Rollout> runs) {
        List<String> header = new ArrayList<>(List.of("t"));
        problem.states().forEach(state -> header.add(state.name()));
        header.addAll(Modes.inputNames(problem));
        // A state or an input that is called jump keeps its column.
        boolean hasModes = !header.contains("jump");
        return out -> {
            Writer writer = new OutputStreamWriter(out, StandardCharsets.UTF_8);
            writer.write(String.join(",", header) + (hasModes ? ",jump\n" : "\n"));
            for (Rollout run : runs) {
                Demonstrations samples = Collector.demonstrations(problem, List.of(run));
                for (int row = 0; row < samples.size(); row++) {
                    StringBuilder line = new StringBuilder().append(samples.times()[row]);
                    for (double value : samples.states()[row]) {
                        line.append(',').append(value);
                    }
                    for (double[] column : samples.inputs().values()) {
                        line.append(',').append(Double.isNaN(column[row]) ? 0 : column[row]);
                    }
                    writer.append(line).append(hasModes ? "," + samples.jumps()[row] + "\n" : "\n");
                }
            }
            writer.flush();
        };
    }
}
