package org.parapet.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.parapet.certificate.Certificate;
import org.parapet.files.OutputFile;
import org.parapet.files.TextFiles;
import org.parapet.syntax.InputException;

/** Prepares the places that commands write to. */
final class Outputs {
    private Outputs() {}

    /**
     * Removes an older certificate before anything can fail, so that it cannot pass for this run's result. Any other
     * file is kept, since a slip such as {@code -o problem.yaml} must not destroy it.
     */
    static void clearCertificate(Path path) {
        if (!Files.isRegularFile(path)) {
            return;
        }
        try (InputStream in = Files.newInputStream(path)) {
            byte[] start = in.readNBytes(64);
            boolean named = path.toString().toLowerCase(Locale.ROOT).endsWith(".cert");
            if (start.length > 0 && !named && !Certificate.looksLikeOne(start)) {
                throw new InputException(path, "is not a certificate, so it is not replaced; choose another output");
            }
        } catch (IOException e) {
            throw new InputException(path, "cannot be replaced: " + TextFiles.reason(e));
        }
        OutputFile.remove(path);
    }
}
