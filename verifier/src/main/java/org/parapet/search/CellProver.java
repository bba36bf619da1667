package org.parapet.search;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.parapet.affine.Forms;
import org.parapet.affine.Kernel;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.ObligationKind;
import org.parapet.model.Variable;
import org.parapet.proof.Cell;
import org.parapet.proof.Goal;
import org.parapet.proof.LipschitzRule;
import org.parapet.proof.Rule;
import org.parapet.proof.Step;
import org.parapet.proof.TaylorRule;
import org.parapet.syntax.Statement;

/** Tries the Lipschitz and Taylor rules on a batch: chooses inputs, encloses the cells, and closes those it can. */
final class CellProver {
    private static final int THOROUGH_HALVINGS = 7;

    private static final int MOST_LANES = 256;

    /** Limits on one batch: the numbers that its enclosures may take, and the multiplications. */
    private static final long MOST_NUMBERS = 1 << 23;

    private static final long MOST_PRODUCTS = 1 << 29;

    /** The derivatives of a larger goal take longer to build than the Lipschitz rule could save. */
    private static final int MOST_WEIGHTS_DIFFERENTIATED = 2_000;

    /** Deeper cells are many and rarely have the margin that the costlier Lipschitz rule needs. */
    private static final int DEEPEST_LIPSCHITZ = 8;

    /** A larger flow condition takes longer to differentiate again than the Lipschitz rule could save. */
    private static final int MOST_NODES_DIFFERENTIATED = 200;

    /** An input stays neutral if its gain is below this part of its uncertainty. The walker needs fewest cells here. */
    private static final double DOUBT = 0.25;

    /** With fewer, balancing inputs costs as much time as the cells that it saves. */
    private static final int LEAST_STATES_BALANCED = 5;

    private static final Step.Leaf PLAIN = new Step.Leaf(Rule.TAYLOR, 0, List.of());
    private static final Step.Leaf LIPSCHITZ = new Step.Leaf(Rule.LIPSCHITZ, 0, List.of());

    private final Goal goal;
    private final int lanes;
    private final boolean lipschitzOnly;
    private final boolean triesLipschitz;
    private final TaylorRule rule;
    private final Kernel kernel;
    private final ConflictFinder finder;
    private final InputChooser chooser;
    private final boolean choosesByGain;
    private final boolean balances;
    private final @Nullable HeldInputs held;
    private final boolean[] usesInput;
    private final int inputs;
    private @Nullable LipschitzRule lipschitz;
    private long cells;

    CellProver(Statement statement, Goal goal, boolean lipschitzOnly) {
        this.goal = goal;
        this.lipschitzOnly = lipschitzOnly;
        List<Expr> nodes = Graph.nodes(goal.values());
        long weights = nodes.stream().mapToLong(node -> node.args().size()).sum();
        long fitting = Math.min(MOST_NUMBERS / (1 + nodes.size()), MOST_PRODUCTS / (1 + weights))
                / (goal.axes().size() + 6);
        this.lanes = (int) Math.max(1, Math.min(MOST_LANES, fitting));
        this.triesLipschitz = goal.obligation().kind() == ObligationKind.FLOW
                ? nodes.size() <= MOST_NODES_DIFFERENTIATED && weights <= MOST_WEIGHTS_DIFFERENTIATED
                : weights <= MOST_WEIGHTS_DIFFERENTIATED;
        this.inputs = goal.obligation().inputs().size();
        this.chooser = new InputChooser(goal, lanes);
        this.choosesByGain = goal.hidden().isEmpty() && !chooser.gains().isEmpty();
        this.held = HeldInputs.of(statement, goal, chooser);
        this.balances = held == null && choosesByGain && goal.stateAxes() >= LEAST_STATES_BALANCED;
        List<Expr> extras =
                new ArrayList<>(held != null ? held.extras() : choosesByGain ? chooser.gains() : chooser.stateParts());
        if (balances) {
            extras.add(chooser.drift());
        }
        this.rule = new TaylorRule(goal, goal.layout(), extras, lanes);
        this.kernel = rule.kernel();
        this.finder = new ConflictFinder(goal, rule);
        Set<Expr> movable = Graph.dependents(
                goal.values(), Variable.symbols(goal.obligation().inputs()));
        this.usesInput = new boolean[goal.atoms().size()];
        for (int atom = 0; atom < usesInput.length; atom++) {
            usesInput[atom] = movable.contains(goal.atoms().get(atom).value());
        }
    }

