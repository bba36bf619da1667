package org.parapet.repair;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.parapet.data.Demonstrations;
import org.parapet.fitting.TrialRuns;
import org.parapet.learning.Coverage;
import org.parapet.learning.History;
import org.parapet.learning.Pace;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingPlan;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Network;
import org.parapet.model.Problem;
import org.parapet.numeric.Estimate;
import org.parapet.repair.Certification.Origin;
import org.parapet.repair.Prover.Attempt;
import org.parapet.search.TubeFitter;
import org.parapet.syntax.Statement;
import org.parapet.verification.Progress;
import org.parapet.verification.SearchOptions;
import org.parapet.verification.Verdict;

/** From a problem to a proof: keeps a given barrier if it holds, or else repairs it, or else finds a new one. */
public final class RepairLoop {
    private final Trainer.Job job;
    private final Consumer<String> notes;
    private final Prover prover;
    private final History history = new History();

    /**
     * Prepares a run.
     *
     * @param certificate where the proof goes, if one is found
     * @param notes hears each turn that the run takes
     */
    public RepairLoop(Trainer.Job job, Path certificate, Progress progress, Consumer<String> notes) {
        this.job = job;
        this.notes = notes;
        this.prover = new Prover(job, certificate, progress);
    }

    /** A trainer that learns for the tubes which the verifier will use. */
    public static Trainer trainer(Trainer.Job job, @Nullable Network start, TrainingPlan plan, History history) {
        return new Trainer(job, start, plan, history, statement -> TubeFitter.fit(statement, 0));
    }

    /**
     * Runs until the goal is reached, the time is up, or the attempts are used.
     *
     * @param given the barrier network to start from; without one, the problem's formula is tried if it has one
     */
    public Certification run(@Nullable Network given) {
        boolean repairs = given != null && Trainer.canImprove(given, job.file().problem());
        Attempt failed = null;
        if (given != null || job.file().barrier().formula() != null) {
            failed = prover.verify(
                    given, given == null ? "formula" : Certification.NETWORK, SearchOptions.DEFAULT_CELLS);
            if (prover.isFinal(failed)) {
                return result(failed, Origin.GIVEN);
            }
        }
        TrainingSets sets = TrainingSets.of(job.file().problem());
        Pace pace = Pace.of(sets);
        TrialRuns runs = new TrialRuns(job, sets, pace, Map.of());
        Diagnosis diagnosis = new Diagnoser(job, sets, pace, runs).find();
        if (diagnosis != null) {
            return hopeless(diagnosis, failed);
        }
        if (failed != null) {
            notes.accept("the given barrier " + failed.fault() + ", so "
                    + (repairs ? "it is repaired" : "another is learned in its place"));
        }
        if (given != null && repairs) {
            Attempt repaired = new NetworkSearch(job, prover, history, notes).repair(given);
            if (prover.isFinal(repaired)) {
                return result(repaired, Origin.REPAIRED);
            }
            notes.accept("the repair failed, so a new barrier is learned");
        }
        return result(new BarrierSearch(job, sets, pace, prover, history, notes).run(runs), Origin.LEARNED);
    }

    private Certification result(Attempt last, Origin origin) {
        Verdict verdict = last.verdict();
        if (verdict instanceof Verdict.Refuted && job.deadline().hasPassed()) {
            // With more time, this barrier would have been repaired or replaced.
            verdict = new Verdict.Undecided(
                    "the time ran out before a repair; the last barrier " + last.fault(),
                    "raise --timeout",
                    verdict.failures(),
                    verdict.cells());
        }
        // Past the deadline, saving the barrier comes before a long count.
        boolean counts = !job.deadline().hasPassed() || Coverage.isQuick(last.statement(), job.demonstrations());
        Coverage coverage = Coverage.of(last.statement(), counts ? job.demonstrations() : Demonstrations.none());
        return new Certification(
                last.statement(), verdict, origin, last.form(), coverage, history, prover.counterexamples(), null);
    }

    /** The verdict holds for every barrier, so it is stated for the given one, or else for one with an empty K. */
    private Certification hopeless(Diagnosis diagnosis, @Nullable Attempt given) {
        Problem problem = job.file().problem();
        double outside = Estimate.of(job.file().barrier().level())
                + (job.file().barrier().safeBelow() ? 1 : -1);
        Statement statement = given != null
                ? given.statement()
                : prover.statement(new Network(List.of(new Network.Dense(
                        new double[1][problem.states().size()], new double[] {outside}, Network.Activation.LINEAR))));
        Coverage coverage = Coverage.of(statement, Demonstrations.none());
        return new Certification(
                statement,
                diagnosis.verdict(problem),
                given != null ? Origin.GIVEN : Origin.LEARNED,
                given != null ? given.form() : "constant",
                coverage,
                history,
                List.of(),
                diagnosis);
    }
}
