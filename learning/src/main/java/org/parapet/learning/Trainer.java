package org.parapet.learning;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.parapet.data.Demonstrations;
import org.parapet.model.Condition;
import org.parapet.model.DataRegion;
import org.parapet.model.Dynamics;
import org.parapet.model.Expr;
import org.parapet.model.Network;
import org.parapet.model.ObligationKind;
import org.parapet.model.Problem;
import org.parapet.model.TubeShape;
import org.parapet.numeric.Estimate;
import org.parapet.numeric.Tape;
import org.parapet.run.Deadline;
import org.parapet.syntax.ProblemFile;
import org.parapet.syntax.Statement;

/**
 * The paper's Algorithm 1: a descent step on the weights, then an ascent step on each sample's dual variable. The same
 * seed gives the same weights on any number of threads.
 */
public final class Trainer {
    private static final int SURVEY_INTERVAL = 200;
    private static final int REFINE_INTERVAL = 25;
    private static final int FIT_INTERVAL = 4_000;
    private static final double CONTINUOUS_SHARE = 0.5;
    private static final int NARROW_SEARCHES = 4;
    private static final int MANY_FAILURES = 250;
    private static final double LEAST_SURROUNDINGS = 0.15;

    /** Once training is done, the learning rate runs down this many times as fast. It must divide the intervals. */
    private static final int HURRY = 5;

    private static final int MOST_GROWTH_STEPS = 2_500;
    private static final int MOST_GROWTH_REPAIR_STEPS = 1_500;
    private static final double LAST_RATE_SHARE = 0.004;

    /**
     * What to learn, and with what means.
     *
     * @param progress gets a line of text now and then
     */
    public record Job(
            ProblemFile file,
            TrainingSettings settings,
            Demonstrations demonstrations,
            long seed,
            int threads,
            Deadline deadline,
            Consumer<String> progress) {

        /** A job with the problem's own settings. Throws {@code InputException} if they need other demonstrations. */
        public static Job of(
                ProblemFile file,
                Demonstrations shown,
                long seed,
                int threads,
                Deadline deadline,
                Consumer<String> progress) {
            TrainingSettings settings = TrainingSettings.read(file);
            if (!deadline.hasPassed() && shown.size() == 0 && file.problem().region() != null) {
                throw file.document().errorAt("region", "a data region needs demonstrations: give them with --data");
            }
            if (!deadline.hasPassed()
                    && settings.expertInputs()
                    && shown.inputs().isEmpty()) {
                throw file.document()
                        .errorAt("training", "'input: expert' needs demonstrations that record the inputs");
            }
            return new Job(file, settings, shown, seed, threads, deadline, progress);
        }
    }

    private final Job job;
    private final TrainingPlan plan;
    private final History history;
    private final Weights weights;
    private final List<Shard> shards;
    private final Scales scales;
    private final @Nullable Flattening flattening;
    private final Function<Statement, TubeShape> fitter;
    private final @Nullable Tubes tubes;
    private final Adam adam;
    private final double[] gradient;
    private final double height;
    private final boolean isNew;
    private final boolean isHopeless;

    /** The weight of the soft constraints against those that must hold. It falls with each repair. */
    private double softWeight = 1;

    /** The pull on the states around the demonstrations. It can regrow a part of K as fast as training removes it. */
    private @Nullable Constraint surroundings;

    private double surroundingsWeight = 1;
    private int offered;