    /** The most cells in a batch. It shapes the proof, so it depends on the goal alone and never on the machine. */
    int lanes() {
        return lanes;
    }

    /** How many cells it has enclosed so far. */
    long cells() {
        return cells;
    }

    /** An atom's enclosures from the last batch. */
    Forms forms(int atom) {
        return kernel.output(atom);
    }

    void enclose(List<Cell> batch) {
        cells += batch.size();
        rule.enclose(batch);
    }

    /** Closes the nodes that it can. For each of the others it returns what resisted; for these, null. */
    @Nullable
    DualBound[] assess(List<TreeNode> batch) {
        if (held != null && batch.stream().anyMatch(held::lacksModel)) {
            List<TreeNode> fresh = batch.stream().filter(held::lacksModel).toList();
            encloseUnderChosenInputs(fresh);
            for (int lane = 0; lane < fresh.size(); lane++) {
                held.remember(fresh.get(lane), kernel, lane);
            }
        }
        encloseUnderChosenInputs(batch);
        return close(batch);
    }

    private void encloseUnderChosenInputs(List<TreeNode> batch) {
        int count = batch.size();
        cells += count;
        for (int lane = 0; lane < count; lane++) {
            kernel.setCell(
                    lane, batch.get(lane).cell.low(), batch.get(lane).cell.high());
        }
        kernel.runBeforeInputs(count);
        if (inputs > 0) {
            chooseInputs(batch);
        }
        kernel.runAfterInputs(count);
    }

    private @Nullable DualBound[] close(List<TreeNode> batch) {
        int count = batch.size();
        @Nullable DualBound[] bounds = new DualBound[count];
        List<Integer> easy = new ArrayList<>();
        for (int lane = 0; lane < count; lane++) {
            TreeNode node = batch.get(lane);
            bounds[lane] = close(lane, node);
            if (held != null && bounds[lane] != null && node.cell.input() == null) {
                held.remember(node, kernel, lane);
            }
            boolean shallow = triesLipschitz && node.cell.depth() <= DEEPEST_LIPSCHITZ && PLAIN.equals(node.step);
            if (bounds[lane] == null && (lipschitzOnly || shallow)) {
                easy.add(lane);
            }
        }
        if (!easy.isEmpty()) {
            preferLipschitz(batch, easy, bounds);
        }
        return bounds;
    }

    InputChooser chooser() {
        return chooser;
    }

    /** Whether a leaf holds for a lane of the last batch. */
    boolean closes(int lane, Step.Leaf leaf) {
        return rule.closes(lane, leaf);
    }

    /** Closes the node in a lane of the last batch, if that needs no multipliers. */
    boolean closePlainly(int lane, TreeNode node) {
        return closePlainly(rule.possibleAtoms(lane), node);
    }

    private boolean closePlainly(boolean[] possible, TreeNode node) {
        if (goal.circuit(0).mayHold(possible)) {
            return false;
        }
        for (int atom = 0; atom < possible.length; atom++) {
            possible[atom] |= usesInput[atom];
        }
        node.close(PLAIN, goal.circuit(0).mayHold(possible));
        return true;
    }

    private @Nullable DualBound close(int lane, TreeNode node) {
        boolean[] possible = rule.possibleAtoms(lane);
        if (closePlainly(possible, node)) {
            return null;
        }
        List<Step.Conflict> conflicts = new ArrayList<>(2);
        DualBound dual = finder.find(lane, possible, conflicts);
        if (dual == null) {
            node.close(new Step.Leaf(Rule.TAYLOR, 0, conflicts), true);
        }
        return dual;
    }

