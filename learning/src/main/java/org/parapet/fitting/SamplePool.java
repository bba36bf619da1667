package org.parapet.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.parapet.learning.Sampler;
import org.parapet.learning.ScaledDomain;
import org.parapet.numeric.Vectors;

/** The samples that stand for an inequality on a whole set: a fixed spread, and the hard ones that searches find. */
final class SamplePool {
    private static final int CLIMBERS = 24;
    private static final int CHILDREN = 4;
    private static final int MOST_ADDED = 200;
    private static final int EDGE_STEPS = 3;
    /** A sample is hard below this share of its margin. */
    private static final double HARD = 0.8;

    private final Inequality inequality;
    private final Sampler sampler;
    private final ScaledDomain domain;
    private final SplittableRandom random;
    private final int size;
    private final boolean watchesEdge;
    private final List<Sample> fixed;
    private List<Sample> hard = new ArrayList<>();

    /** A state with its inequality, and the left side as last measured. */
    static final class Sample {
        final double[] state;
        final Inequality.Instance instance;
        double value;

        Sample(double[] state, Inequality.Instance instance) {
            this.state = state;
            this.instance = instance;
        }
    }

    /** If the pool watches the edge, its searches also start from where h = 0. */
    SamplePool(
            Inequality inequality,
            Sampler sampler,
            ScaledDomain domain,
            int size,
            boolean watchesEdge,
            SplittableRandom random) {
        this.inequality = inequality;
        this.sampler = sampler;
        this.domain = domain;
        this.size = size;
        this.watchesEdge = watchesEdge;
        this.random = random;
        this.fixed = samples(draw());
    }

    /** A polynomial is wildest near the domain's faces, so every third state is moved towards them. */
    private List<double[]> draw() {
        List<double[]> states = sampler.draw(size, random);
        for (int s = 0; s < states.size(); s += 3) {
            double[] state = states.get(s);
            Arrays.setAll(
                    state,
                    i -> domain.clamp(
                            i,
                            domain.centre[i]
                                    + 2
                                            * domain.unit[i]
                                            * StrictMath.sin(
                                                    Math.PI / 4 * (state[i] - domain.centre[i]) / domain.unit[i])));
        }
        return settled(states);
    }

    private List<double[]> settled(List<double[]> states) {
        boolean[] accepted = sampler.settle(states);
        return IntStream.range(0, accepted.length)
                .filter(s -> accepted[s])
                .mapToObj(states::get)
                .collect(Collectors.toCollection(ArrayList::new));
    }

    List<Sample> all() {
        return Stream.concat(fixed.stream(), hard.stream()).toList();
    }

    void forgetHard() {
        hard.clear();
    }

    /** Keeps a verifier's point for good, moved into the set. */
    void keep(double[] state) {
        List<double[]> moved = List.of(state.clone());
        if (sampler.settle(moved)[0]) {
            fixed.addAll(samples(moved));
        }
    }

    /** Looks for samples that this polynomial finds hard, and keeps them. Returns the least left side that it saw. */
    double search(ChebyshevSum h) {
        if (fixed.isEmpty()) {
            return Double.POSITIVE_INFINITY;
        }
        hard = hardest(measured(hard, h), 5 * size);
        List<double[]> states = draw();
        if (watchesEdge) {
            states.addAll(onEdge(states, h));
        }
        List<Sample> fresh = hardest(measured(samples(states), h), Integer.MAX_VALUE);
        List<Sample> climbers = hardest(measured(all(), h), 4 * CLIMBERS);
        climbers = IntStream.range(0, climbers.size())
                .filter(s -> s % 4 == 0)
                .mapToObj(climbers::get)
                .collect(Collectors.toCollection(ArrayList::new));
        climbers.addAll(fresh.subList(0, Math.min(CLIMBERS, fresh.size())));
        climb(climbers, h);
        List<Sample> known = all();
        Stream.concat(climbers.stream(), fresh.stream().limit(MOST_ADDED))
                .distinct()
                .filter(sample -> sample.value < HARD && !known.contains(sample))
                .forEach(hard::add);
        return climbers.stream().mapToDouble(sample -> sample.value).min().orElseThrow();
    }

    /** Replaces each sample by a harder one nearby, in ever finer steps. With many states, a step moves only a few. */
    private void climb(List<Sample> climbers, ChebyshevSum h) {
        int generations = 2 + 2 * domain.size();
        for (int generation = 0; generation < generations; generation++) {
            List<double[]> states = new ArrayList<>();
            for (int s = 0; s < CHILDREN * climbers.size(); s++) {
                double[] parent = climbers.get(s / CHILDREN).state;
                double spread =
                        domain.size() * 0.15 * Math.pow(0.03, (generation + random.nextDouble(-2, 2)) / generations);
                double[] child = domain.near(parent, spread, random);
                Arrays.setAll(child, i -> random.nextInt(child.length) < 3 ? child[i] : parent[i]);
                states.add(watchesEdge && s % 2 == 0 ? towardsEdge(child, h) : child);
            }
            boolean[] accepted = sampler.settle(states);
            List<Sample> children = measured(samples(states), h);
            for (int s = 0; s < accepted.length; s++) {
                if (accepted[s] && children.get(s).value < climbers.get(s / CHILDREN).value) {
                    climbers.set(s / CHILDREN, children.get(s));
                }
            }
        }
    }

    private List<double[]> onEdge(List<double[]> states, ChebyshevSum h) {
        List<double[]> moved = states;
        for (int step = 0; step < EDGE_STEPS; step++) {
            moved = settled(moved.stream().map(state -> towardsEdge(state, h)).toList());
        }
        return moved;
    }

    /** One Newton step towards h = 0. */
    private double[] towardsEdge(double[] state, ChebyshevSum h) {
        double[] slope = new double[state.length];
        double value = h.at(state, slope);
        Arrays.setAll(slope, i -> slope[i] * domain.unit[i]);
        double length = value / Vectors.dot(slope, slope);
        double[] moved = new double[state.length];
        Arrays.setAll(
                moved,
                i -> Double.isFinite(length)
                        ? domain.clamp(i, state[i] - length * slope[i] * domain.unit[i])
                        : state[i]);
        return moved;
    }

    private List<Sample> samples(List<double[]> states) {
        List<Sample> samples = new ArrayList<>();
        inequality.at(states).forEach(instance -> samples.add(new Sample(states.get(samples.size()), instance)));
        return samples;
    }

    private static List<Sample> measured(List<Sample> samples, ChebyshevSum h) {
        for (Sample sample : samples) {
            sample.value = sample.instance.measure(h, null);
        }
        return samples;
    }

    private static List<Sample> hardest(List<Sample> samples, int count) {
        List<Sample> sorted = new ArrayList<>(samples);
        sorted.sort((one, other) -> Double.compare(one.value, other.value));
        return new ArrayList<>(sorted.subList(0, Math.min(count, sorted.size())));
    }
}
