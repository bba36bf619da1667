package org.parapet.simulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.parapet.control.Policy;
import org.parapet.control.Transitions;
import org.parapet.numeric.Box;
import org.parapet.numeric.PointSets;
import org.parapet.numeric.Vectors;
import org.parapet.run.Deadline;
import org.parapet.simulation.Rollout.Ending;
import org.parapet.simulation.Rollout.RunSample;

/** Makes one run: it holds inputs and errors for a period, flows, and jumps as soon as it may, or else as late. */
final class Runner {
    /** So many jumps within a tenth of a period are Zeno. */
    private static final int ZENO_JUMPS = 100;
    /** So many restarts of the integrator in one period, without a jump, mean that it cannot pass a singularity. */
    private static final int MOST_RESTARTS = 1_000;
    /** The share of a period that counts as an instant. */
    private static final double INSTANT = 1e-3;

    private final Simulator.Workspace workspace;
    private final RunSettings runSettings;
    private final PointSets sets;
    private final Box domain;
    private final SplittableRandom random;
    private final int stride;
    private final boolean jumpsLate;
    private final double[] start;
    private final double[] parameters;
    private final RunMonitor monitor;
    private final List<RunSample> samples = new ArrayList<>();
    private final double[] noise;
    private final @Nullable SampledLoop loop;
    private double[] state;
    private double time;
    private double[][] errors = {};
    private int jumps;
    private int burst;
    private double burstStart = Double.NEGATIVE_INFINITY;
    private double lastJump = Double.NEGATIVE_INFINITY;
    private double jumpBeforeLast = Double.NEGATIVE_INFINITY;
    private boolean justJumped;
    private boolean coasting;
    private boolean isBlocked;

    /** With a positive stride, every jump is recorded, and the flow once in so many periods. */
    Runner(
            Simulator.Workspace workspace,
            RunSettings runSettings,
            double[] start,
            SplittableRandom random,
            int stride,
            boolean jumpsLate) {
        this.workspace = workspace;
        this.runSettings = runSettings;
        this.sets = workspace.sets();
        this.domain = Box.of(workspace.problem().states());
        this.random = random;
        this.stride = stride;
        this.jumpsLate = jumpsLate;
        this.start = start;
        this.parameters = runSettings.parameters().draw(random);
        this.monitor = new RunMonitor(workspace.watched(), workspace.barrier(), start);
        this.state = start;
        this.time = workspace.startTime();
        this.noise = new double[start.length];
        Readings readings = runSettings.readings();
        this.loop = readings == null
                ? null
                : new SampledLoop(readings, workspace, start, parameters, monitor, random.split());
    }

    /** The run, or null if the deadline passed first. */
    @Nullable
    Rollout run(Deadline deadline) {
        long periods = Math.max(1, (long) Math.ceil(runSettings.duration() / runSettings.hold() - 1e-6));
        Ending ending = null;
        for (long period = 0; ending == null && period < periods; period++) {
            errors = workspace.plant().flowErrors(state, random);
            if (runSettings.noise() > 0) {
                Arrays.setAll(noise, i -> runSettings.noise() * random.nextDouble(-1, 1));
            }
            double elapsed = period == periods - 1 ? runSettings.duration() : (period + 1) * runSettings.hold();
            ending = runUntil(workspace.startTime() + elapsed, stride > 0 && period % stride == 0, deadline);
        }
        if (deadline.hasPassed()) {
            return null;
        }
        ending = ending == null ? Ending.FINISHED : ending;
        return new Rollout(start, parameters, ending, time, state, jumps, monitor.result(), samples);
    }

