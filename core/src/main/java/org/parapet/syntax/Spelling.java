package org.parapet.syntax;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** Suggestions for misspelt names. */
public final class Spelling {
    private static final int LONGEST_QUOTE = 60;

    private Spelling() {}

    /** A hint that starts with a semicolon and names the nearest choice; empty if there are no choices. */
    public static String hint(String given, Collection<String> choices) {
        String word = shorten(given).toLowerCase(Locale.ROOT);
        return choices.stream()
                .sorted()
                .min(Comparator.comparingInt(
                        choice -> distance(word, shorten(choice).toLowerCase(Locale.ROOT))))
                .map(choice -> "; did you mean " + quote(choice) + "?")
                .orElse("");
    }

    /** A user's text in quotes, short and without control characters. */
    public static String quote(String text) {
        return "'" + shorten(text).replaceAll("\\p{Cc}", " ") + "'";
    }

    private static String shorten(String text) {
        return text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    }

    private static int distance(String a, String b) {
        int[] row = new int[b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            int[] above = row;
            row = new int[above.length];
            for (int j = 0; j < row.length; j++) {
                if (i == 0 || j == 0) {
                    row[j] = i + j;
                } else {
                    int replace = above[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                    row[j] = Math.min(replace, Math.min(above[j], row[j - 1]) + 1);
                }
            }
        }
        return row[b.length()];
    }
}
