package org.parapet.search;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.parapet.interval.Interval;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Op;
import org.parapet.model.Rational;
import org.parapet.proof.Cell;
import org.parapet.proof.Goal;
import org.parapet.proof.Rule;
import org.parapet.proof.SmtQuery;
import org.parapet.proof.Solver;
import org.parapet.proof.Step;
import org.parapet.run.Deadline;

/**
 * Decides what to ask Z3, for one task. A cell that is still open when small hints at a zero margin, which usually runs
 * along a whole curve. So its largest ancestors are tried first, and one answer replaces all the cells below.
 */
final class SolverFallback {
    private static final long BUDGET = Solver.LEAF_BUDGET / 25;
    private static final int HIGHEST_DEGREE = 12;

    /** A polynomial in the form of a network has all its terms, with long coefficients. */
    private static final int HIGHEST_FITTED_DEGREE = 4;

    /** A satisfiable query costs one credit. Without credits, a task asks no more. */
    private static final int CREDITS = 128;

    private static final int COST_OF_UNKNOWN = 40;
    private static final int REWARD = 16;

    private final Goal goal;
    private final Solver solver;
    private final Deadline deadline;
    private final Consumer<List<Rational>> candidates;
    private final List<Rule> rules;
    private final Set<List<Object>> asked = new HashSet<>();
    private int credits = CREDITS;

    /** Points from satisfiable queries go to {@code candidates}. */
    SolverFallback(Goal goal, Solver solver, Deadline deadline, Consumer<List<Rational>> candidates) {
        this.goal = goal;
        this.solver = solver;
        this.deadline = deadline;
        this.candidates = candidates;
        List<Expr> algebraic =
                goal.values().stream().filter(SolverFallback::isAlgebraic).toList();
        if (algebraic.size() == goal.values().size()) {
            this.rules = List.of(Rule.SMT_EXACT, Rule.SMT_LINEAR);
        } else {
            boolean curved = Graph.nodes(algebraic).stream()
                    .anyMatch(node -> SmtQuery.isWrittenExactly(node, true) && !SmtQuery.isWrittenExactly(node, false));
            this.rules = curved ? List.of(Rule.SMT_LINEAR, Rule.SMT_EXACT) : List.of(Rule.SMT_LINEAR);
        }
    }

    /** Whether a formula has no neurons and a low degree, counting other functions as variables. */
    private static boolean isAlgebraic(Expr formula) {
        Map<Expr, Double> degrees = new HashMap<>();
        for (Expr node : Graph.nodes(List.of(formula))) {
            List<Double> args = Graph.lookUp(node.args(), degrees);
            double degree = args.stream().mapToDouble(d -> d).max().orElse(node.isNumber() ? 0 : 1);
            if (node.op() == Op.MULTIPLY) {
                degree = args.get(0) + args.get(1);
            } else if (!SmtQuery.isWrittenExactly(node, true)) {
                degree = 1;
            } else if (node.op() == Op.POWER) {
                degree *= Math.abs(node.number().approximate());
            }
            if (degree > HIGHEST_DEGREE
                    || (node.op() == Op.WEIGHTED_SUM
                            && (degree > HIGHEST_FITTED_DEGREE || !SmtQuery.isWrittenExactly(node, true)))) {
                return false;
            }
            degrees.put(node, degree);
        }
        return true;
    }

    /** Tries to close the node or one of its ancestors. */
    boolean close(TreeNode stubborn) {
        List<TreeNode> line = new ArrayList<>();
        for (TreeNode node = stubborn; node != null; node = node.parent) {
            line.add(node);
        }
        Collections.reverse(line);
        for (Rule rule : rules) {
            for (int i = 0; i < line.size(); i = Math.max(i + 1, Math.min(i + i / 2, line.size() - 1))) {
                if (asked.add(List.of(line.get(i), rule)) && ask(line.get(i), rule)) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean ask(TreeNode node, Rule rule) {
        for (int violation = goal.violations().size() - 1; violation >= 0 && credits > 0; violation--) {
            Step.Leaf leaf = new Step.Leaf(rule, violation, List.of());
            Solver.Answer answer =
                    solver.solve(SmtQuery.of(goal, node.cellWithInput(), leaf), BUDGET, deadline.secondsLeft());
            if (answer.status() == Solver.Status.UNSAT) {
                node.close(leaf, true);
                credits = Math.min(CREDITS, credits + REWARD);
                return true;
            }
            credits -= answer.status() == Solver.Status.SAT ? 1 : COST_OF_UNKNOWN;
            if (answer.status() == Solver.Status.SAT && violation == 0) {
                candidates.accept(point(node.cell, answer.model()));
            }
        }
        return false;
    }

    private List<Rational> point(Cell cell, Map<String, Rational> model) {
        return IntStream.range(0, goal.axes().size())
                .mapToObj(axis -> model.getOrDefault(
                        SmtQuery.axisName(axis),
                        Rational.of(new Interval(cell.low()[axis], cell.high()[axis]).middle())))
                .toList();
    }
}
