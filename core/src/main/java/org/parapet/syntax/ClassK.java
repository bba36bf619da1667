package org.parapet.syntax;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Rational;

/** Recognises extended class-K functions of one variable by their form. Soundness rests on α(h) ≤ 0 for h ≤ 0. */
final class ClassK {
    private ClassK() {}

    private enum Shape {
        /** Defined everywhere, strictly increasing, and zero at zero. */
        RISING,
        /** Positive away from zero, and never smaller further from zero. */
        BOWL,
        /** A positive constant. */
        POSITIVE,
        UNKNOWN
    }

    static boolean recognises(Expr alpha) {
        Map<Expr, Shape> shapes = new HashMap<>();
        for (Expr node : Graph.nodes(List.of(alpha))) {
            List<Shape> args = Graph.lookUp(node.args(), shapes);
            shapes.put(node, args.contains(Shape.UNKNOWN) ? Shape.UNKNOWN : shape(node, args));
        }
        return shapes.get(alpha) == Shape.RISING;
    }

    private static Shape shape(Expr node, List<Shape> args) {
        long rising = args.stream().filter(Shape.RISING::equals).count();
        Shape withoutRising = args.contains(Shape.BOWL) ? Shape.BOWL : Shape.POSITIVE;
        return switch (node.op()) {
            case VARIABLE -> Shape.RISING;
            case PI -> Shape.POSITIVE;
            case CONSTANT -> node.number().signum() > 0 ? Shape.POSITIVE : Shape.UNKNOWN;
            case ADD, MAX -> rising == 2 ? Shape.RISING : rising == 0 ? withoutRising : Shape.UNKNOWN;
            case MULTIPLY -> rising == 1 ? Shape.RISING : rising == 2 ? Shape.BOWL : withoutRising;
            case TANH, ATAN -> args.get(0);
            case ABS -> rising == 1 ? Shape.BOWL : args.get(0);
            case EXP -> rising == 0 ? withoutRising : Shape.UNKNOWN;
            case POWER -> power(args.get(0), node.number());
            default -> Shape.UNKNOWN;
        };
    }

    private static Shape power(Shape base, Rational exponent) {
        if (base == Shape.POSITIVE || (base == Shape.BOWL && exponent.signum() > 0)) {
            return base;
        }
        if (exponent.signum() > 0 && exponent.isInteger()) {
            return exponent.numerator().testBit(0) ? Shape.RISING : Shape.BOWL;
        }
        return Shape.UNKNOWN;
    }
}
