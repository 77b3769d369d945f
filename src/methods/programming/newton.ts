// Minimises a `HingeProblem` by Newton's method on the exterior penalty of its dual,
//   −ε·aims·β + ½‖how far (Xᵀβ, β) lies outside its limits‖².
// For every small enough ε, the excess of Xᵀβ over its limits is exactly ε times optimal weights.
// Fung, "Machine Learning and Data Mining via Mathematical Programming-Based Support Vector Machines", 2003, section 4.3.
import type { Steps } from "../../../bindings/job";
import { NormalEquations } from "../../optimize/normal-equations";
import { Vector } from "../../optimize/vector";
import type { Monitor } from "../supervisor";
import type { Solution } from "./frame";
import type { HingeProblem } from "./hinge-problem";

/** Times the typical cost, if that is below 1. */
const FIRST_EPSILON = 0.01;
const EPSILON_FACTOR = 0.1;
const LEAST_EPSILON_SHARE = 1e-12;
/** ε falls once the margins are near those of the penalty's minimiser: within half the gap, and within this. */
const LOOSEST_MARGIN = 0.05;
const MOST_STEPS_FOR_ONE_EPSILON = 1000;
/** So that a fit that is cut short still has a bound to show. */
const STEPS_PER_BOUND = 20;
/** The δ that makes the Hessian invertible follows the gradient, so that the last steps are Newton's own. */
const DAMPING = 0.003;
const LEAST_DAMPING = 1e-12;
const MOST_SEARCH_STEPS = 30;
const FLAT_ENOUGH = 1e-3;

/** The penalty at one β. Its vectors list the features, then the bias, then the examples. */
class ExteriorPenalty {
  readonly beta: Vector;
  /** The part of the excess that belongs to the weights. */
  readonly scaledWeights: Vector;
  readonly gradient: Vector;
  private readonly point: Vector;
  private readonly excess: Vector;
  private readonly direction: Vector;
  private readonly lower: Vector;
  private readonly upper: Vector;
  private readonly system: NormalEquations;

  constructor(
    private readonly problem: HingeProblem,
    monitor: Monitor,
  ) {
    const { engine, scope, x, y, prices } = problem;
    const long = (): Vector => Vector.of(engine, scope, x.dimension + x.examples);
    [this.point, this.excess, this.direction, this.lower, this.upper] = Array.from({ length: 5 }, long);
    this.beta = this.point.subarray(x.dimension);
    this.scaledWeights = this.excess.subarray(0, x.dimension);
    this.gradient = y.zeros(scope);
    this.lower.subarray(0, x.features).affine(-1, prices, 0);
    this.upper.subarray(0, x.features).assign(prices);
    problem.box().forEach((limits, side) => (side ? this.upper : this.lower).view.set(limits, x.dimension));
    const cure = 'Use solver "highs" or, with a kernel, a smaller share for reduced.';
    this.system = new NormalEquations(engine, scope, x, { cure, rule: monitor });
  }

  /** Works out the excess and the gradient at `beta`. */
  *evaluate(epsilon: number): Steps {
    const { point, excess, gradient } = this;
    const { engine, x, aims } = this.problem;
    yield* x.transposeTimes(this.beta, point);
    engine.call.boxExcess(excess.block, point.block, this.lower.block, this.upper.block, point.length);
    yield* x.times(excess, gradient);
    gradient.addScaled(1, excess.subarray(x.dimension)).addScaled(-epsilon, aims);
  }

  /** Moves `beta` along −(generalised Hessian + damping·I)⁻¹·gradient. */
  *step(epsilon: number, damping: number): Steps {
    const { x, aims } = this.problem;
    const [curvatures, excess] = [this.direction.view, this.excess.view];
    for (let j = 0; j < x.features; j++) curvatures[j] = Number(excess[j] !== 0);
    curvatures[x.features] = 1;
    for (let i = x.dimension; i < excess.length; i++) curvatures[i] = 1 / (damping + Number(excess[i] !== 0));
    const change = this.direction.subarray(x.dimension);
    yield* this.system.factorise(change, this.direction);
    yield* this.system.solveForExamples(change.affine(-1, this.gradient, 0));
    yield* x.transposeTimes(change, this.direction);
    this.beta.addScaled(this.bestLength(epsilon * aims.dot(change)), change);
  }

