// The finite Newton method on the implicit Lagrangian of the squared hinge loss.
// Fung, "Machine Learning and Data Mining via Mathematical Programming-Based Support Vector Machines", 2003, chapter 6.
//
// The dual is to minimise ½uᵀQu − Σu over u ≥ 0, with Q = D⁻¹ + yyᵀ∘K and D = 2C·weights. For α > ‖Q‖, its solution is
// the unconstrained minimum of L(u) = ½uᵀQu − Σu + (‖(Qu − 1 − αu)₊‖² − ‖Qu − 1‖²)/2α. Vectors here carry the signs y.
import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { LossTerms } from "../../../optimize/loss";
import type { Bounds, StoppingRule } from "../../../optimize/stopping";
import type { Vector } from "../../../optimize/vector";

/** Whole steps nearly always end sooner, but can cycle. After so many without a record, Armijo's rule takes over. */
const PATIENCE = 12;
const SUFFICIENT_SHARE = 1e-4;
const SHORTEST_STEP = 2 ** -50;

/** What the method needs of the Gram matrix K. A machine is a weight for each feature or, with a kernel, each example. */
export interface DualSpace {
  /** At least ‖K‖. */
  readonly trace: number;
  /** The machine that minimises ½‖w‖² + ½Σ curvature·(y − f)², and its scores f. */
  leastSquares(curvatures: Vector, machine: Vector, scores: Vector): Steps;
  /** ‖w‖² of a machine with these scores. */
  squaredNorm(machine: Vector, scores: Vector): number;
  /** βᵀKβ. */
  energy(multipliers: Vector): Steps<number>;
}

/** Multipliers β = y∘u, and what depends on them linearly. */
class Point {
  readonly multipliers: Vector;
  readonly scores: Vector;
  /** y∘(Qu − 1). */
  readonly gradient: Vector;
  readonly machine: Vector;

  /** At u = 0. */
  constructor(scope: Scope, y: Vector, machine: Vector) {
    [this.multipliers, this.scores, this.machine] = [y.zeros(scope), y.zeros(scope), machine.zeros(scope)];
    this.gradient = y.zeros(scope).affine(-1, y, 0);
  }

  moveToward(target: Point, share: number): void {
    for (const part of ["multipliers", "scores", "gradient", "machine"] as const)
      this[part].moveToward(target[part], share);
  }
}

class ImplicitLagrangian {
  private readonly alpha: number;
  private readonly work: readonly Vector[];

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    private readonly space: DualSpace,
    private readonly y: Vector,
    private readonly curvatures: Vector,
  ) {
    this.work = Array.from({ length: 3 }, () => y.zeros(scope));
    this.alpha = 1.1 * (space.trace + this.work[0].fill(1).quotient(this.work[0], curvatures).maxNorm());
  }

  /** Where the step of (6.18) ends: at u = 0 wherever Qu − 1 − αu is positive, and at Qu = 1 elsewhere. */
  *newtonPoint(from: Point, to: Point): Steps {
    const { y, curvatures } = this;
    const [excess, active] = this.work;
    this.excess(from.multipliers, from.gradient, excess);
    this.engine.call.keepWhereZero(active.block, curvatures.block, excess.block, y.length);
    yield* this.space.leastSquares(active, to.machine, to.scores);
    to.multipliers.combine(1, y, -1, to.scores).product(to.multipliers, active);
    to.gradient.quotient(to.multipliers, curvatures).addScaled(1, to.scores).addScaled(-1, y);
  }

  /** The step length of (6.25); 0 if rounding hides every gain. */
  armijo(from: Point, to: Point): number {
    const [multipliers, gradient, h] = this.work;
    h.combine(1, from.gradient, -1, this.excess(from.multipliers, from.gradient, h));
    const slope =
      h.dot(multipliers.combine(1, to.multipliers, -1, from.multipliers)) -
      h.dot(gradient.combine(1, to.gradient, -1, from.gradient)) / this.alpha;
    const start = this.value(from.multipliers, from.gradient);
    for (let length = 1; slope < 0 && length >= SHORTEST_STEP; length /= 2) {
      multipliers.combine(1 - length, from.multipliers, length, to.multipliers);
      gradient.combine(1 - length, from.gradient, length, to.gradient);
      if (this.value(multipliers, gradient) - start <= SUFFICIENT_SHARE * length * slope) return length;
    }
    return 0;
  }

  private excess(multipliers: Vector, gradient: Vector, out: Vector): Vector {
    return out.combine(1, gradient, -this.alpha, multipliers).keepSigns(out, this.y);
  }

  private value(multipliers: Vector, gradient: Vector): number {
    const penalty = this.excess(multipliers, gradient, this.work[2]).squaredNorm() - gradient.squaredNorm();
    return (multipliers.dot(gradient) - multipliers.dot(this.y) + penalty / this.alpha) / 2;
  }
}

/** Algorithm 6.3.1, from u = 0. It leaves the best machine in `best`, which starts as zeros. An iteration is one step. */
export function* finiteNewton(
  problem: { readonly engine: Engine; readonly scope: Scope; readonly terms: LossTerms },
  space: DualSpace,
  best: Vector,
  rule: StoppingRule,
): Steps<Bounds> {
  const { engine, scope, terms } = problem;
  const y = terms.targets;
  const lagrangian = new ImplicitLagrangian(engine, scope, space, y, y.zeros(scope).affine(2, terms.costs, 0));
  const [point, target, slopes] = [new Point(scope, y, best), new Point(scope, y, best), y.zeros(scope)];
  let [objective, lowerBound, fruitless] = [terms.costs.sum(), 0, 0];
  do {
    yield* lagrangian.newtonPoint(point, target);
    const isGuarded = fruitless >= PATIENCE;
    const length = isGuarded ? lagrangian.armijo(point, target) : 1;
    const isMoving = slopes.combine(length, target.multipliers, -length, point.multipliers).l1Norm() > 0;
    if (!isMoving) rule.stall();
    point.moveToward(target, length);

    const value = space.squaredNorm(point.machine, point.scores) / 2 + (yield* terms.total(point.scores, slopes));
    const bound = (yield* terms.reward(slopes, -1)) - (yield* space.energy(slopes)) / 2;
    if (!isGuarded) fruitless = value < objective ? 0 : fruitless + 1;
    if (bound > lowerBound) lowerBound = bound;
    if (value < objective) {
      objective = value;
      best.assign(point.machine);
    }
  } while (rule.continuesAtGap(objective, lowerBound));
  return { objective, lowerBound };
}
