package org.parapet.cluster;

import org.parapet.cli.Main;

/** The entry point for {@code spark-submit}: the usual commands, with the proofs of verify and check on the cluster. */
public final class ClusterMain {
    private ClusterMain() {}

    public static void main(String[] args) {
        // Spark's own shutdown hook stops the context.
        Main.runAndExit(new SparkBackend(), args);
    }
}