    private @Nullable Ending runUntil(double until, boolean recordsFlow, Deadline deadline) {
        double[] inputs = null;
        boolean records = recordsFlow;
        int restarts = 0;
        coasting = workspace.blindTime() > 0 && !sets.contains(Simulator.FLOW_SET, state);
        while (restarts++ < MOST_RESTARTS && !deadline.hasPassed()) {
            double[] comparisons = sets.comparisons(state);
            Ending ending = Vectors.isFinite(state) ? endingAt(comparisons) : Ending.UNDEFINED;
            if (ending != null || jumps >= runSettings.mostJumps()) {
                return ending != null ? ending : Ending.FINISHED;
            }
            boolean waits = jumpsLate && !isBlocked && sets.holds(Simulator.FLOW_SET, comparisons);
            int transition = coasting || waits ? 0 : workspace.jumpAt(comparisons);
            if (transition > 0 && !(justJumped && flowsOffGuard(comparisons))) {
                if (time - lastJump < workspace.blindTime()) {
                    coasting = true;
                    continue;
                }
                if (isZeno()) {
                    return Ending.ZENO;
                }
                jump(transition);
                inputs = null;
                restarts = 0;
                continue;
            }
            if (!coasting && !sets.holds(Simulator.FLOW_SET, comparisons)) {
                return Ending.STUCK;
            }
            if (until - time <= 4 * Math.ulp(until)) {
                time = until;
                return null;
            }
            if (loop != null) {
                inputs = loop.flowInputs(state, time);
            } else if (inputs == null) {
                inputs = choose(Transitions.FLOW);
            }
            if (records) {
                record(Transitions.FLOW, inputs);
                records = false;
            }
            double next = loop == null ? until : loop.nextEvent(until);
            ending = flow(inputs, next);
            if (ending != null) {
                return ending;
            }
            restarts = time == next ? 0 : restarts;
        }
        return Ending.UNDEFINED;
    }

    private @Nullable Ending endingAt(double[] comparisons) {
        if (!sets.holds(Simulator.CLAIMED_SET, comparisons)) {
            return Ending.EXITED;
        }
        if (!sets.holds(Simulator.SAFE_SET, comparisons)) {
            return Ending.UNSAFE;
        }
        return sets.holds(Simulator.STOP_SET, comparisons) ? Ending.STOPPED : null;
    }

    /** Whether a state that a jump left on a thin guard flows off it, which is a solution too, and one that goes on. */
    private boolean flowsOffGuard(double[] comparisons) {
        if (!sets.holds(Simulator.FLOW_SET, comparisons)) {
            return false;
        }
        double[] inputs = loop != null
                ? loop.flowInputs(state, time)
                : workspace
                        .policy()
                        .choose(Transitions.FLOW, state, time, parameters)
                        .inputs();
        return stretch(workspace.plant().clip(Transitions.FLOW, inputs), INSTANT * runSettings.hold())
                        .stop()
                == FlowIntegrator.Stop.CLEAR;
    }

    private boolean isZeno() {
        if (time - burstStart > runSettings.hold() / 10) {
            burstStart = time;
            burst = 0;
        }
        return workspace.problem().flow() != null && ++burst > ZENO_JUMPS;
    }

    private void jump(int transition) {
        state = state.clone();
        sets.snap(state);
        double[] inputs = choose(transition);
        if (stride > 0) {
            record(transition, inputs);
        }
        state = wrapped(workspace.plant().jump(transition, state, time, parameters, inputs, random));
        jumps++;
        justJumped = true;
        isBlocked = false;
        jumpBeforeLast = lastJump;
        lastJump = time;
        monitor(state);
        if (loop != null && workspace.problem().holdsInputs() && Vectors.isFinite(state)) {
            loop.read(state, time);
        }
        if (runSettings.error() == RunSettings.ErrorKind.WORST) {
            errors = workspace.plant().flowErrors(state, random);
        }
    }

    private double[] choose(int transition) {
        if (loop != null) {
            return loop.choose(transition, state, time);
        }
        Policy.Choice choice = workspace.policy().choose(transition, state, time, parameters);
        monitor.count(choice);
        return workspace.plant().clip(transition, choice.inputs());
    }

    private void record(int transition, double[] inputs) {
        if (Vectors.isFinite(inputs) && !repeatsLastSample(transition)) {
            samples.add(new RunSample(time, state, transition, inputs));
        }
    }

