package org.parapet.differential;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.parapet.model.Network;

/**
 * A generated problem. It gets harder as the constant k grows.
 *
 * @param lows each state's lower limit; the upper one is {@link #EDGE}
 * @param network the barrier as a network, if it is one
 */
record Plant(
        double[] lows,
        Term barrier,
        @Nullable Network network,
        Term alpha,
        @Nullable Motion flow,
        List<Motion> jumps,
        Area safe,
        @Nullable Area initial,
        boolean endsInTime,
        boolean mayLeave) {
    static final int P = 3;
    static final int R = 4;
    static final int T = 5;
    static final int U = 6;
    static final int K = 7;
    static final int ERROR = 8;
    static final int H = 11;
    static final int GRADIENT = 12;
    static final double EDGE = 2;
    static final double LAST_TIME = 4;

    /**
     * A flow or a jump. Its input u lies in [−limit, limit], and there is none if the limit is zero.
     *
     * @param exposed the states that the error acts on; none if there is no error
     */
    record Motion(
            Area set,
            Term[] map,
            double limit,
            @Nullable Term controller,
            Term bound,
            String norm,
            List<Integer> exposed) {
        private String text() {
            List<String> keys = new ArrayList<>();
            keys.add("set: \"" + set.text() + "\"");
            keys.add(IntStream.range(0, map.length)
                    .mapToObj(i -> Term.NAMES.get(i) + ": \"" + map[i] + "\"")
                    .collect(Collectors.joining(", ", "map: {", "}")));
            if (limit > 0) {
                keys.add("inputs: {u: [-%s, %<s]}".formatted(Term.number(limit)));
            }
            if (controller != null) {
                keys.add("controller: {u: \"" + controller + "\"}");
            }
            if (!exposed.isEmpty()) {
                keys.add("error: {bound: \"%s\", norm: %s, states: %s}"
                        .formatted(
                                bound,
                                norm,
                                exposed.stream().map(Term.NAMES::get).toList()));
            }
            return String.join("\n    ", keys);
        }
    }

    String text(double knob) {
        List<String> lines = new ArrayList<>(List.of("parapet: 1", "states:"));
        for (int i = 0; i < lows.length; i++) {
            lines.add("  %s: [%s, %s]".formatted(Term.NAMES.get(i), lows[i], EDGE));
        }
        lines.add("parameters: {p: {range: [-1, 1]}, r: {range: [0.5, 1]}, k: " + Term.number(knob) + "}");
        lines.add("time: [0, " + (endsInTime ? String.valueOf(LAST_TIME) : "inf") + "]");
        if (flow != null) {
            lines.add("flow:\n    " + flow.text());
        }
        if (!jumps.isEmpty()) {
            lines.add("jump:");
            jumps.forEach(jump -> lines.add("  - " + jump.text()));
        }
        lines.add("safe: " + safe.text());
        if (initial != null) {
            lines.add("initial: " + initial.text());
        }
        lines.add("alpha: " + alpha);
        lines.add((network == null ? "" : "# ") + "barrier: " + barrier);
        lines.add("leaving-domain: " + (mayLeave ? "allowed" : "forbidden"));
        return String.join("\n", lines);
    }
}
