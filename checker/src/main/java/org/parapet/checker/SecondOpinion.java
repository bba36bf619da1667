package org.parapet.checker;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * How far exact arithmetic got with a certificate.
 *
 * @param asked the leaves that it was given: all, or a sample
 */
public record SecondOpinion(long confirmed, long asked, long leaves, long seed) {
    /** Asks for a second opinion on at most this many leaves, drawn with the seed. */
    public record Request(long mostLeaves, long seed) {
        public static final Request ALL = new Request(Long.MAX_VALUE, 0);
    }

    public boolean isSample() {
        return asked < leaves;
    }

    String describe() {
        return isSample()
                ? "exact arithmetic confirmed %,d of a SAMPLE of %,d from %,d leaves (seed %d)"
                        .formatted(confirmed, asked, leaves, seed)
                : "exact arithmetic confirmed %,d of all %,d leaves".formatted(confirmed, leaves);
    }

    Map<String, Object> json() {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("complete", confirmed == leaves);
        json.put("confirmed", confirmed);
        if (isSample()) {
            json.put("sample", asked);
            json.put("seed", seed);
        }
        return json;
    }
}
