package org.parapet.repair;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.parapet.fitting.Ellipsoid;
import org.parapet.fitting.PolynomialFitter;
import org.parapet.fitting.TrialRuns;
import org.parapet.learning.History;
import org.parapet.learning.Pace;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingSets;
import org.parapet.learning.TrainingSettings.Goal;
import org.parapet.model.Problem;
import org.parapet.repair.Prover.Attempt;

/** Finds a barrier where none is given. It proves first, with the simplest class that will do, and then grows K. */
final class BarrierSearch {
    /** With so few states, the polynomials of a closed loop include every ellipsoid. */
    private static final int FEW_STATES = 3;

    private final Trainer.Job job;
    private final Problem problem;
    private final TrainingSets sets;
    private final Pace pace;
    private final Prover prover;
    private final History history;
    private final Consumer<String> notes;

    BarrierSearch(
            Trainer.Job job, TrainingSets sets, Pace pace, Prover prover, History history, Consumer<String> notes) {
        this.job = job;
        this.problem = sets.problem();
        this.sets = sets;
        this.pace = pace;
        this.prover = prover;
        this.history = history;
        this.notes = notes;
    }

    /** The best proof, or else the last barrier that was tried. The runs are those without an input. */
    Attempt run(TrialRuns idle) {
        // Only the training of networks knows of demonstrations and of held inputs.
        boolean needsNetwork =
                job.demonstrations().size() > 0 || job.settings().describesNetwork() || problem.sampling() != null;
        Goal usual = !needsNetwork && (TrialRuns.hasFreeInputs(problem) || problem.initial() == null)
                ? Goal.LARGEST
                : Goal.PROOF;
        boolean grows = Objects.requireNonNullElse(job.settings().goal(), usual) == Goal.LARGEST;
        Attempt first = needsNetwork ? null : withoutHelp(idle, grows);
        NetworkSearch networks = new NetworkSearch(job, prover, history, notes);
        first = first != null ? first : networks.learn();
        if (!first.isProved() || problem.states().size() > Growth.MOST_STATES) {
            return first;
        }
        Growth growth = new Growth(job, prover, history, notes);
        boolean regains = networks.wasStuck() && job.settings().goal() == null && problem.sampling() == null;
        return grows ? growth.from(first) : regains ? growth.regain(first) : first;
    }

    private @Nullable Attempt withoutHelp(TrialRuns idle, boolean grows) {
        SimpleSearch simple = new SimpleSearch(job, prover, notes);
        Ellipsoid shape = TrialRuns.hasFreeInputs(problem) || problem.states().size() > FEW_STATES
                ? Ellipsoid.find(job, sets, pace)
                : null;
        Attempt proved = shape == null ? null : simple.prove(shape);
        if (shape != null && proved != null) {
            return grows ? simple.enlarge(shape, proved) : proved;
        }
        TrialRuns runs = idle.underBestPolicy(shape == null ? Map.of() : shape.policy());
        proved = simple.prove(new PolynomialFitter(job, sets, pace, runs));
        if (proved != null || job.deadline().hasPassed()) {
            return proved;
        }
        List<double[]> made = runs.lastingStates();
        if (made.isEmpty()) {
            return null;
        }
        notes.accept("no simple barrier was found, so a network is learned from %,d simulated states"
                .formatted(made.size()));
        return new NetworkSearch(job, prover, history, notes).learnAround(made);
    }
}
