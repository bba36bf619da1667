package org.parapet.search;

import java.io.Serializable;
import java.util.List;
import org.parapet.proof.Cell;
import org.parapet.proof.Goal;

/** Some cells of one goal to prove, in the order of the certificate. Its result depends on nothing else. */
public record Task(GoalKey goal, List<Seed> seeds) implements Serializable {
    /**
     * The root of a subtree.
     *
     * @param shares each axis's share in the enclosure's error, as last measured; empty if it has not been
     * @param measuredAt the depth of that measurement
     */
    public record Seed(double[] low, double[] high, int depth, double[] shares, int measuredAt)
            implements Serializable {}

    public static Task root(GoalKey key, Goal goal) {
        Cell root = goal.root();
        return new Task(key, List.of(new Seed(root.low(), root.high(), 0, new double[0], 0)));
    }

    /** The part of the goal's box that the cells cover. */
    public double volume() {
        return seeds.stream().mapToDouble(seed -> Math.scalb(1.0, -seed.depth)).sum();
    }
}
