package org.parapet.repair;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.parapet.learning.Coverage;
import org.parapet.learning.History;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingPlan;
import org.parapet.model.Network;
import org.parapet.repair.Prover.Attempt;
import org.parapet.syntax.Statement;

/**
 * Enlarges a proved K. Each round trains a network that must keep the last K and is drawn to the states around it. When
 * that gains little, the margins are narrowed. The effort is counted in steps and cells, so a seed gives one result.
 */
final class Growth {
    /** With more, a network's proof takes minutes. */
    static final int MOST_STATES = 4;

    private static final int ANCHORS = 10_000;

    // No new candidate is begun past this effort, in training steps. A problem that names its goal gets more.
    private static final double USUAL_EFFORT = 25_000;
    private static final double ASKED_EFFORT = 150_000;
    private static final double CELLS_PER_STEP = 50;

    private static final int ROUNDS_PER_PROOF = 3;
    private static final int REPAIRS = 5;
    private static final double FEWEST_CELLS = 3e4;
    private static final double FIRST_TIGHTNESS = 0.5;
    private static final double NARROWING = 0.4;

    // Gains in K's volume: of a round below which it has stalled, of a proof below which growth ends, and of a
    // candidate that is worth more repairs.
    private static final double STALL = 0.04;
    private static final double LEAST_GAIN = 0.01;
    private static final double LARGE_GAIN = 0.2;

    private static final double NEARLY_ALL = 0.99;

    private final Trainer.Job job;
    private final Prover prover;
    private final History history;
    private final Consumer<String> notes;
    private final long mostCells;
    private int rounds;
    private double tightness = FIRST_TIGHTNESS;

    /** A barrier that is trained for a larger K, and not yet proved. */
    private record Candidate(Trainer trainer, Coverage coverage, boolean hasStalled) {}

    Growth(Trainer.Job job, Prover prover, History history, Consumer<String> notes) {
        this.job = job;
        this.prover = prover;
        this.history = history;
        this.notes = notes;
        this.mostCells =
                (long) (FEWEST_CELLS * Math.pow(3, job.file().problem().states().size()));
    }

    /** The proof of the largest K that is reached, which may be the given one. */
    Attempt from(Attempt first) {
        Attempt best = first;
        boolean isNarrowed = false;
        double lastStep = history.steps() + (job.settings().goal() == null ? USUAL_EFFORT : ASKED_EFFORT);
        while (history.steps() < lastStep && !job.deadline().hasPassed()) {
            Coverage held = coverage(best.statement());
            notes.accept("proved for %.3g%% of the domain (%s); training a network for more"
                    .formatted(100 * held.domainShare(), best.form()));
            // A first network is proved before any is built on it.
            Candidate candidate = expand(best, held, best.form().equals(Certification.NETWORK) ? ROUNDS_PER_PROOF : 1);
            if (candidate == null) {
                break;
            }
            int repairs = gains(candidate.coverage, held, LARGE_GAIN) ? 3 * REPAIRS : REPAIRS;
            Attempt larger = new NetworkSearch(job, prover, history, notes)
                    .tryToProve(candidate.trainer, repairs, mostCells, coverage -> coverage.exceeds(held));
            best = larger == null ? best : larger;
            boolean hasGrown = gains(coverage(best.statement()), held, LEAST_GAIN);
            boolean needsNarrowing = !isNarrowed && !gains(candidate.coverage, held, LEAST_GAIN);
            if (!(hasGrown || needsNarrowing) || best.verdict().cells() > mostCells / 2) {
                break;
            }
            lastStep -= best.verdict().cells() / CELLS_PER_STEP;
            isNarrowed = candidate.hasStalled;
            tightness *= isNarrowed ? NARROWING : 1;
        }
        return best;
    }

    /** One round for a K that misses some demonstrations. The given proof stays unless the new K contains more. */
    Attempt regain(Attempt first) {
        Coverage held = coverage(first.statement());
        if (held.demonstrationShare().orElse(1) >= NEARLY_ALL || job.deadline().hasPassed()) {
            return first;
        }
        notes.accept("proved for %.1f%% of the demonstrations; training for more"
                .formatted(100 * held.demonstrationShare().orElseThrow()));
        Candidate candidate = expand(first, held, 1);
        Attempt larger = candidate == null
                ? null
                : new NetworkSearch(job, prover, history, notes)
                        .tryToProve(candidate.trainer, 2 * REPAIRS, mostCells, coverage -> coverage.exceeds(held));
        return larger == null ? first : larger;
    }

    /** A few rounds without a proof in between, or fewer if K stalls. Null if K is not found, or the time runs out. */
    private @Nullable Candidate expand(Attempt proved, Coverage held, int most) {
        Statement current = proved.statement();
        Network start = proved.form().equals(Certification.NETWORK) ? current.barrierNetwork() : null;
        Coverage before = held;
        List<double[]> kept = sample(current);
        for (int own = 1; ; own++) {
            List<double[]> anchors = own == 1 ? kept : sample(current);
            TrainingPlan plan = new TrainingPlan(++rounds, tightness, anchors, kept);
            Trainer trainer = RepairLoop.trainer(job, start, plan, history);
            if (anchors.isEmpty() || !trainer.train()) {
                return null;
            }
            start = trainer.barrier();
            current = prover.statement(start);
            Coverage after = coverage(current);
            boolean hasStalled = !gains(after, before, STALL);
            if (hasStalled || own == most) {
                return new Candidate(trainer, after, hasStalled);
            }
            before = after;
        }
    }

    private List<double[]> sample(Statement statement) {
        return Coverage.sample(statement, ANCHORS, new SplittableRandom(rounds));
    }

    private static boolean gains(Coverage after, Coverage before, double share) {
        return after.domainShare() > (1 + share) * before.domainShare();
    }

    private Coverage coverage(Statement statement) {
        return Coverage.of(statement, job.demonstrations());
    }
}
