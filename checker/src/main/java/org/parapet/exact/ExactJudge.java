package org.parapet.exact;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.parapet.certificate.Certificate;
import org.parapet.certificate.Judge;
import org.parapet.certificate.ProofReader.Placed;
import org.parapet.model.Deadline;
import org.parapet.proof.Goal;
import org.parapet.proof.Solver;

/** Judges leaves in arbitrary precision. It rejects only a leaf that is false, never one that it cannot settle. */
public final class ExactJudge implements Judge {
    /** Holds every double, and the square of the smallest. */
    private static final int MOST_BITS = 2_304;

    /** A leaf may fail for lack of bits or of boxes, so each is raised in turn. */
    private static final List<Attempt> ATTEMPTS =
            List.of(new Attempt(80, 256), new Attempt(384, 64), new Attempt(MOST_BITS, 16), new Attempt(128, 20_000));

    private final Solver solver;
    private final Deadline deadline;
    private final Map<Integer, Evaluator> evaluators = new HashMap<>();
    private @Nullable Goal goal;
    private boolean covered;

    private record Attempt(int bits, int boxes) {}

    public ExactJudge(Solver solver, Deadline deadline) {
        this.solver = solver;
        this.deadline = deadline;
    }

    /** Whether the variables' ranges and the witness are confirmed. Throws a rejection if one is certainly wrong. */
    public static boolean confirmsPremises(Certificate certificate) {
        Limits limits = new Limits(new Evaluator(MOST_BITS));
        return limits.areOrdered(certificate.statement().problem())
                && limits.hasWitness(certificate.statement(), certificate.witness());
    }

    @Override
    public List<Placed> judge(List<Placed> leaves) {
        Goal current = leaves.get(0).goal();
        if (!current.equals(goal)) {
            goal = current;
            evaluators.clear();
            covered = new Limits(new Evaluator(MOST_BITS)).areCovered(current, current.root());
        }
        return leaves.stream().filter(leaf -> !covered || !confirms(leaf)).toList();
    }

    private boolean confirms(Placed leaf) {
        boolean[] gaveUp = {false};
        // More bits or boxes do not help a solver that has given up.
        Solver watched = (query, budget, until) -> {
            Solver.Answer answer = solver.solve(query, budget, until);
            gaveUp[0] = answer.status() == Solver.Status.UNKNOWN;
            return answer;
        };
        for (int i = 0; i < ATTEMPTS.size() && !gaveUp[0]; i++) {
            Evaluator evaluator = evaluators.computeIfAbsent(ATTEMPTS.get(i).bits, Evaluator::new);
            if (new LeafProof(leaf, evaluator).succeeds(ATTEMPTS.get(i).boxes, watched, deadline)) {
                return true;
            }
        }
        return false;
    }
}
