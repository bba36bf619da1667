package org.parapet.search;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.parapet.certificate.Workload;
import org.parapet.proof.Duties;
import org.parapet.proof.Duty;
import org.parapet.proof.Goal;
import org.parapet.syntax.Statement;

/** A statement's duties and goals, each built once. Several threads may use it. */
public final class Catalog {
    private final Statement statement;
    private final List<Duty> duties;
    private final Map<GoalKey, List<Goal>> goals = new ConcurrentHashMap<>();

    public Catalog(Statement statement) {
        this.statement = statement;
        // The checker would refuse a statement that is too large, so the search does not start on one.
        Workload workload = new Workload(statement);
        this.duties = Duties.of(statement);
        duties.forEach(workload::admit);
    }

    public Statement statement() {
        return statement;
    }

    public List<Duty> duties() {
        return duties;
    }

    public List<GoalKey> keys(int duty, boolean exemption) {
        return IntStream.range(0, goals(duty, exemption).size())
                .mapToObj(goal -> new GoalKey(duty, exemption, goal))
                .toList();
    }

    public Goal goal(GoalKey key) {
        return goals(key.duty(), key.exemption()).get(key.goal());
    }

    private List<Goal> goals(int index, boolean exemption) {
        return goals.computeIfAbsent(new GoalKey(index, exemption, 0), unused -> {
            Duty duty = index == GoalKey.EMPTINESS ? Duties.emptiness(statement) : duties.get(index);
            return Goal.of(exemption ? Objects.requireNonNull(duty.exemption()) : duty);
        });
    }
}
