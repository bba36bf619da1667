package org.parapet.api;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.parapet.certificate.CheckResult;
import org.parapet.certificate.KernelLeafChecker;
import org.parapet.certificate.Rejection;
import org.parapet.learning.History;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingPlan;
import org.parapet.model.DataRegion;
import org.parapet.model.Network;
import org.parapet.output.Replacement;
import org.parapet.repair.Certification;
import org.parapet.repair.RepairLoop;
import org.parapet.run.Deadline;
import org.parapet.run.Unfinished;
import org.parapet.run.Watchdog;
import org.parapet.storage.CertificateFile;
import org.parapet.storage.Hashes;
import org.parapet.storage.ParallelCheck;
import org.parapet.syntax.Statement;
import org.parapet.verification.Progress;
import org.parapet.verification.SearchOptions;
import org.parapet.verification.Verifier;
import org.parapet.z3.Z3Solver;

/**
 * The jobs of the command line, for Java programs. Each call blocks, prints nothing, and shares nothing with others.
 *
 * <p>Z3 runs in child JVMs that start from {@code java.class.path}, so Parapet and its dependencies must be on it. A
 * proof that needs Z3 throws {@link IllegalStateException} otherwise.
 */
public final class Parapet {
    private Parapet() {}

    /**
     * Keeps the problem's barrier if it holds, or else repairs it or learns one, and proves it.
     *
     * @param problem the problem
     * @param certificate where the proof goes; an older one there moves to NAME.earlier, and any other file is refused
     * @param options threads, seed and time limit
     * @return the verdict about the last barrier that was tried, and that barrier
     * @throws InvalidInputException if a file cannot be read or written
     */
    public static Result certify(Problem problem, Path certificate, Options options) throws InvalidInputException {
        Deadline deadline = options.startClock();
        return decide(deadline, () -> {
            Verifier.requireReplaceable(certificate);
            Network start = problem.start();
            Trainer.Job job = problem.job(options, deadline);
            return new Replacement().keeping(certificate).during(() -> {
                if (deadline.hasPassed()) {
                    return Result.undecided("the time ran out before there was a barrier");
                }
                Certification result = new RepairLoop(job, certificate, Progress.silent(), note -> {}).run(start);
                return Result.of(job.file(), result.statement(), result.verdict(), result.coverage());
            });
        });
    }

    /**
     * Learns a barrier without proving it, starting from the problem's network if it has one.
     *
     * @param problem the problem
     * @param options threads, seed and time limit
     * @return the barrier, or none if the time ran out
     * @throws InvalidInputException if a file cannot be read, or demonstrations are needed and missing
     */
    public static Optional<Barrier> train(Problem problem, Options options) throws InvalidInputException {
        Deadline deadline = options.startClock();
        try {
            return watched(deadline, () -> {
                Network start = problem.start();
                Trainer.Job job = problem.job(options, deadline);
                Trainer trainer = deadline.hasPassed()
                        ? null
                        : RepairLoop.trainer(job, start, TrainingPlan.attempt(0), new History());
                return trainer != null && trainer.train()
                        ? Optional.of(new Barrier(trainer.barrier()))
                        : Optional.empty();
            });
        } catch (Unfinished e) {
            if (deadline.hasPassed()) {
                return Optional.empty();
            }
            throw new IllegalStateException(e.getMessage(), e);
        }
    }

    /**
     * Proves or refutes the problem's barrier as it is.
     *
     * @param problem a problem with a barrier
     * @param certificate where the proof goes; an older one there moves to NAME.earlier, and any other file is refused
     * @param options threads and time limit
     * @return {@code CERTIFIED}, {@code REFUTED} or {@code UNDECIDED}
     * @throws InvalidInputException if there is no barrier, or a file cannot be read or written
     */
    public static Result verify(Problem problem, Path certificate, Options options) throws InvalidInputException {
        SearchOptions search = SearchOptions.of(options.threads, options.startClock());
        return decide(search.deadline(), () -> {
            Verifier.requireReplaceable(certificate);
            Statement statement = problem.statement();
            return new Replacement()
                    .keeping(certificate)
                    .during(() -> Result.of(
                            problem.file(), statement, Verifier.verify(statement, search, certificate), null));
        });
    }

    /**
     * Checks a certificate, whatever it is about.
     *
     * @param certificate the file
     * @param options threads and time limit
     * @return {@code CERTIFIED}, {@code REJECTED} or {@code UNDECIDED}
     * @throws InvalidInputException if the file cannot be read
     */
    public static Result check(Path certificate, Options options) throws InvalidInputException {
        Deadline deadline = options.startClock();
        return decide(deadline, () -> audit(certificate, null, options, deadline));
    }

    /**
     * Checks a certificate, and that it is about this very problem, barrier and data region. Comments, layout and the
     * settings for training and simulation make no difference.
     *
     * @param certificate the file
     * @param problem a problem with a barrier
     * @param options threads and time limit
     * @return {@code CERTIFIED}, {@code REJECTED} or {@code UNDECIDED}
     * @throws InvalidInputException if there is no barrier, or a file cannot be read
     */
    public static Result check(Path certificate, Problem problem, Options options) throws InvalidInputException {
        Deadline deadline = options.startClock();
        return decide(deadline, () -> audit(certificate, problem.statement(), options, deadline));
    }

    private static <T> T watched(Deadline deadline, Supplier<T> job) throws InvalidInputException {
        return InvalidInputException.translating(() -> Watchdog.call(deadline, Watchdog.JOB_GRACE, job));
    }

    private static Result decide(Deadline deadline, Supplier<Result> job) throws InvalidInputException {
        try {
            return watched(deadline, job);
        } catch (Unfinished e) {
            return Result.undecided(String.valueOf(e.getMessage()));
        } catch (IllegalStateException e) {
            Z3Solver.Failure z3 = Unfinished.cause(e, Z3Solver.Failure.class);
            if (z3 == null || !z3.wasLoaded()) {
                throw e;
            }
            return Result.undecided(String.valueOf(z3.getMessage()));
        }
    }

    private static Result audit(Path path, @Nullable Statement wanted, Options options, Deadline deadline) {
        try (CertificateFile certificate = CertificateFile.open(path);
                Z3Solver solver = new Z3Solver()) {
            if (wanted != null) {
                requireAbout(wanted, certificate);
            }
            return Result.of(ParallelCheck.check(
                    certificate,
                    () -> new KernelLeafChecker(solver, deadline::secondsLeft),
                    options.threads,
                    deadline,
                    leaves -> {}));
        } catch (Rejection e) {
            return Result.of(new CheckResult.Rejected(String.valueOf(e.getMessage())));
        }
    }

    private static void requireAbout(Statement wanted, CertificateFile certificate) {
        Statement stored = certificate.statement();
        Hashes hashes = Hashes.of(wanted);
        if (!hashes.problem().equals(certificate.hashes().problem())) {
            throw new Rejection("the certificate is about another problem");
        }
        // The hash covers the network or formula, but not its safe side and level.
        if (!hashes.barrier().equals(certificate.hashes().barrier())
                || !wanted.barrier().equals(stored.barrier())) {
            throw new Rejection("the certificate is about another barrier");
        }
        if (!Arrays.deepEquals(points(wanted.region()), points(stored.region()))) {
            throw new Rejection("the certificate's data region is around other demonstrations");
        }
    }

    private static double[][] points(@Nullable DataRegion region) {
        return region == null
                ? new double[0][]
                : IntStream.range(0, region.size()).mapToObj(region::point).toArray(double[][]::new);
    }
}