    /**
     * Prepares to train.
     *
     * @param start a barrier to improve, in the problem's sign convention; null, or one that cannot be improved, for random weights
     * @param fitter gives the tubes that a proof of a statement with held inputs would use
     */
    public Trainer(
            Job job,
            @Nullable Network start,
            TrainingPlan plan,
            History history,
            Function<Statement, TubeShape> fitter) {
        this.job = job;
        this.plan = plan;
        this.history = history;
        this.fitter = fitter;
        Problem problem = job.file.problem();
        ScaledDomain domain = new ScaledDomain(problem);
        DataRegion region =
                problem.region() == null ? null : new DataRegion(problem.region(), job.demonstrations.states());
        TrainingSets sets = new TrainingSets(problem, domain, region);
        SplittableRandom random = new SplittableRandom(new SplittableRandom(job.seed).nextLong() + plan.number());
        DemonstratedStates demonstrated = DemonstratedStates.of(sets, job.demonstrations, job.settings, random);

        Dynamics flow = problem.flow();
        flattening = Flattening.of(problem, Pace.of(sets).speed());
        Network given = start == null || flattening == null ? start : Flattening.undo(start, job.file.barrier());
        Condition wanted = sets.allowed();
        Features read = given == null ? null : Features.readBy(given, problem, domain);
        isNew = read == null;
        isHopeless = problem.initial() != null
                && !sets.probe(Condition.all(problem.initial(), wanted.negate()))
                        .isEmpty();
        if (given == null || read == null) {
            height = 1;
            weights = Weights.random(
                    Features.of(problem, domain), job.settings.hidden(), job.settings.activation(), random);
        } else {
            Expr barrier = job.file
                    .barrier()
                    .orient(given.apply(problem.stateSymbols()).get(0));
            height = height(barrier, sets);
            weights = Weights.of(read, given, sign() / height, -sign() * level() / height);
            Condition held = Condition.all(wanted, Condition.atLeast(barrier, Expr.ZERO));
            wanted = plan.grows() || sets.probe(held).isEmpty() ? wanted : held;
        }
        double speed = flow == null
                ? 1
                : Scales.speed(new MapTable(problem, flow, true), domain, sets.probe(flow.set()), random);
        scales = Scales.of(problem, job.settings.margins(), speed, height, plan.tightness(), flattening != null);

        List<double[]> known = plan.anchors().isEmpty() ? demonstrated.safe() : plan.anchors();
        List<double[]> anchors = known.isEmpty() && problem.initial() != null ? sets.probe(problem.initial()) : known;
        tubes = problem.holdsInputs() ? new Tubes(problem) : null;
        Lagrangian lagrangian = new Lagrangian(sets, weights, scales, tubes, anchors, random);
        lagrangian.addObligations();
        lagrangian.addGoals(demonstrated);
        lagrangian.addAnchors(plan);
        if (known.isEmpty()) {
            lagrangian.addVolume(wanted);
        } else {
            surroundings = lagrangian.addSurroundings(wanted, plan.grows());
        }
        if (job.settings.expertInputs()) {
            lagrangian.addExpert(job.demonstrations);
        }
        shards = lagrangian.shards();
        shards.forEach(shard -> shard.stopAt(job.deadline));
        adam = new Adam(weights.values.length);
        gradient = new double[weights.values.length];
    }

    /** The size of a given barrier's values, so that the margins suit it whatever its scale. */
    private static double height(Expr barrier, TrainingSets sets) {
        Tape tape = new Tape(sets.problem().stateSymbols(), List.of(barrier), 1);
        double[] values = sets.probe(Condition.always()).stream()
                .limit(512)
                .mapToDouble(state -> tape.at(state)[0])
                .toArray();
        double peak = Arrays.stream(values).max().orElse(0);
        double height = Math.max(peak, (peak - Arrays.stream(values).min().orElse(0)) / 10);
        return height > 1e-100 && height < 1e100 ? height : 1;
    }

    /** Whether training can start from this barrier: it was learned for such states, or has only dense layers and divisions. */
    public static boolean canImprove(Network barrier, Problem problem) {
        return Features.readBy(barrier, problem, new ScaledDomain(problem)) != null;
    }

    private double sign() {
        return job.file.barrier().safeBelow() ? -1 : 1;
    }

    private double level() {
        return Estimate.of(job.file.barrier().level());
    }

