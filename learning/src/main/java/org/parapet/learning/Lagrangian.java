package org.parapet.learning;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.parapet.data.Demonstrations;
import org.parapet.learning.Shard.Role;
import org.parapet.model.Condition;
import org.parapet.model.Dynamics;
import org.parapet.model.Problem;
import org.parapet.model.Variable;

/** Turns a problem into shards of constraints. Their number depends on the problem alone, never on the threads. */
final class Lagrangian {
    private static final double HALO = 0.15;
    private static final double GROWTH_HALO = 0.2;

    /** A higher h inside makes it steeper at K's boundary, where the margins then cost less of K. */
    private static final double GROWTH_DEPTH = 3;

    // Against a weight of 1 for the states around them.
    private static final double DEMONSTRATION_WEIGHT = 3;
    private static final double ANCHOR_WEIGHT = 10;
    private static final int BATCH = 192;
    private static final int SMALL_BATCH = 64;
    private static final int HELD_SHARDS = 2;

    private static final int SPREAD_TRIES = 40_000;

    private final TrainingSets sets;
    private final Problem problem;
    private final Weights weights;
    private final Scales scales;
    private final @Nullable Tubes tubes;
    private final List<double[]> anchors;
    private final SplittableRandom random;
    private final List<Shard> shards = new ArrayList<>();

    /** The anchors are states near which more samples are drawn. There are tubes if the flow holds its inputs. */
    Lagrangian(
            TrainingSets sets,
            Weights weights,
            Scales scales,
            @Nullable Tubes tubes,
            List<double[]> anchors,
            SplittableRandom random) {
        this.sets = sets;
        this.problem = sets.problem();
        this.weights = weights;
        this.scales = scales;
        this.tubes = tubes;
        this.anchors = anchors;
        this.random = random;
    }

    /** The shards, with the costly ones first so that threads finish together. */
    List<Shard> shards() {
        return shards.stream()
                .sorted(Comparator.comparing(shard -> shard.group != Group.FLOW && shard.group != Group.JUMP))
                .toList();
    }

    /** Adds all that a proof needs. */
    void addObligations() {
        Dynamics flow = problem.flow();
        int flowShards = Math.min(4, sets.domain().size());
        for (int shard = 0; tubes != null && shard < HELD_SHARDS; shard++) {
            Constraint held = new HeldFlowConstraint(problem, tubes, weights, scales, random.split());
            addSet(new Role(Group.FLOW, held, BATCH / 2, 0.5 / HELD_SHARDS), problem.flowSet());
        }
        for (int shard = 0; flow != null && shard < flowShards; shard++) {
            addSet(new Role(Group.FLOW, constraint(flow), BATCH, 1.0 / flowShards), flow.set());
        }
        for (Dynamics jump : problem.jumps()) {
            int batch = Math.max(SMALL_BATCH / 4, BATCH / problem.jumps().size());
            addSet(new Role(Group.JUMP, constraint(jump), batch, 1), jump.set());
        }
        Supplier<Role> outside =
                () -> new Role(Group.UNSAFE, LevelConstraint.outside(weights, scales.outside()), 2 * SMALL_BATCH, 1);
        addSet(outside.get(), sets.unsafe());
        if (flow != null) {
            Constraint exit = new ExitConstraint(sets, flow, weights, scales, random.split());
            addSet(new Role(Group.UNSAFE, exit, 2 * SMALL_BATCH, 1), sets.exits());
        }
        Condition seams = sets.seams(weights.features::wraps);
        if (!seams.equals(Condition.never())) {
            addSet(outside.get(), seams);
        }
        if (sets.region() != null) {
            shards.add(new Shard(outside.get(), List.of(), sets.ring(), weights, random.split()));
        }
        if (problem.initial() != null) {
            Constraint inside = LevelConstraint.inside(weights, scales.outside());
            addSet(new Role(Group.INITIAL, inside, SMALL_BATCH / 2, 1), problem.initial());
        }
    }

    /** Asks K to hold the demonstrations. */
    void addGoals(DemonstratedStates demonstrated) {
        addFixed(
                new Role(
                        Group.SAFE,
                        LevelConstraint.inside(weights, scales.safe() / 2),
                        2 * SMALL_BATCH,
                        DEMONSTRATION_WEIGHT),
                samples(demonstrated.safe()));
        Constraint outside = LevelConstraint.outside(weights, scales.outside());
        addFixed(new Role(Group.UNSAFE, outside, SMALL_BATCH, 0.1), samples(demonstrated.isolated()));
    }

