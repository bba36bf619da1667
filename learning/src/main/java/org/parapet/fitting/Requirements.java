package org.parapet.fitting;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.parapet.learning.Pace;
import org.parapet.learning.ScaledDomain;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Condition;
import org.parapet.model.Dynamics;
import org.parapet.model.ObligationKind;
import org.parapet.model.Problem;

/** A problem's obligations, each as a pool of samples. One thread may use an instance. */
final class Requirements {
    private static final int FLOW_SAMPLES = 600;
    private static final int OTHER_SAMPLES = 200;
    private static final double SPARE = 100;

    private final SamplePool initial;
    private final SamplePool unsafe;
    private final SamplePool exits;
    private final List<SamplePool> jumps = new ArrayList<>();
    private final List<JumpInequality> landings = new ArrayList<>();
    private final @Nullable FlowInequality rate;
    private final @Nullable SamplePool flow;
    private final List<SamplePool> all = new ArrayList<>();

    /** The anchors are states near which more samples are drawn. */
    Requirements(TrainingSets sets, Pace pace, List<double[]> anchors, SplittableRandom random) {
        Problem problem = sets.problem();
        ScaledDomain domain = sets.domain();
        initial = new SamplePool(
                Inequality.inside(),
                sets.sampler(Objects.requireNonNullElse(problem.initial(), Condition.never()), List.of()),
                domain,
                OTHER_SAMPLES,
                false,
                random);
        unsafe = new SamplePool(
                Inequality.outside(), sets.sampler(sets.unsafe(), anchors), domain, OTHER_SAMPLES, false, random);
        exits = new SamplePool(
                Inequality.outside(), sets.sampler(sets.exits(), anchors), domain, OTHER_SAMPLES, false, random);
        for (Dynamics jump : problem.jumps()) {
            JumpInequality landing = new JumpInequality(sets, jump, random);
            landings.add(landing);
            jumps.add(new SamplePool(
                    landing,
                    sets.sampler(jump.set(), anchors),
                    domain,
                    Math.max(
                            OTHER_SAMPLES / 8,
                            2 * OTHER_SAMPLES / Math.max(2, problem.jumps().size())),
                    true,
                    random));
        }
        Dynamics dynamics = problem.flow();
        rate = dynamics == null ? null : new FlowInequality(sets, dynamics, pace.speed(), random);
        flow = rate == null
                ? null
                : new SamplePool(rate, sets.sampler(problem.flowSet(), anchors), domain, FLOW_SAMPLES, true, random);
        all.addAll(List.of(initial, unsafe, exits));
        all.addAll(jumps);
        if (flow != null) {
            all.add(flow);
        }
    }

    /** The samples that say where K must be and must not be. They leave nothing to choose. */
    Stream<SamplePool.Sample> ofSets() {
        return Stream.of(initial, unsafe, exits).flatMap(pool -> pool.all().stream());
    }

    Stream<SamplePool.Sample> all() {
        return all.stream().flatMap(pool -> pool.all().stream());
    }

    void use(FlowInequality.Form form) {
        landings.forEach(landing -> landing.useConvexForm(form.equals(FlowInequality.Form.MONOTONE)));
        if (rate != null) {
            rate.use(form);
        }
    }

    /** Adds samples that this polynomial finds hard. Returns the least share of its margin that any has. */
    double search(ChebyshevSum h) {
        return all.stream().mapToDouble(pool -> pool.search(h)).min().orElseThrow();
    }

    void forgetHard() {
        all.forEach(SamplePool::forgetHard);
    }

    void keep(ObligationKind obligation, int jump, double[] state) {
        SamplePool pool = switch (obligation) {
            case INITIAL -> initial;
            case SAFE -> unsafe;
            case BOUNDARY -> exits;
            case FLOW, CONTINUATION -> flow;
            case JUMP -> jumps.get(jump);
        };
        Objects.requireNonNull(pool).keep(state);
    }

    /** A height c, up to the peak, at which tanh(h/c) keeps α at every sample with room to spare. */
    double flattening(ChebyshevSum h, double peak, double alpha) {
        double height = peak;
        for (SamplePool.Sample sample : flow == null ? List.<SamplePool.Sample>of() : flow.all()) {
            double value = h.at(sample.state);
            double fall = -((FlowInequality.AtState) sample.instance).rate(h);
            while (value > 0
                    && height > 1e-9 * peak
                    && SPARE * fall > alpha * height * StrictMath.sinh(2 * value / height)) {
                height *= 0.8;
            }
        }
        return height;
    }
}