    /** A Zeno run ends with the same jump over and over, which would outweigh the other samples. */
    private boolean repeatsLastSample(int transition) {
        RunSample last = samples.isEmpty() ? null : samples.get(samples.size() - 1);
        return last != null
                && last.transition() == transition
                && last.time() == time
                && IntStream.range(0, state.length).allMatch(i -> last.state()[i] == state[i]);
    }

    private FlowIntegrator.Stretch stretch(double[] inputs, double duration) {
        FlowIntegrator.VectorField field =
                (elapsed, at) -> workspace.plant().derivative(at, time + elapsed, parameters, inputs, errors, noise);
        return (coasting ? workspace.coast() : jumpsLate ? workspace.through() : workspace.flow())
                .follow(field, state, duration);
    }

    private @Nullable Ending flow(double[] inputs, double until) {
        FlowIntegrator.Stretch stretch = stretch(inputs, until - time);
        stretch.passed().forEach(monitor::see);
        state = stretch.state();
        time = stretch.elapsed() == until - time ? until : time + stretch.elapsed();
        justJumped = false;
        isBlocked = stretch.stop() == FlowIntegrator.Stop.BLOCKED;
        return switch (stretch.stop()) {
            case CLEAR, GUARD -> null;
            case UNDEFINED -> Ending.UNDEFINED;
            case BLOCKED ->
                wraps(stretch.beyond()) ? null : coasting ? crossTo(stretch.beyond()) : blocked(stretch.beyond());
        };
    }

    /** Moves each periodic state that the flow takes past one end of its range to the other, and says if there is one. */
    private boolean wraps(double[] beyond) {
        if (sets.contains(Simulator.TURN_SET, beyond)) {
            return false;
        }
        double[] before = state;
        double[] inside = wrapped(beyond);
        state = state.clone();
        for (int i = 0; i < state.length; i++) {
            double end = beyond[i] > inside[i] ? domain.high()[i] : domain.low()[i];
            double width = domain.high()[i] - domain.low()[i];
            // Something else may have stopped the flow before the end.
            if (inside[i] != beyond[i] && Math.abs(state[i] - end) <= 1e-8 * width) {
                state[i] = beyond[i] > inside[i] ? domain.low()[i] : domain.high()[i];
            }
        }
        monitor(state);
        return !Arrays.equals(before, state);
    }

    private double[] wrapped(double[] point) {
        double[] inside = point.clone();
        for (int i = 0; i < inside.length; i++) {
            double low = domain.low()[i];
            double high = domain.high()[i];
            if ((point[i] < low || point[i] > high)
                    && workspace
                            .problem()
                            .periodic()
                            .contains(workspace.problem().states().get(i).symbol())) {
                inside[i] -= (high - low) * Math.floor((point[i] - low) / (high - low));
            }
        }
        return inside;
    }

    /** The run ends on the edge that it crosses, which is still inside, so the monitor must see the far side too. */
    private @Nullable Ending crossTo(double[] beyond) {
        monitor(beyond);
        return endingAt(sets.comparisons(beyond));
    }

    private void monitor(double[] reached) {
        if (sets.contains(Simulator.CLAIMED_SET, reached)) {
            monitor.see(reached);
        } else if (Vectors.isFinite(reached)) {
            monitor.exit();
        }
    }

    private @Nullable Ending blocked(double[] beyond) {
        boolean mayFlow = sets.contains(Simulator.FLOW_SET, beyond);
        if (workspace.jumpAt(sets.comparisons(state)) > 0 && !(jumpsLate && mayFlow)) {
            return null;
        }
        if (mayFlow) {
            return crossTo(beyond);
        }
        // Ever shorter flights end in one that is lost in rounding.
        boolean pilingUp = jumpBeforeLast < lastJump && time - jumpBeforeLast < INSTANT * runSettings.hold();
        return pilingUp ? Ending.ZENO : Ending.STUCK;
    }
}
