package org.parapet.search;

import org.jspecify.annotations.Nullable;

/** Runs tasks of one statement, here or on another machine. One thread uses a worker. */
public interface Worker {
    /** See {@link Expander#expand}. */
    @Nullable
    Fragment run(Task task, boolean lost);

    /** A worker on the calling thread. It keeps the last goal's kernel. */
    static Worker local(Catalog catalog, Effort effort) {
        return new Worker() {
            private @Nullable GoalKey goal;
            private @Nullable Expander expander;

            @Override
            public @Nullable Fragment run(Task task, boolean lost) {
                if (expander == null || !task.goal().equals(goal)) {
                    goal = task.goal();
                    expander = new Expander(catalog.statement(), catalog.goal(goal), effort);
                }
                return expander.expand(task, lost);
            }
        };
    }
}
