package org.parapet.proof;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.parapet.proof.Formulas.U;
import static org.parapet.proof.Formulas.X;
import static org.parapet.proof.Formulas.Y;
import static org.parapet.proof.Formulas.cell;
import static org.parapet.proof.Formulas.formula;
import static org.parapet.proof.Formulas.goal;
import static org.parapet.proof.Formulas.goalWithInput;
import static org.parapet.proof.Formulas.holds;
import static org.parapet.proof.Formulas.point;
import static org.parapet.proof.Formulas.set;
import static org.parapet.proof.Formulas.variable;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.parapet.model.Condition;
import org.parapet.model.Expr;
import org.parapet.model.Op;
import org.parapet.model.Variable;
import org.parapet.numeric.Estimate;

/** A query must admit every point of the violation in its cell, and should admit little else. */
class SmtQueryTest {
    private static final Variable WIDE = variable("x", "-9", "9");
    private static final double[] WHOLE_NUMBERS =
            IntStream.rangeClosed(-9, 9).asDoubleStream().toArray();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x*y >= 1",
                "x*y > 1",
                "x^3 + y <= -1/3",
                "abs(x) > y",
                "max(x, y) <= 0",
                "x^16 <= 1",
                "(x + 3)^-2 >= 0.25",
                "x*y >= 2 or (x < 0 and -2*y > 1)"
            })
    void anExactQueryIsTheViolationItself(String text) {
        QueryText query = query(Rule.SMT_EXACT, goal(text, X, Y), cell(-2, 1, -1, 2));
        for (int i = 0; i < 25; i++) {
            int x = i / 5 - 2;
            int y = i % 5 - 2;
            boolean expected = x <= 1 && y >= -1 && holds(set(text), point("x=" + x + " y=" + y));
            assertEquals(expected, query.admits(new double[] {x, y}), x + ", " + y);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 1, true", "0, -1, true", "0, 0, true", "0, 2, false", "3, 1, true", "3, 0, false", "-3, -1, true"})
    void aSignAtZeroIsAnyValueBetweenItsSides(double x, int value, boolean expected) {
        Expr sign = WIDE.symbol().apply(Op.SIGN);
        Condition isValue = Condition.all(
                Condition.atLeast(sign, Expr.constant(value)), Condition.atLeast(Expr.constant(value), sign));
        assertEquals(
                expected,
                query(Rule.SMT_EXACT, goal(isValue, WIDE), cell(-9, 9)).admits(new double[] {x}, WHOLE_NUMBERS));
    }

    @ParameterizedTest
    @CsvSource({
        "sqrt(x) >= 2, 4, true",
        "sqrt(x) > 2, 4, false",
        "sqrt(x) <= 1, 4, false",
        "x^(2/3) >= 4, 8, true",
        "x^(2/3) < 4, 8, false",
        "sqrt(x) + sqrt(x + 5) >= 5, 4, true"
    })
    void aRootIsThePositiveOne(String text, double x, boolean expected) {
        assertEquals(
                expected, query(Rule.SMT_EXACT, goal(text, WIDE), cell(1, 9)).admits(new double[] {x}, WHOLE_NUMBERS));
    }

    @Test
    void aNeuronsSumIsExactOnlyOverPolynomials() {
        Expr x = WIDE.symbol();
        Expr inner = Expr.weightedSum(new double[] {0.5, -1}, List.of(x));
        Expr sum = Expr.weightedSum(new double[] {-3, 0.25, 2}, List.of(inner.pow(2), x));
        QueryText query = query(Rule.SMT_EXACT, goal(Condition.atLeast(sum, Expr.ZERO), WIDE), cell(-9, 9));
        for (double at : WHOLE_NUMBERS) {
            assertEquals(-3 * Math.pow(at / 2 - 1, 2) + at / 4 + 2 >= 0, query.admits(new double[] {at}), "at " + at);
        }
        Expr neuron = Expr.weightedSum(
                new double[] {2, 0}, List.of(inner.apply(Op.TANH).times(x)));
        assertFalse(SmtQuery.isWrittenExactly(neuron, true));
        assertFalse(SmtQuery.isWrittenExactly(sum, false));
    }

    @Test
    void aNormIsExact() {
        Condition far = Condition.atLeast(X.symbol().hypot(Expr.constant(4)), Expr.constant(5));
        QueryText query = query(Rule.SMT_EXACT, goal(far, WIDE), cell(-9, 9));
        assertTrue(query.admits(new double[] {-3}, WHOLE_NUMBERS));
        assertFalse(query.admits(new double[] {0}, WHOLE_NUMBERS));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "x + y | true | true",
                "max(x, y) | true | true",
                "2*x | true | true",
                "x*2 | true | true",
                "x*y | true | false",
                "x^16 | true | false",
                "x^(1/16) | true | false",
                "x^17 | false | false",
                "x^-17 | false | false",
                "x^(1/17) | false | false",
                "sin(x) | false | false",
                "pi | false | false"
            })
    void onlyAlgebraicOrLinearPartsAreWrittenExactly(String text, boolean exact, boolean linear) {
        assertEquals(exact, SmtQuery.isWrittenExactly(formula(text), true));
        assertEquals(linear, SmtQuery.isWrittenExactly(formula(text), false));
    }

    /** The slopes of x·π have more bits than the query keeps, and leave almost no slack to hide that in. */
    @ParameterizedTest
    @ValueSource(strings = {"sin(x)", "exp(x - y)", "x*y", "x^2", "1/(x + 3)", "tanh(x*y)", "x*pi", "(x - y)*pi"})
    void aRelaxedPartAdmitsItsTrueValueAndNoFarOne(String text) {
        Goal goal = goal(text + " >= 0/(y + 9) - 99", X, Y);
        Cell cell = cell(0.5, 0.875, -1.25, -1);
        QueryText query = query(Rule.SMT_LINEAR, goal, cell);
        for (int i = 0; i < 9; i++) {
            double[] at = {0.5 + 0.1875 * Math.floorDiv(i, 3), -1.25 + 0.125 * (i % 3)};
            double value = Estimate.at(formula(text), point("x=" + at[0] + " y=" + at[1]));
            double other = 1 / (at[1] + 9);
            assertTrue(query.admits(at, value, other), Arrays.toString(at));
            assertFalse(query.admits(at, value * 1.25, value * 0.75, other), Arrays.toString(at));
        }
    }

    @Test
    void aRelaxedPartStaysInItsRangeEvenOnAnUnboundedCell() {
        Goal goal = goal("sin(x) <= x", variable("x", "0", null));
        QueryText query = query(Rule.SMT_EXACT, goal, goal.root());
        assertTrue(query.admits(new double[] {1e300}, -1));
        assertTrue(query.admits(new double[] {1e300}, 1));
        assertFalse(query.admits(new double[] {1e300}, -1.01, 1.01));
    }

    @Test
    void aRangeThatIsNotRoundIsCutOutwardAndBarely() {
        QueryText query = query(Rule.SMT_LINEAR, goal("x^2 >= x - 1", X), cell(0.3, 1.7));
        assertTrue(query.admits(new double[] {0.3}, 0.3 * 0.3));
        assertFalse(query.admits(new double[] {0.3}, 0.3 * 0.3 - 1e-6));
    }

    /** Cutting such a range underflows, and would move its small end inward to zero. */
    @ParameterizedTest
    @ValueSource(doubles = {-1e-305, 1e-305})
    void aTinyEndOfAHugeRangeIsKept(double end) {
        Goal goal = goal("abs(x*pi) >= x", variable("x", "-1e31", "1e31"));
        Cell cell = end < 0 ? cell(end, 1e30) : cell(-1e30, end);
        assertTrue(query(Rule.SMT_LINEAR, goal, cell).admits(new double[] {end}, end * Math.PI));
    }

    @ParameterizedTest
    @EnumSource(names = {"SMT_EXACT", "SMT_LINEAR"})
    void anAtomThatMayBeUndefinedCountsAsTrue(Rule rule) {
        Goal goal = goal("0/x > 1 and x <= 1.5", X);
        assertTrue(query(rule, goal, cell(-1, 2)).admits(new double[] {0}));
        assertFalse(query(rule, goal, cell(-1, 2)).admits(new double[] {2}));
        assertFalse(query(rule, goal, cell(1, 2)).admits(new double[] {1}, WHOLE_NUMBERS));
    }

    @Test
    void anAxisEndsAtItsExactLimitAndNotAtTheRootCells() {
        Goal goal = goal("x^2 <= 1", variable("x", "0", "0.1"));
        assertTrue(query(Rule.SMT_EXACT, goal, goal.root()).admits(new double[] {Math.nextDown(0.1)}));
        assertFalse(query(Rule.SMT_EXACT, goal, goal.root()).admits(new double[] {0.1}));
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "-Infinity, -1", "Infinity, 3"})
    void aFixedInputHasItsExactValue(double stored, double value) {
        Goal goal = goalWithInput(U, "2*x >= u");
        QueryText query = query(Rule.SMT_EXACT, goal, goal.root().withInput(new double[] {stored}));
        assertTrue(query.admits(new double[] {value / 2}, WHOLE_NUMBERS));
        assertFalse(query.admits(new double[] {value / 2 - 0.5}, WHOLE_NUMBERS));
        assertTrue(query(Rule.SMT_EXACT, goal, goal.root()).admits(new double[] {-2}, 0));
    }

    @Test
    void theLeafChoosesTheViolation() {
        Goal goal = goalWithInput(U, "x >= 1", "x <= -1");
        QueryText query = new QueryText(SmtQuery.of(goal, goal.root(), new Step.Leaf(Rule.SMT_EXACT, 1, List.of())));
        assertTrue(query.admits(new double[] {-1}, 0));
        assertFalse(query.admits(new double[] {1}, 0));
    }

    private static QueryText query(Rule rule, Goal goal, Cell cell) {
        return new QueryText(SmtQuery.of(goal, cell, new Step.Leaf(rule, 0, List.of())));
    }
}