    /** The barrier so far, in the problem's own units and sign convention. */
    public Network barrier() {
        Network plain = weights.toNetwork(sign() * height, level());
        return flattening == null ? plain : flattening.apply(plain, height * scales.band(), job.file.barrier());
    }

    /** Whether some initial states lie where K cannot be, whatever the barrier. */
    public boolean isHopeless() {
        return isHopeless;
    }

    /** The first training, which is shorter with anchors to show K's shape. Returns false if time ran out. */
    public boolean train() {
        int steps = job.settings.steps();
        if (isNew) {
            int own = plan.anchors().isEmpty() ? steps : steps / 2;
            return run(own, job.settings.rate(), (int) (own * 0.3));
        }
        return plan.grows()
                ? run(Math.min(steps / 4, MOST_GROWTH_STEPS), job.settings.rate() * 0.4, 0)
                : run(steps / 2, job.settings.rate() / 5, 0);
    }

    /**
     * One round of repair, which gives up a little of K. It is short and gentle, unless training is stuck.
     * Returns false if time ran out.
     */
    public boolean repair() {
        boolean stuck = isStuck();
        softWeight *= stuck ? 0.5 : 0.75;
        shards.forEach(shard -> shard.constraint.setErosion(stuck ? 4 : 1));
        int steps = Math.max(job.settings.steps() / (stuck ? 3 : 8), Math.min(job.settings.steps(), 1000));
        return run(
                plan.grows() ? Math.min(steps, MOST_GROWTH_REPAIR_STEPS) : steps,
                job.settings.rate() * (stuck ? 0.4 : 0.04),
                0);
    }

    /** Whether so many samples fail that K has the wrong shape. */
    public boolean isStuck() {
        return failingSamples() > MANY_FAILURES;
    }

    /** The samples that fail what a proof needs, as of the last survey. While there is one, no proof exists. */
    public int failingSamples() {
        return (int) shards.stream()
                .filter(Shard::isNeeded)
                .flatMap(shard -> shard.watched().stream())
                .filter(sample -> sample.fails)
                .count();
    }

    /**
     * Keeps a point where a proof failed as a sample from now on.
     *
     * @param hidden the unknown parameters and the time, by name, as far as they matter there
     */
    public void learnFrom(ObligationKind obligation, double[] state, Map<String, Double> hidden) {
        Problem problem = job.file.problem();
        double[] scenario = Stream.concat(problem.parameters().stream(), Stream.of(problem.time()))
                .mapToDouble(variable -> hidden.getOrDefault(variable.name(), Estimate.lows(List.of(variable))[0]))
                .toArray();
        Group group = switch (obligation) {
            case INITIAL -> Group.INITIAL;
            case SAFE, BOUNDARY -> Group.UNSAFE;
            case FLOW -> Group.FLOW;
            case JUMP -> Group.JUMP;
            case CONTINUATION -> throw new IllegalArgumentException("no verdict rests on continuation");
        };
        List<Shard> takers = shards.stream()
                .filter(shard -> shard.group == group && shard.isNeeded())
                .toList();
        // The shards of each of the flow's constraints share one set, so they take turns.
        if (group == Group.FLOW && !takers.isEmpty()) {
            int turn = offered++;
            takers =
                    takers.stream()
                            .collect(Collectors.groupingBy(shard -> shard.constraint.getClass()))
                            .values()
                            .stream()
                            .map(alike -> alike.get(turn % alike.size()))
                            .toList();
        }
        takers.forEach(shard -> shard.keep(state, scenario, job.settings.dualCap()));
    }

