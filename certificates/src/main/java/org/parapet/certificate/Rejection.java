package org.parapet.certificate;

/** A certificate is damaged or wrong. The message says where and why. */
public final class Rejection extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Rejection(String reason) {
        super(reason);
    }
}
