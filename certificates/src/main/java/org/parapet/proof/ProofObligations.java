package org.parapet.proof;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.parapet.model.Cases;
import org.parapet.model.Condition;
import org.parapet.model.Derivatives;
import org.parapet.model.Dynamics;
import org.parapet.model.Expr;
import org.parapet.model.Graph;
import org.parapet.model.Norm;
import org.parapet.model.ObligationKind;
import org.parapet.model.Op;
import org.parapet.model.Problem;
import org.parapet.model.Variable;
import org.parapet.proof.ProofObligation.Requirement;
import org.parapet.syntax.Statement;

/** The obligations of a statement. Soundness starts here: what is not listed is not proved. */
public final class ProofObligations {
    /** Starts the names of a jump's error variables, which range over the unit ball. */
    public static final String ERROR_PREFIX = "#error.";

    /** The same for the error of a reading. */
    public static final String SENSOR_PREFIX = "#sensor.";

    /** The same for an input that may be any within its limits. */
    public static final String INPUT_PREFIX = "#input.";

    /** Ends the name of a face's obligation that the flow point inward. */
    public static final String INWARD = ", inward";

    /** Each one that a jump moves may triple the comparisons of its landing. */
    private static final int MOST_WRAPPED = 4;

    private static final int MOST_COMPARISONS = 4_096;

    private final Statement statement;
    private final Problem problem;
    private final Expr h;
    private final Condition inside;
    private final @Nullable SampledObligations sampled;

    private ProofObligations(Statement statement) {
        this.statement = statement;
        this.problem = statement.problem();
        this.h = statement.barrier();
        this.inside = statement.inside();
        this.sampled = problem.sampling() == null ? null : new SampledObligations(statement, problem.sampling());
    }

    /** All obligations, in the order of a certificate. */
    public static List<ProofObligation> of(Statement statement) {
        return new ProofObligations(statement).all();
    }

    /** The obligation whose violation is where the witness must lie: the initial set, or K if there is none. */
    public static ProofObligation emptiness(Statement statement) {
        Condition initial = statement.problem().initial();
        Condition set = initial != null
                ? initial
                : Condition.all(statement.withinData(), statement.problem().flowOrJumpSet());
        return aboutStates(
                statement,
                ObligationKind.INITIAL,
                "witness",
                statement.problem().states(),
                set,
                initial != null ? Condition.always() : statement.inside(),
                List.of(new Requirement("the set is empty", "margin", Condition.never())));
    }

    /** The name of a jump's obligation; the index counts from 0. */
    public static String jumpName(Problem problem, int index) {
        return problem.jumps().size() == 1 ? "jump" : "jump " + (index + 1);
    }

    private List<ProofObligation> all() {
        if (problem.flowOrJumpSet().atoms().size() > MOST_COMPARISONS) {
            throw statement.file().document().error("the sets have more than " + MOST_COMPARISONS + " comparisons");
        }
        List<ProofObligation> obligations = new ArrayList<>();
        Condition initial = problem.initial();
        if (initial != null) {
            obligations.add(aboutStates(
                    statement,
                    ObligationKind.INITIAL,
                    "initial",
                    problem.states(),
                    initial,
                    Condition.always(),
                    membership(statement, "an initial state must lie")));
        }
        obligations.add(aboutStates(
                statement,
                ObligationKind.SAFE,
                "safe",
                problem.states(),
                Condition.all(statement.withinData(), problem.flowOrJumpSet()),
                inside,
                List.of(new Requirement("K must lie in the safe set", "margin", problem.safe()))));
        obligations.addAll(BoundaryObligations.of(statement));
        Dynamics flow = problem.flow();
        if (flow != null) {
            boolean isHeld = sampled != null && problem.holdsInputs();
            if (!isHeld || flow.controller() == null) {
                obligations.add(flow(flow, isHeld ? "flow at each instant" : "flow"));
            }
            obligations.addAll(sampled != null && isHeld ? sampled.flow(flow) : List.of());
        }
        for (int i = 0; i < problem.jumps().size(); i++) {
            Dynamics jump = problem.jumps().get(i);
            obligations.add(
                    sampled == null
                            ? jump(jump, jumpName(problem, i))
                            : sampled.jump(jump(sampled.withSensor(jump), jumpName(problem, i))));
        }
        return obligations;
    }

