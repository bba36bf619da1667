package org.parapet.search;

final class Tune {
    static final double A = get("A", 1),
            B = get("B", 0.5),
            C = get("C", 0.5),
            D = get("D", 2),
            E = get("E", 8),
            F = get("F", 1e9),
            G = get("G", 0.05);

    private Tune() {}

    static double get(String name, double otherwise) {
        return Double.parseDouble(System.getProperty(name, "" + otherwise));
    }
}
