package org.parapet.learning;

import java.util.List;

/**
 * How one training differs from the others of a search.
 *
 * @param number tells its random numbers from theirs
 * @param tightness a factor on the margins of the constraints that must hold
 * @param anchors states that some invariant set seems to contain. They weigh far more than demonstrations, so K keeps their shape.
 * @param proved states of a proved K that is to grow, even at the cost of a steeper barrier. No repair gives them up.
 */
public record TrainingPlan(int number, double tightness, List<double[]> anchors, List<double[]> proved) {
    /** 0 at first. Each later attempt starts from other weights and halves the margins. */
    public static TrainingPlan attempt(int number) {
        return new TrainingPlan(number, Math.pow(0.5, number), List.of(), List.of());
    }

    boolean grows() {
        return !proved.isEmpty();
    }
}
