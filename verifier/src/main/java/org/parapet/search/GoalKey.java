package org.parapet.search;

import java.io.Serializable;

/**
 * Names a goal of a statement, in any process.
 *
 * @param duty the index among its duties, or {@link #EMPTINESS}
 * @param exemption whether the goal belongs to that duty's exemption
 */
public record GoalKey(int duty, boolean exemption, int goal) implements Serializable {
    public static final int EMPTINESS = -1;
}
