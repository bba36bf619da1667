package org.parapet.syntax;

/** Bad input. The message names the place and the cause, and is all that a user needs to see. */
public final class InputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public InputException(Object place, String cause) {
        super(place + ": " + cause);
    }
}
