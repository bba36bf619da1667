package org.parapet.verification;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.parapet.certificate.CheckResult;
import org.parapet.certificate.KernelLeafChecker;
import org.parapet.model.Derivatives;
import org.parapet.model.Expr;
import org.parapet.model.ObligationKind;
import org.parapet.numeric.Estimate;
import org.parapet.output.OutputFile;
import org.parapet.proof.Solver;
import org.parapet.proof.Witness;
import org.parapet.run.Watchdog;
import org.parapet.search.GoalCatalog;
import org.parapet.search.GoalKey;
import org.parapet.search.Obstacle;
import org.parapet.search.Refutation;
import org.parapet.search.SearchSettings;
import org.parapet.search.TubeFitter;
import org.parapet.search.Worker;
import org.parapet.storage.CertificateFile;
import org.parapet.storage.CertificateWriter;
import org.parapet.storage.Hashes;
import org.parapet.storage.ParallelCheck;
import org.parapet.syntax.InputException;
import org.parapet.syntax.Statement;
import org.parapet.syntax.TextFiles;
import org.parapet.z3.Z3Solver;

/** Searches for a proof of a statement, writes it, and has it checked. */
public final class Verifier {
    /** Changes whenever the search does, so that an older checkpoint is not mixed with newer work. */
    private static final int SEARCH_VERSION = 7;

    private final GoalCatalog catalog;
    private final SearchOptions options;
    private final Solver solver;

    private Verifier(Statement statement, SearchOptions options, Solver solver) {
        this.catalog = new GoalCatalog(statement);
        this.options = options;
        this.solver = solver;
    }

    /**
     * Proves or refutes a statement. The certificate appears only once the checker has accepted it.
     *
     * @param certificate where to write; null to keep no certificate
     */
    public static Verdict verify(Statement statement, SearchOptions options, @Nullable Path certificate) {
        Path scratch = null;
        try (Solver solver = options.usesSolver() ? new Z3Solver() : Solver.none()) {
            if (certificate != null) {
                return verify(statement, options, solver, certificate, options.resumes());
            }
            scratch = Files.createTempDirectory("parapet-");
            scratch.toFile().deleteOnExit();
            return verify(statement, options, solver, scratch.resolve("certificate"), false);
        } catch (IOException e) {
            throw cannotWrite(certificate, e);
        } catch (UncheckedIOException e) {
            throw cannotWrite(certificate, e.getCause() == null ? new IOException(e) : e.getCause());
        } finally {
            if (scratch != null) {
                OutputFile.remove(scratch.resolve("certificate"));
                scratch.toFile().delete();
            }
        }
    }

    private static Verdict verify(
            Statement statement, SearchOptions options, Solver solver, Path certificate, boolean resumes)
            throws IOException {
        Statement guessed = withTube(statement, 0);
        for (int widenings = 0; ; ) {
            Verdict verdict = new Verifier(guessed, options, solver).run(certificate, resumes);
            if (!(verdict instanceof Verdict.Refuted refuted)
                    || refuted.counterexample().isConclusive()) {
                return verdict;
            }
            Refutation failure = refuted.counterexample();
            if (AlphaSearch.failed(guessed, failure)) {
                double slope = AlphaSearch.next(guessed, failure);
                if (slope > AlphaSearch.STEEPEST) {
                    return AlphaSearch.undecided(refuted);
                }
                guessed = guessed.withSlope(slope);
            } else if (!statement.problem().holdsInputs()) {
                return new Verdict.Undecided(
                        failure.obligationName() + ": " + failure.requirement() + ", which fails at "
                                + Refutation.assignments(failure.state()),
                        "let the barrier and the sets read periodic states through sin and cos alone",
                        refuted.failures(),
                        refuted.cells());
            } else if (widenings < TubeFitter.MOST_WIDENINGS && TubeFitter.wasTooNarrow(failure)) {
                guessed = withTube(guessed, ++widenings);
            } else {
                return SampledVerdicts.of(guessed, refuted, options);
            }
        }
    }

    private static Statement withTube(Statement statement, int widenings) {
        return statement.problem().holdsInputs() ? statement.withTube(TubeFitter.fit(statement, widenings)) : statement;
    }

