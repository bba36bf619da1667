package org.parapet.certificate;

import java.util.List;
import org.parapet.certificate.ProofReader.Placed;

/** Derives the claims of leaves again. One thread uses a judge. */
public interface Judge {
    /**
     * Judges leaves that all have one goal and one rule.
     *
     * @return those that it could not decide
     * @throws Rejection if a leaf's claim does not hold
     */
    List<Placed> judge(List<Placed> leaves);
}