    /** Asks K firmly to contain the anchors, and the proved states as it does the initial ones. */
    void addAnchors(TrainingPlan plan) {
        Constraint kept = LevelConstraint.inside(weights, scales.outside());
        addFixed(new Role(Group.INITIAL, kept, SMALL_BATCH, 1), samples(plan.proved()));
        Constraint inside = LevelConstraint.inside(weights, scales.safe() / 3);
        addFixed(new Role(Group.SAFE, inside, 2 * SMALL_BATCH, ANCHOR_WEIGHT), samples(plan.anchors()));
    }

    /** Asks K to hold as much of a set as it can. */
    void addVolume(Condition set) {
        Constraint inside = LevelConstraint.insideIfPossible(weights, scales.safe());
        addFixed(
                new Role(Group.SAFE, inside, 2 * SMALL_BATCH, 1),
                samples(sets.spread(set, TrainingSets.affordable(SPREAD_TRIES, set.values()), random)));
    }

    /** Asks K to hold the states around the anchors too, if it can, so that it does not hug the demonstrations. Returns the constraint. */
    Constraint addSurroundings(Condition set, boolean grows) {
        Constraint inside = LevelConstraint.insideIfPossible(weights, scales.safe() * (grows ? GROWTH_DEPTH : 1));
        double halo = grows ? GROWTH_HALO : HALO;
        List<double[]> states = new ArrayList<>();
        for (int left = TrainingSets.affordable(SPREAD_TRIES, set.values()); left > 0; left--) {
            states.add(sets.domain().near(anchors.get(random.nextInt(anchors.size())), halo, random));
        }
        addFixed(new Role(Group.SAFE, inside, 2 * SMALL_BATCH, 1), samples(sets.within(set, states)));
        return inside;
    }

    /** Asks that the expert's own inputs meet the flow and jump constraints, as the paper does. */
    void addExpert(Demonstrations demonstrations) {
        for (int jump = 0; jump <= problem.jumps().size(); jump++) {
            Dynamics dynamics = jump == 0 ? problem.flow() : problem.jumps().get(jump - 1);
            if (dynamics != null) {
                Role role = new Role(jump == 0 ? Group.FLOW : Group.JUMP, constraint(dynamics), BATCH, 0.1);
                addFixed(role, expertSamples(demonstrations, jump, dynamics.freeInputs()));
            }
        }
    }

    /** The demonstrations of the flow, for 0, or of one jump, that record all its inputs. */
    static List<TrainingSample> expertSamples(Demonstrations demonstrations, int jump, List<Variable> inputs) {
        List<TrainingSample> samples = new ArrayList<>();
        for (int s = 0; s < demonstrations.size() && !inputs.isEmpty(); s++) {
            TrainingSample sample = new TrainingSample(demonstrations.states()[s]);
            sample.input = new double[inputs.size()];
            for (int i = 0; i < inputs.size(); i++) {
                double[] column = demonstrations.inputs().get(inputs.get(i).name());
                sample.input[i] = column == null ? Double.NaN : column[s];
            }
            if (demonstrations.jumps()[s] == jump && Double.isFinite(BatchProducts.sum(sample.input, inputs.size()))) {
                samples.add(sample);
            }
        }
        return samples;
    }

    private Constraint constraint(Dynamics dynamics) {
        boolean flows = dynamics.equals(problem.flow());
        MapTable mapTable = new MapTable(problem, dynamics, flows);
        if (flows) {
            return new FlowConstraint(weights, mapTable, scales, random.split());
        }
        Landings landings = new Landings(problem, sets.domain(), sets.region());
        StaleInputs stale = tubes == null || tubes.delay == 0 ? null : new StaleInputs(problem, tubes);
        return new JumpConstraint(weights, mapTable, landings, stale, scales, random.split());
    }

    // A set that seems empty still gets its shard, because the verifier may find a point in it.
    private void addSet(Role role, Condition set) {
        shards.add(new Shard(role, List.of(), sets.sampler(set, anchors), weights, random.split()));
    }

    private void addFixed(Role role, List<TrainingSample> samples) {
        if (!samples.isEmpty()) {
            List<TrainingSample> shuffled = new ArrayList<>(samples);
            Shard.shuffle(shuffled, random);
            shards.add(new Shard(role, shuffled, null, weights, random.split()));
        }
    }

    private static List<TrainingSample> samples(List<double[]> states) {
        return states.stream().map(TrainingSample::new).toList();
    }
}
