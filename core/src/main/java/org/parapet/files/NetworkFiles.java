package org.parapet.files;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.parapet.model.Network;
import org.parapet.syntax.Node;

/** Reads a network from a file in any supported format. */
public final class NetworkFiles {
    private static final int MOST_BYTES = 64 << 20;

    private NetworkFiles() {}

    /**
     * Reads a network.
     *
     * @param activation the problem's {@code activation} key, for formats that store only weights
     */
    public static Network read(Path path, @Nullable Node activation) {
        return NetworkJson.parse(TextFiles.read(path, MOST_BYTES), path.toString());
    }
}
