package org.parapet.differential;

import ch.obermuhlner.math.big.BigDecimalMath;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;

/** The oracle's own formulas. They share no code with the product's, so that one fault cannot deceive both. */
record Term(Kind kind, double value, Term... args) {
    /** The variables, by their place in a point. The barrier's value and gradient are worked out once for each state. */
    static final List<String> NAMES =
            List.of("x", "y", "z", "p", "r", "t", "u", "k", "wx", "wy", "wz", "h", "hx", "hy", "hz");

    static final Term ZERO = number(0);
    static final Term ONE = number(1);
    private static final MathContext DIGITS = new MathContext(50);

    enum Kind {
        NUMBER,
        VARIABLE,
        PLUS,
        TIMES,
        OVER,
        MIN,
        MAX,
        ABS,
        SQRT,
        LOG,
        EXP,
        SIN,
        COS,
        ATAN,
        TANH,
        SIGMOID,
        SOFTPLUS
    }

    /** The nearest number with six decimals. */
    static Term number(double value) {
        return new Term(Kind.NUMBER, decimal(value).doubleValue());
    }

    static BigDecimal decimal(double number) {
        return BigDecimal.valueOf(number).setScale(6, RoundingMode.HALF_EVEN).stripTrailingZeros();
    }

    static Term variable(int place) {
        return new Term(Kind.VARIABLE, place);
    }

    Term plus(Term other) {
        return isZero() ? other : other.isZero() ? this : new Term(Kind.PLUS, 0, this, other);
    }

    Term plus(double amount) {
        return plus(number(amount));
    }

    Term minus(Term other) {
        return plus(other.times(-1));
    }

    Term times(Term other) {
        return new Term(Kind.TIMES, 0, this, other);
    }

    Term times(double factor) {
        return number(factor).times(this);
    }

    Term square() {
        return times(this);
    }

    Term with(Kind operation, Term other) {
        return new Term(operation, 0, this, other);
    }

    Term apply(Kind function) {
        return new Term(function, 0, this);
    }

    private boolean isZero() {
        return kind == Kind.NUMBER && value == 0;
    }

    /** Puts each term in place of the variable at its index, all at once. */
    Term substitute(Term[] terms) {
        if (kind == Kind.VARIABLE) {
            return value < terms.length ? terms[(int) value] : this;
        }
        Term[] replaced = args.clone();
        for (int i = 0; i < args.length; i++) {
            replaced[i] = args[i].substitute(terms);
        }
        return new Term(kind, value, replaced);
    }

    boolean uses(int place) {
        boolean used = kind == Kind.VARIABLE && value == place;
        for (Term arg : args) {
            used |= arg.uses(place);
        }
        return used;
    }

    Term derivative(int place) {
        if (!uses(place) || kind == Kind.VARIABLE) {
            return uses(place) ? ONE : ZERO;
        }
        Term a = args[0];
        Term slope = a.derivative(place);
        return switch (kind) {
            case PLUS -> slope.plus(args[1].derivative(place));
            case TIMES -> (slope.isZero() ? ZERO : slope.times(args[1])).plus(a.times(args[1].derivative(place)));
            case EXP -> slope.times(this);
            case SIN -> slope.times(a.apply(Kind.COS));
            case COS -> slope.times(a.apply(Kind.SIN)).times(-1);
            case ATAN -> slope.with(Kind.OVER, a.square().plus(1));
            case TANH -> slope.times(ONE.minus(square()));
            case SIGMOID -> slope.times(this).times(ONE.minus(this));
            case SOFTPLUS -> slope.times(a.apply(Kind.SIGMOID));
            default -> throw new IllegalArgumentException("no barrier uses " + kind);
        };
    }

    /** NaN where it is undefined. */
    double at(double[] point) {
        if (args.length == 0) {
            return kind == Kind.NUMBER ? value : point[(int) value];
        }
        double a = args[0].at(point);
        double b = args.length == 1 || isSquare() ? a : args[1].at(point);
        return switch (kind) {
            case PLUS -> a + b;
            case TIMES -> a * b;
            case OVER -> b == 0 ? Double.NaN : a / b;
            case MIN -> Math.min(a, b);
            case MAX -> Math.max(a, b);
            case ABS -> Math.abs(a);
            case SQRT -> Math.sqrt(a);
            case LOG -> a > 0 ? Math.log(a) : Double.NaN;
            case EXP -> Math.exp(a);
            case SIN -> Math.sin(a);
            case COS -> Math.cos(a);
            case ATAN -> Math.atan(a);
            case TANH -> 1 - 2 / (1 + Math.exp(2 * a));
            case SIGMOID -> 1 / (1 + Math.exp(-a));
            case SOFTPLUS -> Math.log(1 + Math.exp(a));
            case NUMBER, VARIABLE -> throw new AssertionError(kind);
        };
    }

    /** To 50 digits. Throws {@link ArithmeticException} where it is undefined. */
    BigDecimal at(BigDecimal[] point) {
        if (args.length == 0) {
            return kind == Kind.NUMBER ? decimal(value) : point[(int) value];
        }
        BigDecimal a = args[0].at(point);
        BigDecimal b = args.length == 1 || isSquare() ? a : args[1].at(point);
        return switch (kind) {
            case PLUS -> a.add(b, DIGITS);
            case TIMES -> a.multiply(b, DIGITS);
            case OVER -> a.divide(b, DIGITS);
            case MIN -> a.min(b);
            case MAX -> a.max(b);
            case ABS -> a.abs();
            case SQRT -> a.sqrt(DIGITS);
            case LOG -> BigDecimalMath.log(a, DIGITS);
            case EXP -> BigDecimalMath.exp(a, DIGITS);
            case SIN -> BigDecimalMath.sin(a, DIGITS);
            case COS -> BigDecimalMath.cos(a, DIGITS);
            case ATAN -> BigDecimalMath.atan(a, DIGITS);
            case TANH -> BigDecimal.ONE.subtract(BigDecimal.valueOf(2).divide(onePlusExp(a.add(a)), DIGITS));
            case SIGMOID -> BigDecimal.ONE.divide(onePlusExp(a.negate()), DIGITS);
            case SOFTPLUS -> BigDecimalMath.log(onePlusExp(a), DIGITS);
            case NUMBER, VARIABLE -> throw new AssertionError(kind);
        };
    }

    private static BigDecimal onePlusExp(BigDecimal a) {
        return BigDecimal.ONE.add(BigDecimalMath.exp(a, DIGITS), DIGITS);
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isSquare() {
        return kind == Kind.TIMES && args[0] == args[1];
    }

    /** As a problem file spells it. */
    @Override
    public String toString() {
        String name = kind.name().toLowerCase(Locale.ROOT);
        return switch (kind) {
            case NUMBER -> (value < 0 ? "(%s)" : "%s").formatted(decimal(value).toPlainString());
            case VARIABLE -> NAMES.get((int) value);
            case PLUS -> "(" + args[0] + " + " + args[1] + ")";
            case TIMES -> isSquare() ? "(" + args[0] + ")^2" : args[0] + "*" + args[1];
            case OVER -> "(" + args[0] + "/(" + args[1] + "))";
            case MIN, MAX -> name + "(" + args[0] + ", " + args[1] + ")";
            default -> name + "(" + args[0] + ")";
        };
    }
}
