package org.parapet.fitting;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class SolversTest {
    private static RealMatrix matrix(double a, double b, double c, double d) {
        return MatrixUtils.createRealMatrix(new double[][] {{a, b}, {c, d}});
    }

    @Test
    void riccatiGivesTheDoubleIntegratorsKnownSolution() {
        RealMatrix p = Riccati.solve(matrix(0, 1, 0, 0), matrix(0, 0, 0, 1), matrix(1, 0, 0, 1));
        assertEquals(0, p.subtract(matrix(Math.sqrt(3), 1, 1, Math.sqrt(3))).getNorm(), 1e-9);
    }

    @Test
    void riccatiHasNoSolutionForAnUnstableStateWithoutAnInput() {
        assertNull(Riccati.solve(matrix(1, 0, 0, -1), matrix(0, 0, 0, 1), matrix(1, 0, 0, 1)));
    }

    /** The rows nearly contradict each other, so the way to the solution is long and flat. */
    @Test
    void theHingeProgramFindsTheShortestSolution() {
        HingeProgram program = new HingeProgram(new double[] {1, 1});
        program.add(new double[] {1, 1e-4}, 1);
        program.add(new double[] {-1, 1e-4}, 1);
        program.add(new double[] {0, 1}, 1);
        assertArrayEquals(new double[] {0, 1e4}, program.solve(new double[2], 1e-13), 0.1);
    }
}
