package org.parapet.search;

import org.parapet.model.Deadline;
import org.parapet.proof.Solver;

/**
 * What a search may use.
 *
 * @param lipschitzOnly whether only the paper's Propositions may close cells
 * @param collects whether to go on after a failure, to gather more
 */
public record Effort(Solver solver, Deadline deadline, boolean lipschitzOnly, boolean collects) {}
