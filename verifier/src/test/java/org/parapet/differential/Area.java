package org.parapet.differential;

import org.parapet.differential.Term.Kind;

/**
 * A closed set of states.
 *
 * @param margin at least zero exactly on the set
 * @param pinned the state that an equality fixes, or −1. Sampling would never hit such a set by chance.
 * @param pin that state's value, in terms of the others
 */
record Area(String text, Term margin, int pinned, Term pin) {
    static final Area EVERYWHERE = atLeast(Term.ONE, Term.ZERO);
    static final Area NOWHERE = atLeast(Term.ZERO, Term.ONE);

    static Area atLeast(Term left, Term right) {
        return new Area(left + " >= " + right, left.minus(right), -1, Term.ZERO);
    }

    static Area equal(int state, Term value) {
        Term variable = Term.variable(state);
        return new Area(
                variable + " == " + value, variable.minus(value).apply(Kind.ABS).times(-1), state, value);
    }

    /** Keeps this set's equality. */
    Area and(Area other) {
        return new Area("(" + text + " and " + other.text + ")", margin.with(Kind.MIN, other.margin), pinned, pin);
    }

    Area or(Area other) {
        return new Area("(" + text + " or " + other.text + ")", margin.with(Kind.MAX, other.margin), -1, pin);
    }
}