  /** The slope along `direction` is piecewise linear and rises, so secants soon find its zero. */
  private bestLength(gain: number): number {
    const { point, direction, lower, upper } = this;
    const { call } = this.problem.engine;
    const slopeAt = (length: number): number =>
      call.boxExcessSlope(point.block, direction.block, length, lower.block, upper.block, point.length) - gain;
    const first = slopeAt(0);
    if (!(first < 0)) return 0;
    let [low, lowSlope, high, highSlope] = [0, first, Infinity, 0];
    let length = 1;
    for (let tries = 0; tries < MOST_SEARCH_STEPS; tries++) {
      const slope = slopeAt(length);
      if (Math.abs(slope) <= -FLAT_ENOUGH * first) return length;
      if (slope < 0) [low, lowSlope] = [length, slope];
      else [high, highSlope] = [length, slope];
      const share = Math.min(0.9, Math.max(0.1, lowSlope / (lowSlope - highSlope)));
      length = high === Infinity ? 4 * low : low + share * (high - low);
    }
    return low;
  }
}

/** Minimises the penalty for a falling ε, until the best weights are near the best bound that a β has given. */
export function* exteriorNewton(problem: HingeProblem, monitor: Monitor): Steps<Solution> {
  const { scope, x, y, costs } = problem;
  const penalty = new ExteriorPenalty(problem, monitor);
  const { beta, gradient, scaledWeights } = penalty;
  const [best, weights, pulls] = Array.from({ length: 3 }, () => scaledWeights.zeros(scope));
  const [settled, ahead, feasible] = Array.from({ length: 3 }, () => y.zeros(scope));
  const typicalCost = costs.sum() / costs.length;
  let [objective, lowerBound] = [problem.objectiveAtZero(), 0];
  const firstEpsilon = FIRST_EPSILON * Math.min(1, typicalCost);

  function* raiseBound(guess: Vector): Steps {
    problem.balance(feasible.assign(guess));
    yield* x.transposeTimes(feasible, pulls);
    lowerBound = Math.max(lowerBound, problem.aims.dot(feasible) / problem.overshoot(pulls));
  }

  for (let epsilon = firstEpsilon, steps = 0; ;) {
    yield* penalty.evaluate(epsilon);
    const value = yield* problem.objective(weights.affine(1 / epsilon, scaledWeights, 0));
    if (value < objective) {
      objective = value;
      best.assign(weights);
    }
    const marginError = gradient.maxNorm() / epsilon;
    const gap = (objective - lowerBound) / objective;
    const isSettled = marginError <= Math.min(gap / 2, LOOSEST_MARGIN) || ++steps > MOST_STEPS_FOR_ONE_EPSILON;
    if (isSettled) {
      // The minimiser is piecewise linear in ε. The line through the last two leads to the dual's solution at ε = 0.
      ahead.combine(1, beta, -1, epsilon < firstEpsilon ? settled : beta).scale(EPSILON_FACTOR / (1 - EPSILON_FACTOR));
      settled.assign(beta);
      yield* raiseBound(beta);
      yield* raiseBound(feasible.combine(1, beta, 1, ahead));
    } else if (steps % STEPS_PER_BOUND === 0) yield* raiseBound(beta);
    if (!monitor.continuesAtGap(objective, lowerBound)) break;
    if (!isSettled) {
      yield* penalty.step(epsilon, Math.max(LEAST_DAMPING, Math.min(1, (DAMPING * gradient.maxNorm()) / typicalCost)));
      continue;
    }
    beta.addScaled(1 - EPSILON_FACTOR, ahead);
    [epsilon, steps] = [epsilon * EPSILON_FACTOR, 0];
    if (epsilon < LEAST_EPSILON_SHARE * firstEpsilon) {
      monitor.stall();
      break;
    }
  }
  return { weights: best, objective, lowerBound };
}