    /** The Lipschitz rule is the weaker one, so it is tried only on what the Taylor rule closed. */
    private void preferLipschitz(List<TreeNode> batch, List<Integer> easy, @Nullable DualBound[] bounds) {
        LipschitzRule first = lipschitz != null ? lipschitz : new LipschitzRule(goal, lanes);
        lipschitz = first;
        first.enclose(easy.stream()
                .map(batch::get)
                .map(node -> node.fixesInput ? node.cellWithInput() : node.cell)
                .toList());
        for (int k = 0; k < easy.size(); k++) {
            int lane = easy.get(k);
            if (first.closes(k, LIPSCHITZ)) {
                batch.get(lane).step = LIPSCHITZ;
            } else if (lipschitzOnly) {
                batch.get(lane).step = null;
                bounds[lane] = finder.alone(lane, mostNegativePrincipal(lane));
            }
        }
    }

    private int mostNegativePrincipal(int lane) {
        int best = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int atom = 0; atom < usesInput.length; atom++) {
            double relative = forms(atom).centre(lane) / forms(atom).range(lane).radius();
            if (goal.isPrincipal(atom) && relative < least) {
                least = relative;
                best = atom;
            }
        }
        return best;
    }

    private void chooseInputs(List<TreeNode> batch) {
        int count = batch.size();
        // An unbounded input grows more slowly than the cells shrink, so that its share of the error still vanishes.
        int halvings = batch.get(0).cell.depth() / Math.max(1, goal.stateAxes());
        double reach = Math.scalb(16.0, halvings / 2);
        if (held == null && !choosesByGain && batch.get(0).cell.input() == null) {
            for (int part = 0; part < chooser.stateParts().size(); part++) {
                double[] row = chooser.statePart(part);
                for (int lane = 0; lane < count; lane++) {
                    row[lane] = forms(usesInput.length + part).centre(lane);
                }
            }
            chooser.choose(count, reach, new double[0][], halvings >= THOROUGH_HALVINGS);
        }
        for (int lane = 0; lane < count; lane++) {
            TreeNode node = batch.get(lane);
            double[] input = node.cell.input();
            if (input == null && held != null) {
                input = held.choose(node, reach);
            } else if (input == null) {
                input = new double[inputs];
                for (int k = 0; k < inputs; k++) {
                    input[k] = choosesByGain ? byGain(k, lane, reach) : chooser.chosen(k)[lane];
                }
                if (balances) {
                    balance(input, lane, reach);
                }
                for (int k = 0; k < inputs; k++) {
                    input[k] = chooser.stored(k, input[k]);
                }
            }
            node.input = input;
            for (int k = 0; k < inputs; k++) {
                kernel.setInput(lane, k, goal.input(k, input[k]));
            }
        }
    }

    private void balance(double[] input, int lane, double reach) {
        Forms[] gains = new Forms[inputs];
        double[] low = new double[inputs];
        double[] high = new double[inputs];
        boolean isInDoubt = false;
        for (int k = 0; k < inputs; k++) {
            gains[k] = forms(usesInput.length + k);
            low[k] = chooser.limit(k, false, reach);
            high[k] = chooser.limit(k, true, reach);
            isInDoubt |= gains[k].lower(lane) < 0 && gains[k].upper(lane) > 0;
        }
        if (isInDoubt) {
            BalancedInput.improve(input, forms(usesInput.length + inputs), gains, lane, low, high);
        }
    }

    /** Where the gain's sign is in doubt, a large input adds more error than margin. */
    private double byGain(int input, int lane, double reach) {
        Forms gain = forms(usesInput.length + input);
        double centre = gain.centre(lane);
        return Math.abs(centre) > DOUBT * (gain.upper(lane) - centre)
                ? chooser.limit(input, centre < 0, reach)
                : chooser.neutral(input);
    }
}
