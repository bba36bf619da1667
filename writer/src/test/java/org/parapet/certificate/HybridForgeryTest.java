package org.parapet.certificate;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.parapet.model.Rational;
import org.parapet.proof.Witness;
import org.parapet.syntax.Statement;

/** Each proof is valid for its own statement, and is then offered for a false one that differs in one place. */
class HybridForgeryTest {
    @TempDir
    Path folder;

    private static Statement statement(String lines) {
        String states = lines.startsWith("states") ? "" : "states: {x: [-2, 2]}\n";
        return Draft.statement("parapet: 1\nsafe: x <= 4\n" + states + lines.replace("; ", "\n"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            flow: {map: {x: 'if(x > 1, -1, if(x < 0, 1, @))'}}; barrier: 1 - x^2                       | -0.25 | 1   | flow
            flow: {map: {x: 'if(x >= 1 and x <= 1, @, -x)'}}; barrier: 1 - x^2                         | -1    | 1   | flow
            flow: {map: {x: -x + @*(1 - sign(x - 1)^2)}}; barrier: 1 - x^2                             | 0.25  | 2   | flow
            flow: [{map: {x: -x}}, {set: x >= 0.9, map: {x: @}}]; barrier: 1 - x^2                     | -1    | 1   | flow
            flow: [{map: {x: -x}}, {set: x >= 0.9, map: {x: -1}, error: {bounds: {x: @}}}]; barrier: 1 - x^2 | 0.5 | 2 | flow
            flow: {map: {x: @ - x}}; barrier: 1 - abs(x)                                               | 0.5   | 1.5 | flow
            flow: {map: {x: -@ - x}}; barrier: min(1 - x, 1 + x)                                       | 0.5   | 1.5 | flow
            flow: {map: {x: @ - x}}; barrier: max(0.5 - abs(x - 0.5), 0.5 - abs(x + 0.25))             | 0.125 | 1.5 | flow
            flow: {map: {x: 20*x*(@ - x^2)}}; alpha: any; barrier: 1 - x^2                             | 0.8   | 1.1 | flow
            flow: {map: {x: 9*x*(@ - x^2)}}; barrier: tanh(20*(1 - x^2))                               | 0.5   | 1.1 | flow
            flow: {map: {x: 9*x*(@ - x^2)}}; barrier: -3*tanh(20*(x^2 - 1))                            | 0.5   | 1.1 | flow
            flow: {map: {x: 9*x*(@ - x^2)}}; barrier: 0.5 - sigmoid(40*tanh(x^2 - 1))                  | 0.5   | 1.1 | flow
            flow: {map: {x: 9*x*(@ - x^2)}}; barrier: {formula: tanh(20*(x^2 - 1)), safe-side: below}  | 0.5   | 1.1 | flow
            flow: {map: {x: 9*x*(0.5 - x^2)}}; barrier: tanh(@*(1 - x^2))                              | 20    | 0.1 | flow
            flow: {map: {x: @ - x}}; barrier: 1 + x                                                    | 1     | 3   | boundary
            flow: {inputs: {u: [0, @]}, map: {x: u - x}}; barrier: 1 + x                               | 1     | 3   | boundary
            jump: {map: {x: 'if(x > 0, 0.5, 0) + if(x < 0, @, 0)'}}; barrier: 1 - x^2                  | 0.25  | 0.75 | jump
            jump: {map: {x: 0}, error: {bounds: {x: @}}}; barrier: 1 - x^2                             | 0.5   | 1.5 | jump
            states: {x: {range: [-2, 2], periodic: true}}; flow: {map: {x: 0.1}}; barrier: @ + x       | 3     | 1   | boundary wrap
            states: {x: {range: [-2, 2], periodic: true}}; jump: {map: {x: @}}; barrier: 1 - x^2       | 4.5   | 2.5 | jump
            states: {x: [-2, 2], m: {values: [a, b]}}; flow: {map: {x: 'if(m == b, @, -1)*x'}}; barrier: 1 - x^2 | -2 | 2 | flow
            states: {x: [-2, 2], m: {values: [a, b, c]}}; jump: {map: {x: 0, m: @}}; barrier: 1 - x^2  | 1     | 0.5 | jump
            """)
    void aProofDoesNotCarryOverToAFalseTwin(String lines, String sound, String broken, String obligation) {
        Statement honest = statement(lines.replace("@", sound));
        Draft draft = Draft.proving(honest);
        draft.witness = witness(honest);
        CheckResult valid = Draft.check(draft.bytes(), folder);
        assertInstanceOf(CheckResult.Valid.class, valid, valid::toString);

        Statement twin = statement(lines.replace("@", broken));
        assertFalse(Draft.check(draft.under(twin).bytes(), folder) instanceof CheckResult.Valid);
        AssertionError stuck = assertThrows(AssertionError.class, () -> Draft.proving(twin));
        assertTrue(stuck.getMessage().startsWith("no proof of " + obligation), stuck::getMessage);
    }

    private static Witness witness(Statement statement) {
        return new Witness(
                List.of(), Collections.nCopies(statement.problem().states().size(), Rational.ZERO));
    }
}
