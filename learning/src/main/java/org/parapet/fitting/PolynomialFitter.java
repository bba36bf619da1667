package org.parapet.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.parapet.fitting.FlowInequality.Form;
import org.parapet.fitting.LayerGraph.Sum;
import org.parapet.learning.Pace;
import org.parapet.learning.ScaledDomain;
import org.parapet.learning.Trainer;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Network;
import org.parapet.model.ObligationKind;

/**
 * Fits polynomial barriers to samples. Each round fixes the samples' choices by the polynomial so far, solves the convex
 * program that is left, and searches for harder samples. It runs on one thread, so a seed gives one result.
 */
public final class PolynomialFitter {
    private static final int[] DEGREES = {1, 2, 3, 4, 6, 8, 12, 16};
    private static final int MOST_TERMS = 170;
    private static final int MOST_MODE_VALUES = 8;
    private static final int MOST_ROUNDS = 40;
    private static final int MOST_TRIES = 3;
    private static final int NEAR_MISS = 4;
    /** Each round costs its number of terms. Past this sum no new fit starts, since a network is the better hope. */
    private static final int MOST_WORK = 4_000;
    /** A fit is done when a search finds no sample with less than this share of its margin. */
    private static final double ENOUGH = 0.4;
    /** What the runs of a policy weigh, which a barrier need not hold if another policy does better. */
    private static final double GUESS_WEIGHT = 1e-3;
    /** With this loss on the sets alone, the degree is too low to tell them apart. */
    private static final double HOPELESS_LOSS = 20;

    /** How fast h may decay, over the flow's speed. If α is slower, it is tried first, since it needs no flattening. */
    private static final double DECAY = 0.2;

    private static final double FIRST_RIDGE = 1e-4;
    private static final double LEAST_RIDGE = 1e-13;
    private static final double RIDGE_STEP = 30;

    /** Lower degrees keep the states themselves, in which many systems have an exact barrier. */
    private static final int LEAST_FOCUSED_DEGREE = 6;

    private final Trainer.Job job;
    private final TrainingSets sets;
    private final Pace pace;
    private final TrialRuns runs;
    private final List<double[]> held;
    private final int[] modes;
    private final boolean isClosed;
    private final Requirements requirements;
    private final List<Inequality.Instance> hints = new ArrayList<>();
    private ChebyshevSum h;
    private Form form = Form.LENIENT;
    private double ridge;
    private boolean hasDoomed;
    private int work;
    private int solvedRounds;

    public PolynomialFitter(Trainer.Job job, TrainingSets sets, Pace pace, TrialRuns runs) {
        this.job = job;
        this.sets = sets;
        this.pace = pace;
        this.runs = runs;
        SplittableRandom random = new SplittableRandom(job.seed());
        held = runs.held();
        modes = modes(sets, random);
        isClosed = !TrialRuns.hasFreeInputs(sets.problem());
        requirements = new Requirements(sets, pace, held, random);
        hints.addAll(Inequality.inside().at(held));
        h = zero(1);
    }

    /** For each state that takes only a few values in the flow and jump sets, how many; else 0. */
    private static int[] modes(TrainingSets sets, SplittableRandom random) {
        List<double[]> states =
                sets.sampler(sets.problem().flowOrJumpSet(), List.of()).draw(32 * MOST_MODE_VALUES, random);
        ScaledDomain domain = sets.domain();
        return IntStream.range(0, domain.size())
                .map(i -> (int) states.stream()
                        .mapToLong(state -> Math.round(1e5 * (state[i] - domain.low[i]) / domain.unit[i]))
                        .distinct()
                        .count())
                .map(values -> values <= MOST_MODE_VALUES ? values : 0)
                .toArray();
    }

    /** The degrees that are worth a try, from the lowest. There are none if nothing says where K should be, or a state is periodic. */
    public int[] degrees() {
        boolean isSuited = (!hints.isEmpty() || sets.problem().initial() != null)
                && sets.problem().periodic().isEmpty();
        return Arrays.stream(DEGREES)
                .filter(degree -> isSuited && ChebyshevBasis.size(modes, degree) <= MOST_TERMS)
                .toArray();
    }

    private ChebyshevSum zero(int degree) {
        Coordinates coordinates = degree >= LEAST_FOCUSED_DEGREE && !held.isEmpty()
                ? Coordinates.around(held, sets.domain())
                : Coordinates.over(sets.domain());
        ChebyshevBasis basis = new ChebyshevBasis(coordinates, modes, degree);
        return new ChebyshevSum(basis, new double[basis.size()]);
    }

    /** Fits a new polynomial, and says whether it meets all the samples that could be found. */
    public boolean fit(int degree) {
        for (int tries = 0; tries < MOST_TRIES; tries++) {
            solvedRounds = 0;
            if (fitOnce(degree)) {
                return true;
            }
            // A fit that met its samples for a while has likely put a new one on the wrong side of K's boundary.
            if (solvedRounds < NEAR_MISS) {
                break;
            }
        }
        return false;
    }

