import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { Point } from "../../optimize/accelerated-gradient";
import type { DesignMatrix } from "../../optimize/design-matrix";
import type { Bounds } from "../../optimize/stopping";
import { Vector } from "../../optimize/vector";
import { type Certificate, type FitContext, type Solver, defineMethod, defineSolver } from "../definition";
import { type LinearMachine, fitLinearModel } from "../linear/linear-fit";
import { type Resolved, nonNegative, option } from "../options/option";
import { classWeights, multiclass } from "../options/shared";
import { type Problem, entriesOf, labelsOf, twoClassProblems } from "../problems";
import { ClassMoments } from "./class-moments";
import { type CertifiedProblem, type FapgSettings, fapgLimits, type fapgOptions, fapgSolver, minimize } from "./fapg";
import { type Domain, Quadratic } from "./quadratic";
import { leastErrorBias } from "./threshold";

/** A w shorter than this share of μ₊ − μ₋ is taken for 0. */
const VANISHED = 1e-7;

const options = {
  kappa: option(nonNegative, {
    summary: "the cost of the scores' standard deviation; past a value that depends on the data, w is 0",
    default: 0.5,
  }),
  classWeights,
  multiclass: multiclass("ovr"),
};

/** Whether the classes' deviations are measured as one, or each by itself. */
type Spread = "pooled" | "separate";

/** The vectors whose parts are each at most `radius` long. A part is given by 1 on its entries and 0 elsewhere. */
class Balls implements Domain {
  private readonly work: Vector;

  constructor(
    scope: Scope,
    private readonly parts: readonly Vector[],
    private readonly radius: number,
  ) {
    this.work = parts[0].zeros(scope);
  }

  project(u: Vector): void {
    for (const part of this.parts) {
      const length = this.work.product(u, part).norm();
      if (length > this.radius) u.addScaled(-1, this.work).addScaled(this.radius / length, this.work);
    }
  }

  /** The largest u·v over the set. */
  support(v: Vector): number {
    return this.parts.reduce((total, part) => total + this.radius * this.work.product(v, part).norm(), 0);
  }
}

/** The paper's (16) and (17): the shortest w = μ₊ − μ₋ + Bᵀu, for u in the balls. */
class NearestPoint extends Quadratic implements CertifiedProblem {
  /** The weights of the point that was certified last. */
  readonly w: Vector;
  private readonly difference: Vector;
  private readonly deviations: Vector;

  constructor(
    engine: Engine,
    scope: Scope,
    private readonly moments: ClassMoments,
    private readonly balls: Balls,
  ) {
    const { examples, dimension } = moments.design;
    const [direction, deviations] = [Vector.of(engine, scope, dimension), Vector.of(engine, scope, examples)];
    function* subtractProduct(u: Vector, out: Vector): Steps {
      yield* moments.transposeTimes(u, direction);
      yield* moments.times(direction, deviations);
      out.addScaled(-1, deviations);
    }
    super(engine, scope, examples, subtractProduct, balls);
    [this.w, this.difference, this.deviations] = [direction.zeros(scope), direction.zeros(scope), deviations];
  }

  *prepare(): Steps {
    yield* this.moments.meanDifference(this.difference);
    yield* this.moments.times(this.difference, this.start.image);
    this.start.image.scale(-1);
  }

  /** Of the best multiple of the point's w. Along a ray the objective is a parabola, and at 0 it is 0. */
  *certify(point: Point): Steps<Bounds> {
    const { w, difference, deviations, moments } = this;
    yield* moments.transposeTimes(point.x, w);
    const squaredLength = w.addScaled(1, difference).squaredNorm();
    if (squaredLength <= VANISHED ** 2 * difference.squaredNorm() && squaredLength < Infinity) {
      w.fill(0);
      return { objective: 0, lowerBound: 0 };
    }
    yield* moments.times(w, deviations);
    const margin = Math.max(0, w.dot(difference) - this.balls.support(deviations));
    w.scale(margin / squaredLength);
    return { objective: 0 - (margin / squaredLength) * (margin / 2), lowerBound: -squaredLength / 2 };
  }
}

function* solve(
  { engine, data, supervisor }: FitContext,
  settings: Resolved<typeof options> & FapgSettings & { readonly spread: Spread },
  problem: Problem,
  x: DesignMatrix,
  scope: Scope,
): Steps<LinearMachine & Certificate> {
  const [y, weights] = [labelsOf(problem, data), entriesOf(problem, data.weights)];
  const moments = new ClassMoments(engine, scope, x, y, weights);
  const parts =
    settings.spread === "pooled"
      ? [Vector.of(engine, scope, x.examples).fill(1)]
      : moments.sides.map(({ members }) => members);
  const dual = new NearestPoint(engine, scope, moments, new Balls(scope, parts, settings.kappa));
  yield* dual.prepare();
  const monitor = supervisor.monitor(fapgLimits(settings));
  const { point } = yield* minimize({ engine, scope, monitor }, dual, settings);
  const { objective, lowerBound } = yield* dual.certify(point);

  const isZero = lowerBound === 0;
  if (isZero) {
    supervisor.warn(
      `w is 0 for ${problem.title}, so all rows get the same score: along no direction are the means ` +
        `more than kappa = ${settings.kappa} deviations apart. Lower kappa.`,
    );
  } else if (objective === 0) {
    supervisor.warn(
      `w is 0 for ${problem.title}, so all rows get the same score: the fit ended before it found a better one. ` +
        "Let it run longer, or lower kappa.",
    );
  }
  const scores = point.image;
  yield* x.times(dual.w, scores);
  const bias = yield* leastErrorBias(engine, scores.toArray(), y, weights);
  // An optimum of 0 has no relative gap.
  return { weights: dual.w.toArray(), bias, objective, lowerBound: isZero ? null : lowerBound };
}

function fapgWith(spread: Spread): Solver<typeof fapgOptions> {
  return defineSolver(options, {
    ...fapgSolver,
    fit: (context, settings) =>
      fitLinearModel(context, twoClassProblems(context.data, settings.multiclass), false, (...posed) =>
        solve(context, { ...settings, spread }, ...posed),
      ),
  });
}

export const mmFda = defineMethod({
  summary: "Fisher's discriminant with a maximised margin",
  objective: "½‖w‖² − w·(μ₊ − μ₋) + kappa·√(wᵀ(Σ₊ + Σ₋)w); the bias minimises the training error",
  task: "classification",
  options,
  solvers: { fapg: fapgWith("pooled") },
});

export const mmMpm = defineMethod({
  summary: "the minimax probability machine with a maximised margin",
  objective: "½‖w‖² − w·(μ₊ − μ₋) + kappa·(√(wᵀΣ₊w) + √(wᵀΣ₋w)); the bias minimises the training error",
  task: "classification",
  options,
  solvers: { fapg: fapgWith("separate") },
});