    /** Takes steps at a rate that falls along a cosine. The dynamics come in gradually over the first {@code ramp}. */
    private boolean run(int steps, double firstRate, int ramp) {
        history.beginRound();
        // Tubes cost more, and their size depends on K, so they wait until K has its rough shape.
        int firstFit = ramp == 0 ? 0 : (int) (steps * CONTINUOUS_SHARE) / SURVEY_INTERVAL * SURVEY_INTERVAL;
        try (Workers workers = new Workers(job.threads)) {
            boolean isDone = false;
            for (int step = 0; step < steps; step += isDone ? HURRY : 1) {
                if (tubes != null
                        && step >= firstFit
                        && (step - firstFit) % FIT_INTERVAL == 0
                        && !job.deadline.hasPassed()) {
                    tubes.fit(fitter.apply(Statement.of(job.file, barrier(), job.demonstrations.states())));
                }
                if (step % SURVEY_INTERVAL == 0) {
                    survey(workers, step, steps);
                    if (ramp > 0
                            && step > ramp
                            && surroundings != null
                            && plan.anchors().isEmpty()) {
                        double factor = isStuck() ? 0.85 : 1.25;
                        surroundingsWeight = Math.max(LEAST_SURROUNDINGS, Math.min(1, surroundingsWeight * factor));
                        // K is still growing early in the schedule, even if nothing fails.
                        isDone |= step >= 2 * steps / 3 && nothingFails();
                    }
                } else if (step % REFINE_INTERVAL == 0) {
                    workers.forEach(shards, Shard::refineHardSamples);
                }
                if (job.deadline.hasPassed()) {
                    return false;
                }
                double falling = (1 + StrictMath.cos(Math.PI * step / steps)) / 2;
                double rate = Math.max(firstRate * falling, job.settings.rate() * LAST_RATE_SHARE);
                step(workers, rate, step < ramp ? StrictMath.pow(1e-3, 1 - (double) step / ramp) : 1);
            }
            // A fault that this search finds costs far less than one that the verifier finds.
            for (int search = 0; search < (isDone ? 1 : NARROW_SEARCHES); search++) {
                workers.forEach(shards, Shard::searchNarrowFaults);
            }
            survey(workers, steps, steps);
        }
        return !job.deadline.hasPassed();
    }

    /** Whether no sample fails and K contains the demonstrations. Settings by hand and tubes keep the whole schedule. */
    private boolean nothingFails() {
        return tubes == null
                && !job.settings.describesNetwork()
                && shards.stream()
                        .filter(shard -> shard.constraint != surroundings)
                        .flatMap(shard -> shard.watched().stream())
                        .noneMatch(sample -> sample.fails);
    }

    private void survey(Workers workers, int step, int steps) {
        workers.forEach(shards, Shard::survey);
        if (job.deadline.hasPassed()) {
            return;
        }
        history.record(shards);
        job.progress.accept("%s: step %d of %d, %d failing samples"
                .formatted(
                        history.round() == 0 ? "training" : "repair " + history.round(),
                        step,
                        steps,
                        failingSamples()));
    }

    private void step(Workers workers, double rate, double dynamics) {
        TrainingSettings settings = job.settings;
        workers.forEach(shards, shard -> {
            boolean moves = shard.group == Group.FLOW || shard.group == Group.JUMP;
            double emphasis = (shard.isNeeded() || shard.group == Group.INITIAL ? 1 : softWeight)
                    * (shard.constraint == surroundings ? surroundingsWeight : 1)
                    * (moves ? dynamics : shard.group == Group.UNSAFE ? Math.sqrt(dynamics) : 1);
            // A soft constraint may be impossible, so its dual variable must not outgrow those of the hard ones.
            double cap = shard.isNeeded() ? settings.dualCap() : Math.min(1, settings.dualCap());
            shard.step(emphasis, settings.dualRate() / scales.outside(), cap);
        });
        double decay = settings.weightDecay() * (plan.grows() ? plan.tightness() / 4 : 1);
        for (int i = 0; i < gradient.length; i++) {
            gradient[i] = decay * weights.values[i];
        }
        for (Shard shard : shards) {
            double[] part = shard.gradient.total();
            for (int i = 0; i < gradient.length; i++) {
                gradient[i] += part[i];
            }
        }
        adam.step(weights.values, gradient, rate);
        history.countStep();
    }
}
