package org.parapet.syntax;

import org.parapet.model.Network;

/** Finds the networks that a problem names: on disk, or inside a certificate. */
public interface NetworkSource {
    /**
     * Loads a network, or throws {@link InputException}.
     *
     * @param role where the problem names it: {@code barrier}, {@code flow.controller}, {@code jump[2].controller}
     * @param reference the keys {@code file} and, if given, {@code activation}
     */
    Network load(String role, Node.Fields reference);
}
