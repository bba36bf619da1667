package org.parapet.proof;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.parapet.model.Condition;
import org.parapet.proof.Step.Conflict;

/** A set as "and" and "or" over numbered atoms. It has no negation, so making an atom false never makes it true. */
public record Circuit(int atom, boolean isAll, Circuit[] parts) {
    private static final int NOT_AN_ATOM = -1;

    static Circuit of(Condition set, Map<Condition, Integer> numbers) {
        return new Circuit(
                set instanceof Condition.Atom ? Objects.requireNonNull(numbers.get(set)) : NOT_AN_ATOM,
                set instanceof Condition.All,
                set.parts().stream().map(part -> of(part, numbers)).toArray(Circuit[]::new));
    }

    public boolean isAtom() {
        return atom != NOT_AN_ATOM;
    }

    /** Whether the set could hold, if only the marked atoms can. */
    public boolean mayHold(boolean[] possible) {
        if (isAtom()) {
            return possible[atom];
        }
        for (Circuit part : parts) {
            if (part.mayHold(possible) != isAll) {
                return !isAll;
            }
        }
        return isAll;
    }

    /** At each point, some atom of each conflict is false. So the set is empty if it fails for every such choice. */
    public boolean isExcluded(boolean[] possible, List<Conflict> conflicts) {
        if (!mayHold(possible)) {
            return true;
        }
        if (conflicts.isEmpty()) {
            return false;
        }
        for (int chosen : conflicts.get(0).atoms()) {
            boolean before = possible[chosen];
            possible[chosen] = false;
            boolean excluded = isExcluded(possible, conflicts.subList(1, conflicts.size()));
            possible[chosen] = before;
            if (!excluded) {
                return false;
            }
        }
        return true;
    }
}