    /** Refuses any file but a certificate, since a slip such as {@code -o problem.yaml} must not displace it. */
    public static void requireReplaceable(Path certificate) {
        if (Files.isRegularFile(certificate)
                && !certificate.toString().toLowerCase(Locale.ROOT).endsWith(".cert")) {
            byte[] start = TextFiles.start(certificate);
            if (start.length > 0 && !CertificateFile.looksLikeOne(start)) {
                throw new InputException(
                        certificate, "is not a certificate, so it is not replaced; choose another output");
            }
        }
    }

    /** Where a run keeps its finished work until it has a verdict. */
    public static Path checkpointOf(Path certificate) {
        return certificate.resolveSibling(certificate.getFileName() + ".checkpoint");
    }

    private static InputException cannotWrite(@Nullable Path certificate, IOException cause) {
        return new InputException(
                certificate == null ? "the temporary folder" : certificate,
                "cannot be written: " + TextFiles.reason(cause));
    }

    private Verdict run(Path certificate, boolean resumes) throws IOException {
        String job = "%d %s %b %b"
                .formatted(
                        SEARCH_VERSION,
                        Hashes.ofObligations(catalog.statement()),
                        options.lipschitzOnly(),
                        options.usesSolver());
        // A run that fails for want of memory or Z3 can go on later.
        boolean keepsCheckpoint = true;
        try (OutputFile output = new OutputFile(certificate);
                OutputFile spool = new OutputFile(certificate);
                Checkpoint checkpoint = new Checkpoint(resumes ? checkpointOf(certificate) : spool.draft(), job)) {
            Exemptions exemptions = new Exemptions(catalog, checkpoint);
            Scheduler.Result found = new Scheduler(catalog, options, checkpoint, exemptions).run(this::worker);
            Verdict verdict = conclude(found, checkpoint, exemptions, output);
            keepsCheckpoint = verdict instanceof Verdict.Undecided
                    && found.obstacle() == null
                    && (found.unfinished() != null || options.deadline().hasPassed());
            return verdict;
        } catch (InputException e) {
            keepsCheckpoint = false;
            throw e;
        } finally {
            if (resumes && !keepsCheckpoint) {
                Watchdog.deliver(() -> OutputFile.remove(checkpointOf(certificate)));
            }
        }
    }

    private Worker worker() {
        Backend backend = options.backend();
        return backend != null
                ? backend.worker(catalog.statement(), options)
                : Worker.local(
                        catalog,
                        new SearchSettings(
                                solver, options.deadline(), options.lipschitzOnly(), options.mostFailures() > 0));
    }

    private Verdict conclude(Scheduler.Result found, Checkpoint checkpoint, Exemptions exemptions, OutputFile output) {
        if (found.counterexample() != null) {
            return new Verdict.Refuted(found.counterexample(), found.failures(), found.cells());
        }
        if (found.obstacle() != null) {
            return blocked(found.obstacle(), found);
        }
        if (found.unfinished() != null || options.deadline().hasPassed()) {
            return exhausted(
                    found.unfinished() == null
                            ? "preparing the goals"
                            : catalog.goal(found.unfinished()).name(),
                    found);
        }
        WitnessSearch.Result start = WitnessSearch.run(
                catalog, Worker.local(catalog, new SearchSettings(solver, options.deadline(), false, false)));
        Witness witness = start.witness();
        if (witness == null) {
            return options.deadline().hasPassed() ? exhausted("initial", found) : noWitness(start.isEmpty(), found);
        }
        options.progress().update("proving continuation", found.cells(), Double.NaN);
        ContinuationSearch continuation = ContinuationSearch.run(catalog, options, solver, checkpoint);
        output.writeDraft(out -> write(out, witness, checkpoint, exemptions, continuation));
        CheckResult check = check(output.draft());
        if (check instanceof CheckResult.Valid valid) {
            output.publish();
            return new Verdict.Certified(valid, found.cells());
        }
        if (check instanceof CheckResult.Undecided undecided) {
            return new Verdict.Undecided(
                    "a proof was found, but its check did not finish: " + undecided.reason(),
                    "raise --timeout",
                    List.of(),
                    found.cells());
        }
        throw new IllegalStateException("the checker did not accept the proof that was found: " + check);
    }

