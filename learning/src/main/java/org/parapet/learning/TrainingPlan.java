package org.parapet.learning;

import java.util.List;

/**
 * How one training differs from the others of a search.
 *
 * @param number tells its random numbers from theirs
 * @param tightness a factor on the margins of the constraints that must hold
 * @param anchors states that some invariant set contains. They weigh far more than demonstrations, so K cannot collapse.
 * @param grows whether K should take in the states around the anchors, even at the cost of a steeper barrier
 */
public record TrainingPlan(int number, double tightness, List<double[]> anchors, boolean grows) {
    /** 0 at first. Each later attempt starts from other weights and halves the margins. */
    public static TrainingPlan attempt(int number) {
        return new TrainingPlan(number, Math.pow(0.5, number), List.of(), false);
    }
}
