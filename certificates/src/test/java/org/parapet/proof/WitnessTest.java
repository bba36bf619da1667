package org.parapet.proof;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.parapet.proof.Formulas.set;
import static org.parapet.proof.Formulas.statement;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.parapet.model.Rational;
import org.parapet.syntax.Statement;

class WitnessTest {
    private static final String PROBLEM = """
            states: {x: [-2, 2]}
            flow: {set: x >= -0.5, map: {x: -x}}
            safe: x <= 2
            barrier: 1 - x^2
            """;

    @ParameterizedTest
    @CsvSource({
        ", 1, true", ", -0.5, true", ", 1.0000000000000002, false", ", -0.75, false", "x >= 1.5, 1.5, true",
        "x >= 1.5, 0, false", "x > 1.5, 1.5, false", "x >= 1.5, 2.5, false", "1/x >= 0, 0, false", "x > 2, 2, false"
    })
    void itLiesInTheDomainAndTheInitialSetOrElseK(String initial, double x, boolean expected) {
        Statement statement = statement(PROBLEM + (initial == null ? "" : "initial: " + initial));
        assertEquals(expected, new Witness(0, List.of(Rational.of(x))).isValidFor(statement));
    }

    @Test
    void itLiesInTheDataRegion() {
        Statement statement = statement(PROBLEM + "region: {radius: 0.25, ring: 0.25}", new double[1]);
        assertTrue(new Witness(0, List.of(Rational.of(0.25))).isValidFor(statement));
        assertFalse(new Witness(0, List.of(Rational.of(0.75))).isValidFor(statement));
    }

    @Test
    void itNamesAGoalAndAValueForEachAxis() {
        Statement points = statement(PROBLEM + "initial: x == 0.1 or x == pi/6");
        assertEquals(
                List.of(false, true, true, false),
                IntStream.range(-1, 3)
                        .mapToObj(index -> new Witness(index, List.of()).isValidFor(points))
                        .toList());
        assertFalse(new Witness(0, List.of(Rational.ZERO)).isValidFor(points));
        assertFalse(new Witness(0, List.of()).isValidFor(statement(PROBLEM)));
    }

    /** sqrt(0) is exactly zero by intervals, and beyond exact arithmetic. */
    @ParameterizedTest
    @CsvSource({
        "pi > 3, true",
        "pi < 3, false",
        "pi <= pi, true",
        "sqrt(0) >= 0, true",
        "sqrt(0) > 0, false",
        "pi > 3 and x >= 1, x >= 1",
        "sin(pi) >= 0, sin(pi) >= 0",
        "sin(pi) > 0, sin(pi) > 0",
        "log(0) < 1, log(0) < 1",
        "-sqrt(abs(sin(pi))) >= 0, -sqrt(abs(sin(pi))) >= 0"
    })
    void onlyWhatIsCertainIsDecided(String before, String after) {
        assertEquals(set(after), Witness.decided(set(before)));
        assertEquals(after.equals("true"), Witness.certainlyHolds(set(before)));
    }
}