    private boolean fitOnce(int degree) {
        if (work > MOST_WORK) {
            return false;
        }
        if (degree > 2 && !hasDoomed) {
            hints.addAll(Inequality.outside().at(runs.doomed()));
            hasDoomed = true;
        }
        h = zero(degree);
        use(Form.LENIENT);
        ridge = FIRST_RIDGE;
        requirements.forgetHard();
        if (solve(requirements.ofSets(), isClosed ? 1 : GUESS_WEIGHT) > HOPELESS_LOSS) {
            return false;
        }
        ChebyshevSum start = h;
        double usual = DECAY * pace.speed();
        double decay = Math.min(pace.alpha(), usual);
        boolean isSlow = decay < usual / 4;
        if (((!isSlow || degree <= 2) && fitDecaying(start, decay)) || (isSlow && fitDecaying(start, usual))) {
            return true;
        }
        if (!sets.problem().jumps().isEmpty() && fitFrom(start, Form.MONOTONE, 1)) {
            return true;
        }
        if (!fitFrom(start, Form.LENIENT, 3)) {
            return false;
        }
        ChebyshevSum lenient = h;
        if (!sets.problem().anyAlpha() && !fit(new Form(decay, 0), 2)) {
            h = lenient;
            use(Form.LENIENT);
        }
        return true;
    }

    /** The first form has no local minima, but asks the most. The second eases it away from K. */
    private boolean fitDecaying(ChebyshevSum start, double decay) {
        return fitFrom(start, new Form(decay, Double.POSITIVE_INFINITY), 1) || fit(new Form(decay, 0.1), 3);
    }

    private boolean fitFrom(ChebyshevSum start, Form chosen, int patience) {
        h = start;
        requirements.forgetHard();
        return fit(chosen, patience);
    }

    private void use(Form chosen) {
        form = chosen;
        requirements.use(chosen);
    }

    private boolean fit(Form chosen, int patience) {
        if (work > MOST_WORK) {
            return false;
        }
        use(chosen);
        ridge = FIRST_RIDGE;
        return rounds(patience);
    }

    /** Goes on from the polynomial so far, and says whether it then meets all the samples that could be found. */
    public boolean refit() {
        return rounds(3);
    }

    /** Gives up after so many rounds that do not lower the loss. */
    private boolean rounds(int patience) {
        double leastLoss = Double.POSITIVE_INFINITY;
        for (int round = 0, stalls = 0;
                round < MOST_ROUNDS && stalls < patience && !job.deadline().hasPassed();
                round++) {
            work += h.basis().size();
            double loss = solve(requirements.all(), isClosed ? 0.1 : GUESS_WEIGHT);
            double least = requirements.search(h);
            if (least > ENOUGH || (loss < 1 && meetsLessOutside())) {
                return true;
            }
            solvedRounds += loss < 1 ? 1 : 0;
            stalls = loss < 1 || loss < 0.8 * leastLoss ? 0 : stalls + 1;
            leastLoss = loss < 1 ? Double.POSITIVE_INFINITY : Math.min(loss, leastLoss);
        }
        return false;
    }

    /** A form with a band asks more outside K than a proof needs. */
    private boolean meetsLessOutside() {
        if (form.band() == 0) {
            return false;
        }
        requirements.use(new Form(form.decay(), 0));
        boolean meets = requirements.search(h) > ENOUGH;
        requirements.use(form);
        return meets;
    }

    /** Lowers the penalty if that is what keeps samples from their margins. Returns the loss. */
    private double solve(Stream<SamplePool.Sample> asked, double hintWeight) {
        HingeProgram program = new HingeProgram(h.basis().roughness());
        asked.forEach(sample -> sample.instance.measure(h, row -> program.add(row, 1)));
        hints.forEach(hint -> hint.measure(h, row -> program.add(row, hintWeight)));
        // Under a needlessly small penalty each solution would lie far from the last.
        ridge = Math.min(FIRST_RIDGE, ridge * RIDGE_STEP);
        double[] theta = program.solve(h.coefficients(), ridge);
        double[] bolder = theta;
        for (double less = ridge / RIDGE_STEP; less >= LEAST_RIDGE && program.loss(theta) > 0.1; less /= RIDGE_STEP) {
            bolder = program.solve(bolder, less);
            if (program.loss(bolder) < 0.8 * program.loss(theta)) {
                theta = bolder;
                ridge = less;
            }
        }
        h = new ChebyshevSum(h.basis(), theta);
        return program.loss(theta);
    }

    /** Keeps a point where a proof failed as a sample from now on. The jump's index counts only for that obligation. */
    public void learnFrom(ObligationKind obligation, int jump, double[] state) {
        requirements.keep(obligation, jump, state);
    }

    /** The barrier so far. If the polynomial may fall faster than α allows, a tanh flattens it inside K, which leaves K as it is. */
    public Network barrier() {
        double peak =
                requirements.all().mapToDouble(sample -> h.at(sample.state)).reduce(1, Math::max);
        boolean flattens = form.decay() > pace.alpha()
                && sets.problem().flow() != null
                && !sets.problem().anyAlpha();
        double height = flattens ? requirements.flattening(h, peak, pace.alpha()) : peak;
        LayerGraph graph = new LayerGraph(modes.length);
        Sum sum = h.basis()
                .write(Arrays.stream(h.coefficients()).map(own -> own / height).toArray(), graph);
        if (flattens) {
            sum = new Sum().plus(1, graph.sums(List.of(sum), Network.Activation.TANH)[0]);
        }
        return graph.barrier(sum, job.file().barrier());
    }
}