    /**
     * A solution can leave K only through h = 0, so the inequality must hold just outside K as well. It does if q is
     * strictly positive on K, by continuity, or if q or the rate is at least 0 on the whole cell, where α(h) ≤ 0. In
     * those two cases the input must be usable on the whole cell too, since nothing carries over from K.
     * Without an α, a positive rate where h = 0 is enough, by continuity again.
     */
    private ProofObligation flow(Dynamics flow, String name) {
        boolean onEdgeOnly = problem.anyAlpha() && !problem.storesAlpha();
        Condition onEdge = Condition.atLeast(Expr.ZERO, h);
        List<Requirement> requirements = new ArrayList<>();
        List<List<Condition>> violations = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        List<Expr> principal = new ArrayList<>(List.of(h));
        List<Expr> rates = new ArrayList<>();
        for (Side one : sides(flow)) {
            Dynamics side = one.flow;
            Condition where = one.where;
            Expr rate = side.inClosedLoop(rate(statement, side, one.piece));
            Expr q = onEdgeOnly ? rate : rate.plus(problem.alphaOf(h));
            List<Requirement> own = inputRequirements(side);
            Condition badInput = failure(own);
            if (problem.anyAlpha()) {
                own.add(new Requirement(
                        "the rate must not be negative where h = 0",
                        "rate",
                        Condition.any(onEdge.negate(), Condition.atLeast(rate, Expr.ZERO))));
            }
            if (!onEdgeOnly) {
                own.add(new Requirement(
                        "the flow must keep rate + alpha(h) >= 0",
                        "rate + alpha(h)",
                        Condition.atLeast(q, Expr.ZERO),
                        !problem.anyAlpha()));
            }
            own.forEach(part -> requirements.add(part.with(Condition.any(where.negate(), part.holds()))));
            // On K the rate is at most q. Saying so spares a proof the slope of a steep α. Only its sign counts.
            Expr trend = side.inClosedLoop(rate(statement, side, Saturation.innerFormula(one.piece)));
            Condition falls = Condition.all(
                    inside,
                    onEdgeOnly ? onEdge : Condition.above(q, Expr.ZERO).negate(),
                    Condition.above(trend, Expr.ZERO).negate());
            violations.get(0).add(Condition.all(where, Condition.any(falls, Condition.all(inside, badInput))));
            violations
                    .get(1)
                    .add(Condition.all(
                            where, Condition.any(Condition.atLeast(q, Expr.ZERO).negate(), badInput)));
            violations
                    .get(2)
                    .add(Condition.all(
                            where,
                            Condition.any(Condition.atLeast(rate, Expr.ZERO).negate(), badInput)));
            principal.addAll(List.of(q, trend));
            rates.add(rate);
        }
        rates.removeAll(principal);
        principal.addAll(rates);
        return new ProofObligation(
                ObligationKind.FLOW,
                name,
                problem.states(),
                Condition.all(statement.withinData(), flow.set()),
                hidden(problem, List.of()),
                inside,
                flow.freeInputs(),
                requirements,
                violations.stream().map(Condition::any).toList(),
                principal,
                null);
    }

    /** A closed set, with the flow and the piece of h that apply on it. */
    private record Side(Condition where, Dynamics flow, Expr piece) {}

    private List<Side> sides(Dynamics flow) {
        List<Cases.Case> cases = Cases.of(flow.formulas());
        List<Cases.Case> pieces = statement.pieces(Cases.MOST / cases.size());
        List<Side> sides = new ArrayList<>();
        for (Cases.Case one : cases) {
            Dynamics side = flow.withFormulas(one.formulas()).within(one.where());
            pieces.forEach(piece -> sides.add(new Side(
                    Condition.all(side.inClosedLoop(one.where()), piece.where()),
                    side,
                    piece.formulas().get(0))));
        }
        return sides;
    }

    /** The worst rate of a piece of h. At a kink in it, it stands for the rates of all that meet there. */
    static Expr rate(Statement statement, Dynamics flow, Expr piece) {
        return flow.worstRate(Derivatives.gradient(piece, statement.problem().stateSymbols()))
                .onlyWhereDefined(statement.barrier());
    }

    private ProofObligation jump(Dynamics jump, String name) {
        List<Expr> landing = new ArrayList<>(jump.map());
        List<Variable> errors = new ArrayList<>();
        Condition given = inside;
        for (Dynamics.ModelError error : jump.errors()) {
            List<Expr> sizes = new ArrayList<>();
            for (int state : error.states()) {
                // A jump's errors act on different states.
                Variable unit = units(ERROR_PREFIX, problem.states()).get(state);
                errors.add(unit);
                landing.set(state, landing.get(state).plus(error.bound().times(unit.symbol())));
                sizes.add(
                        error.norm() == Norm.TWO
                                ? unit.symbol().pow(2)
                                : unit.symbol().apply(Op.ABS));
            }
            if (error.norm() != Norm.MAX && sizes.size() > 1) {
                given = Condition.all(
                        given, Condition.atLeast(Expr.ONE, sizes.stream().reduce(Expr.ZERO, Expr::plus)));
            }
        }
        landing.replaceAll(jump::inClosedLoop);
        Map<Expr, Expr> after = Graph.pair(problem.stateSymbols(), landing);
        List<Requirement> requirements = inputRequirements(jump);
        requirements.addAll(landsInside(after));
        return ProofObligation.of(
                ObligationKind.JUMP,
                name,
                problem.states(),
                Condition.all(statement.withinData(), jump.set()),
                hidden(problem, errors),
                given,
                jump.freeInputs(),
                requirements,
                List.of(h, Graph.substitute(h, after)),
                landing);
    }