    private void write(
            OutputStream out,
            Witness witness,
            Checkpoint checkpoint,
            Exemptions exemptions,
            ContinuationSearch continuation)
            throws IOException {
        CertificateWriter writer = new CertificateWriter(out, catalog.statement(), witness);
        for (int index = 0; index < catalog.obligations().size(); index++) {
            boolean exempt = exemptions.isPlain(index) || exemptions.isProved(index);
            int proved = !exempt && exemptions.isReplaced(index) ? catalog.inward(index) : index;
            List<GoalKey> keys = catalog.keys(proved, exempt);
            writer.prove(
                    catalog.plan(proved, exempt),
                    goal -> new Assembly(checkpoint, Assembly.rootName(keys.get(goal))).writeNextSubtree(writer));
        }
        continuation.write(writer);
        writer.finish();
    }

    private CheckResult check(Path draft) {
        Backend backend = options.backend();
        try (CertificateFile certificate = CertificateFile.open(draft)) {
            return ParallelCheck.check(
                    certificate,
                    () -> backend == null
                            ? new KernelLeafChecker(solver, options.deadline()::secondsLeft)
                            : backend.checker(certificate.statement(), options.usesSolver(), options.deadline()),
                    options.threads(),
                    options.deadline(),
                    leaves -> options.progress().update("checking", leaves, Double.NaN));
        }
    }

    private Verdict exhausted(String where, Scheduler.Result found) {
        boolean late = options.deadline().hasPassed();
        return new Verdict.Undecided(
                "%s: the %s ran out after %,d cells".formatted(where, late ? "time" : "budget", found.cells()),
                "raise " + (late ? "--timeout" : "--max-cells")
                        + ", or use a smaller or smoother barrier with a wider margin",
                found.failures(),
                found.cells());
    }

    private Verdict noWitness(boolean isEmpty, Scheduler.Result found) {
        String set = catalog.statement().problem().initial() == null ? "K" : "the initial set, within the domain,";
        return new Verdict.Undecided(
                "initial: " + set + (isEmpty ? " is empty" : " has no point that could be confirmed")
                        + ", so a proof would say nothing",
                "check the barrier's sign and the sets, and give an 'initial' set with a point that has decimal coordinates",
                found.failures(),
                found.cells());
    }

    private boolean isOnKink(Obstacle obstacle) {
        Statement statement = catalog.statement();
        Map<Expr, Double> at = new HashMap<>();
        for (int i = 0; i < obstacle.point().state().length; i++) {
            at.put(statement.problem().stateSymbols().get(i), obstacle.point().state()[i]);
        }
        return obstacle.point().obligation() == ObligationKind.FLOW
                && Derivatives.kinks(statement.barrier()).stream()
                        .anyMatch(kink -> Math.abs(Estimate.at(kink, at)) < 1e-9);
    }

    private Verdict blocked(Obstacle obstacle, Scheduler.Result found) {

        String cause = switch (obstacle.kind()) {
            case UNDEFINED -> "a formula or the barrier's slope may be undefined there, or overflow";
            case NO_MARGIN ->
                isOnKink(obstacle)
                        ? "pieces of the barrier meet there, and no input was found that serves them all"
                        : "the margin is zero or nearly so, and no counterexample could be confirmed";
            case HIDDEN -> "the bounds over time, parameters and errors stay too wide";
            case ROUNDING -> "it could not be proved for every float32 evaluation, nor refuted for all";
            case FACE -> "h is not negative there, and it is unknown whether the flow set goes on beyond the face";
        };
        String advice = switch (obstacle.kind()) {
            case UNDEFINED -> "keep divisions, log, roots and tan away from their poles on and next to K";
            case NO_MARGIN ->
                options.lipschitzOnly() || !options.usesSolver()
                        ? "allow all proof rules"
                        : "give the barrier some margin there: shrink K a little, or raise alpha";
            case HIDDEN -> "give 'time' a finite range, narrow the parameters, or bound the varying term under 'error'";
            case ROUNDING ->
                "widen the margin, end the network with a clip if it saturates at an input's limits, and avoid large terms that cancel";
            case FACE -> "write the face's limit into the flow set as a plain inequality";
        };
        return new Verdict.Undecided(obstacle.where() + ": " + cause, advice, found.failures(), found.cells());
    }
}
