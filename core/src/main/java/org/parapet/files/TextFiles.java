package org.parapet.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.parapet.syntax.InputException;

/** The one place where users' files become bytes and text. */
public final class TextFiles {
    private TextFiles() {}

    /** The file's text, whatever its encoding, without a byte-order mark. */
    public static String read(Path path, int mostBytes) {
        byte[] bytes = bytes(path, mostBytes);
        Charset charset = StandardCharsets.UTF_8;
        if (bytes.length >= 2 && (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF))) {
            charset = StandardCharsets.UTF_16BE;
        } else if (bytes.length >= 2 && (bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE))) {
            charset = StandardCharsets.UTF_16LE;
        }
        String text;
        try {
            text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException notUnicode) {
            text = new String(bytes, Charset.forName("windows-1252"));
        }
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    public static byte[] bytes(Path path, int mostBytes) {
        try (InputStream in = Files.newInputStream(path)) {
            byte[] bytes = Files.size(path) > mostBytes ? null : in.readNBytes(mostBytes);
            if (bytes == null || in.read() >= 0) {
                throw new InputException(path, "the file is larger than the limit of " + mostBytes + " bytes");
            }
            return bytes;
        } catch (IOException e) {
            throw new InputException(path, "cannot be read: " + reason(e));
        }
    }

    /** Why a file operation failed, in words. */
    public static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or directory";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied";
        }
        String reason = failure instanceof FileSystemException system ? system.getReason() : failure.getMessage();
        return reason == null ? "something else is in the way" : reason;
    }
}
