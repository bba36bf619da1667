package org.parapet.fitting;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.parapet.learning.ScaledDomain;
import org.parapet.learning.TrainingSets;
import org.parapet.model.Network;
import org.parapet.model.Problem;
import org.parapet.numeric.Slope;
import org.parapet.numeric.Tape;
import org.parapet.numeric.Vectors;
import org.parapet.syntax.ProblemFile;

class ChebyshevBasisTest {
    private static final ProblemFile FILE = ProblemFile.parse(
            "parapet: 1\nstates: {x: [-1, 3], m: [0, 2], y: [100, 900]}\nflow: {map: {x: 0, m: 0, y: 0}}\nsafe: x <= 2",
            "test",
            (role, reference) -> {
                throw new AssertionError(role);
            });

    @ParameterizedTest
    @CsvSource({"1, false", "2, false", "5, false", "9, false", "6, true"})
    void theWrittenNetworkHasThePolynomialsValuesAndSlopes(int degree, boolean isFocused) {
        Problem problem = FILE.problem();
        ScaledDomain domain = TrainingSets.of(problem).domain();
        int[] modes = {0, 3, 0};
        Coordinates coordinates = isFocused
                ? Coordinates.around(List.of(new double[] {0, 1, 300}, new double[] {2, 1, 700}), domain)
                : Coordinates.over(domain);
        ChebyshevBasis basis = new ChebyshevBasis(coordinates, modes, degree);
        assertEquals(ChebyshevBasis.size(modes, degree), basis.size(), 1e-9);
        SplittableRandom random = new SplittableRandom(degree);
        ChebyshevSum h =
                new ChebyshevSum(basis, random.doubles(basis.size(), -1, 1).toArray());
        LayerGraph graph = new LayerGraph(3);
        Network network = graph.barrier(basis.write(h.coefficients(), graph), FILE.barrier());
        Tape written = Slope.of(network.apply(problem.stateSymbols()).get(0), problem.stateSymbols());
        for (int trial = 0; trial < 20; trial++) {
            double[] state = domain.uniform(random);
            double[] velocity = random.doubles(3, -1, 1).toArray();
            double[] gradient = new double[3];
            double value = h.at(state, gradient);
            assertArrayEquals(written.at(state), Vectors.join(gradient, new double[] {value}), 1e-9);
            assertEquals(
                    2 * value + 3 * Vectors.dot(gradient, velocity),
                    Vectors.dot(basis.rates(state, 2, velocity, 3), h.coefficients()),
                    1e-9);
        }
    }
}
