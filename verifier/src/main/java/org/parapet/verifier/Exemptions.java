package org.parapet.verifier;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.parapet.search.Catalog;
import org.parapet.search.Fragment;
import org.parapet.search.GoalKey;
import org.parapet.search.Task;
import org.parapet.search.Worker;

/** Which faces of the domain need no proof because the flow set ends there. Asked only when a face's proof fails. */
final class Exemptions {
    enum Status {
        EXEMPT,
        NOT_EXEMPT,
        UNKNOWN
    }

    private final Catalog catalog;
    private final Journal journal;
    private final Map<Integer, Status> known = new ConcurrentHashMap<>();

    Exemptions(Catalog catalog, Journal journal) {
        this.catalog = catalog;
        this.journal = journal;
    }

    /** Whether exact arithmetic alone shows the duty to be exempt. */
    boolean isPlain(int duty) {
        return catalog.duties().get(duty).exemption() != null
                && catalog.keys(duty, true).isEmpty();
    }

    boolean isProved(int duty) {
        return known.get(duty) == Status.EXEMPT;
    }

    synchronized Status decide(int duty, Worker worker) {
        Status status = known.get(duty);
        if (status == null) {
            status = catalog.duties().get(duty).exemption() == null ? Status.NOT_EXEMPT : search(duty, worker);
            known.put(duty, status);
        }
        return status;
    }

    private Status search(int duty, Worker worker) {
        Status status = Status.EXEMPT;
        for (GoalKey key : catalog.keys(duty, true)) {
            Fragment fragment = worker.run(Task.root(key, catalog.goal(key)), false);
            if (fragment != null && fragment.counterexample() != null) {
                return Status.NOT_EXEMPT;
            }
            if (fragment != null && fragment.isIntact() && fragment.rest().isEmpty()) {
                journal.put(Assembly.rootName(key), fragment);
            } else {
                status = Status.UNKNOWN;
            }
        }
        return status;
    }
}
