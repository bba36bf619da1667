package org.parapet.repair;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.parapet.learning.Coverage;
import org.parapet.learning.History;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingPlan;
import org.parapet.model.Network;
import org.parapet.repair.Prover.Attempt;
import org.parapet.search.Failure;
import org.parapet.verification.SearchOptions;
import org.parapet.verification.Verdict;

/** Trains a network, and then verifies and repairs it in turn. */
final class NetworkSearch {
    private static final int ATTEMPTS = 3;
    private static final int FAILURES_PER_ROUND = 400;

    /** The trainer's own failing samples can be its misjudgement, so the verifier looks this often regardless. */
    private static final int ROUNDS_BETWEEN_LOOKS = 4;

    private final Trainer.Job job;
    private final Prover prover;
    private final History history;
    private final Consumer<String> notes;
    private long mostCells;
    private boolean wasStuck;

    NetworkSearch(Trainer.Job job, Prover prover, History history, Consumer<String> notes) {
        this.job = job;
        this.prover = prover;
        this.history = history;
        this.notes = notes;
        // A barrier that needs more cells than this is usually quicker to train further than to prove.
        double cells =
                2e6 * Math.pow(4, Math.max(1, job.file().problem().states().size() - 2));
        this.mostCells = (long) Math.min(cells, SearchOptions.DEFAULT_CELLS);
    }

    /** Trains a given network further. */
    Attempt repair(Network given) {
        Trainer trainer = RepairLoop.trainer(job, given, TrainingPlan.attempt(0), history);
        return trainer.train() ? prove(trainer) : outOfTime(trainer);
    }

    /** One training from random weights that must keep some states, and its repairs. Null unless it is proved. */
    @Nullable
    Attempt learnAround(List<double[]> anchors) {
        Trainer trainer = RepairLoop.trainer(job, null, new TrainingPlan(0, 1, anchors, List.of()), history);
        return trainer.train()
                ? tryToProve(
                        trainer, job.settings().repairRounds() / 2, mostCells, coverage -> coverage.domainShare() > 0)
                : null;
    }

    /** Null unless it is proved within these repairs and cells, and given up as soon as its K is too small. */
    @Nullable
    Attempt tryToProve(Trainer trainer, int repairs, long cells, Predicate<Coverage> isLargeEnough) {
        for (int round = 0; isLargeEnough.test(prover.coverage(trainer.barrier())); round++) {
            boolean last = round == repairs;
            if (last || trainer.failingSamples() == 0) {
                Attempt attempt = prover.verify(trainer.barrier(), Certification.NETWORK, cells);
                if (last || !(attempt.verdict() instanceof Verdict.Refuted)) {
                    return attempt.isProved() ? attempt : null;
                }
                learnFrom(attempt, trainer, cells);
            }
            if (!trainer.repair()) {
                break;
            }
        }
        return null;
    }

    /** Gives the trainer the points at which a proof failed, and says whether there are any. */
    private boolean learnFrom(Attempt failed, Trainer trainer, long cells) {
        List<Failure> failures = prover.gather(failed, FAILURES_PER_ROUND, cells);
        notes.accept("the barrier %s; repairing at %d points".formatted(failed.fault(), failures.size()));
        failures.forEach(failure -> trainer.learnFrom(failure.obligation(), failure.state(), failure.hidden()));
        return !failures.isEmpty();
    }

    /** Starts from random weights, and again with smaller margins if that fails. */
    Attempt learn() {
        Trainer largest = null;
        for (int attempt = 0; ; attempt++) {
            Trainer trainer = RepairLoop.trainer(job, null, TrainingPlan.attempt(attempt), history);
            if (!trainer.train()) {
                return outOfTime(trainer);
            }
            boolean last = attempt == ATTEMPTS - 1;
            Coverage coverage = prover.coverage(trainer.barrier());
            if (coverage.isTiny()) {
                largest = largest == null || coverage.exceeds(prover.coverage(largest.barrier())) ? trainer : largest;
                if (!last) {
                    notes.accept("K came out tiny, so training starts again with half the margins");
                    continue;
                }
                trainer = largest;
            }
            Attempt result = prove(trainer);
            if (last || prover.isFinal(result)) {
                return result;
            }
            notes.accept("repair did not lead to a proof, so training starts again with half the margins");
        }
    }

    /** Whether a repair gave up a large part of K, and perhaps more than it had to. */
    boolean wasStuck() {
        return wasStuck;
    }

    private Attempt prove(Trainer trainer) {
        for (int round = 0; ; round++) {
            boolean last = round == job.settings().repairRounds();
            if (last || trainer.failingSamples() == 0 || (round + 1) % ROUNDS_BETWEEN_LOOKS == 0) {
                Attempt attempt = prover.verify(trainer.barrier(), Certification.NETWORK, mostCells);
                if (last || prover.isFinal(attempt)) {
                    return attempt;
                }
                boolean hasPoints = learnFrom(attempt, trainer, mostCells);
                if (attempt.verdict() instanceof Verdict.Undecided
                        && attempt.verdict().cells() >= mostCells) {
                    mostCells = Math.min(2 * mostCells, SearchOptions.DEFAULT_CELLS);
                } else if (!hasPoints) {
                    // K is empty, or the obstacle is none that samples could move.
                    return attempt;
                }
            }
            wasStuck |= trainer.isStuck();
            if (!trainer.repair()) {
                return outOfTime(trainer);
            }
        }
    }

    private Attempt outOfTime(Trainer trainer) {
        Verdict verdict = new Verdict.Undecided(
                "the time ran out in training, after step %,d".formatted(history.steps()),
                history.round() == 0
                        ? "raise --timeout"
                        : "raise --timeout; if repairs keep failing, check that the inputs can outweigh the model error",
                List.of(),
                0);
        return new Attempt(prover.statement(trainer.barrier()), verdict, Certification.NETWORK);
    }
}