    private List<Requirement> landsInside(Map<Expr, Expr> after) {
        Condition inDomain = Variable.box(problem.boundedStates()).substitute(after);
        List<Requirement> requirements = new ArrayList<>();
        if (problem.mayLeaveDomain() || !problem.periodic().isEmpty()) {
            Expr defined =
                    Graph.lookUp(problem.stateSymbols(), after).stream().reduce(Expr.ZERO, Expr::onlyWhereDefined);
            requirements.add(
                    new Requirement("the jump must be defined", "zero", Condition.atLeast(defined, Expr.ZERO)));
        }
        if (!problem.mayLeaveDomain()) {
            requirements.add(new Requirement("the jump must land in the domain", "margin", inDomain));
        }
        List<Requirement> inK = membership(statement, "the jump must land");
        List<Variable> wrapped = problem.states().stream()
                .filter(state -> problem.periodic().contains(state.symbol())
                        && !state.symbol().equals(after.get(state.symbol()))
                        && !Wrapping.repeats(failure(inK).values(), state))
                .toList();
        if (wrapped.size() > MOST_WRAPPED) {
            throw statement
                    .file()
                    .document()
                    .error("a jump moves more than " + MOST_WRAPPED
                            + " periodic states that the barrier or a set reads otherwise than through sin and cos");
        }
        for (Variable state : wrapped) {
            Condition near = Condition.all(
                    Wrapping.turned(state.limits().conjuncts().get(0), state, 1),
                    Wrapping.turned(state.limits().conjuncts().get(1), state, -1));
            requirements.add(new Requirement(
                    "the jump must land within a turn of the range of " + state.name(),
                    "margin",
                    near.substitute(after),
                    false));
        }
        Condition excuse = problem.mayLeaveDomain() ? inDomain.negate() : Condition.never();
        inK.forEach(part -> requirements.add(part.with(
                Condition.any(excuse, Wrapping.afterWrap(part.holds(), wrapped).substitute(after)))));
        return requirements;
    }

    /** That a state of the domain is in K. */
    static List<Requirement> membership(Statement statement, String subject) {
        return List.of(
                new Requirement(subject + " where h >= 0", "h", statement.inside()),
                new Requirement(
                        subject + " in the flow set or a jump set",
                        "margin",
                        statement.problem().flowOrJumpSet()),
                new Requirement(subject + " in the data region", "margin", statement.withinData()));
    }

    private static List<Requirement> inputRequirements(Dynamics dynamics) {
        List<Requirement> requirements = new ArrayList<>();
        for (Dynamics.ModelError error : dynamics.errors()) {
            Condition notNegative = Condition.atLeast(dynamics.inClosedLoop(error.bound()), Expr.ZERO);
            requirements.add(new Requirement("the error bound must not be negative", "bound", notNegative));
        }
        requirements.addAll(withinLimits(dynamics));
        return requirements;
    }

    static List<Requirement> withinLimits(Dynamics dynamics) {
        List<Requirement> requirements = new ArrayList<>();
        List<Expr> controller = dynamics.controller();
        for (int i = 0; controller != null && i < controller.size(); i++) {
            Variable input = dynamics.inputs().get(i);
            // The first atom asks that the controller be defined, even if its input has no limits.
            Condition usable = Condition.all(
                    Condition.atLeast(Expr.ZERO.onlyWhereDefined(input.symbol()), Expr.ZERO), input.limits());
            requirements.add(new Requirement(
                    "the controller must keep " + input.name() + " within its limits",
                    "margin",
                    usable.substitute(Map.of(input.symbol(), controller.get(i)))));
        }
        return requirements;
    }

    /** For each state, a variable from −1 to 1. */
    static List<Variable> units(String prefix, List<Variable> states) {
        return states.stream()
                .map(state -> new Variable(Expr.variable(prefix + state.name()), Expr.ONE.negate(), Expr.ONE))
                .toList();
    }

    static List<Variable> hidden(Problem problem, List<Variable> errors) {
        return Stream.of(problem.parameters(), List.of(problem.time()), errors)
                .flatMap(List::stream)
                .toList();
    }

    static ProofObligation aboutStates(
            Statement statement,
            ObligationKind kind,
            String name,
            List<Variable> states,
            Condition premise,
            Condition given,
            List<Requirement> requirements) {
        return ProofObligation.of(
                kind,
                name,
                states,
                premise,
                List.of(),
                given,
                List.of(),
                requirements,
                List.of(statement.barrier()),
                Variable.symbols(states));
    }

    static Condition failure(List<Requirement> requirements) {
        return Condition.all(requirements.stream().map(Requirement::holds).toList())
                .negate();
    }
}
