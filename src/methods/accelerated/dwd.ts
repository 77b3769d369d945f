import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { DesignMatrix } from "../../optimize/design-matrix";
import { Vector } from "../../optimize/vector";
import { type Certificate, type FitContext, defineMethod, defineSolver } from "../definition";
import { type LinearMachine, fitLinearModel } from "../linear/linear-fit";
import { type Resolved, option, positive } from "../options/option";
import { classWeights, multiclass } from "../options/shared";
import { type Problem, entriesOf, labelsOf, twoClassProblems } from "../problems";
import { type FapgSettings, fapgLimits, fapgSolver, minimize } from "./fapg";
import { type Coordinates, Primal, type Risk, type Site } from "./primal";

/** The default knee, as a share of the distance between rows. At a tenth, wide data is fitted too loosely. */
const KNEE_SHARE = 0.03;
/** A variance below this share of the mean square is rounding. */
const LEAST_VARIANCE_SHARE = 1e-14;

const options = {
  nu: option(positive, {
    summary: "margins below t = √(rows·nu) cost linearly, and larger ones cost their inverse",
    default: undefined,
    defaultText: "what makes t 3% of the root mean square distance between rows",
  }),
  classWeights,
  multiclass: multiclass("ovr"),
};

/** Σ weights·ℓ(y·f), where ℓ(z) is 1/z from the knee up and its tangent below. */
class InverseMargins implements Risk {
  readonly curvatures: Vector;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    private readonly y: Vector,
    private readonly weights: Vector,
    private readonly knee: number,
  ) {
    this.curvatures = weights.zeros(scope).affine(2 / (knee ** 2 * knee), weights, 0);
  }

  total(scores: Vector, slopes: Vector): Steps<number> {
    const { engine, y, weights, knee } = this;
    return engine.run("sumInverseMargins", scores.block, y.block, weights.block, y.length, knee, slopes.block);
  }

  reward(multipliers: Vector): Steps<number> {
    return this.engine.run("sumInverseMarginRewards", multipliers.block, this.weights.block, multipliers.length);
  }
}

/**
 * The paper's (8), over ‖w‖ ≤ 1. Its loss is smooth, while its dual (15) has no gradient where a multiplier is 0,
 * so the steps are taken here and the dual gives the bound.
 */
class DistanceWeighted extends Primal {
  constructor(
    site: Site,
    private readonly margins: InverseMargins,
    coordinates: Coordinates,
  ) {
    super(site, margins, coordinates);
  }

  prox(x: Vector): void {
    const w = x.subarray(0, this.penalised);
    w.scale(1 / Math.max(1, w.norm()));
  }

  penalty(): number {
    return 0;
  }

  protected *dualObjective(multipliers: Vector, pulls: Vector): Steps<number> {
    return (yield* this.margins.reward(multipliers)) - pulls.subarray(0, this.penalised).norm();
  }
}

function* solve(
  { engine, data, supervisor }: FitContext,
  settings: Resolved<typeof options> & FapgSettings,
  problem: Problem,
  x: DesignMatrix,
  scope: Scope,
): Steps<LinearMachine & Certificate> {
  const y = Vector.of(engine, scope, labelsOf(problem, data));
  const weights = Vector.of(engine, scope, entriesOf(problem, data.weights));
  const features = new DesignMatrix(engine, scope, x.storage, x.rows, false);
  const centre = Vector.of(engine, scope, x.features);
  yield* features.transposeTimes(weights, centre);
  centre.scale(1 / weights.sum());
  const meanSquare = (yield* features.squaredNorms(scope)).dot(weights) / weights.sum();
  const spread = meanSquare - centre.squaredNorm();
  const variance = spread > LEAST_VARIANCE_SHARE * meanSquare ? spread : 1;
  const knee = settings.nu ? Math.sqrt(weights.sum() * settings.nu) : KNEE_SHARE * Math.sqrt(2 * variance);

  // The ball keeps the weights to one scale. The bias gets that of a strong direction of the data.
  const scales = Vector.of(engine, scope, x.dimension).fill(1);
  scales.view[x.features] = Math.sqrt(variance / Math.sqrt(Math.max(1, x.features)));
  const margins = new InverseMargins(engine, scope, y, weights, knee);
  const primal = new DistanceWeighted({ engine, scope, x, products: x }, margins, {
    scales,
    centre,
    hasFreeBias: true,
  });
  const monitor = supervisor.monitor(fapgLimits(settings));
  const { point, objective, lowerBound } = yield* minimize({ engine, scope, monitor }, primal, settings);

  const machine = primal.machineAt(point);
  const scores = point.image.view;
  if (machine.weights.subarray(0, x.features).every((weight) => weight === 0)) {
    supervisor.warn(`w is 0 for ${problem.title}: no direction tells them apart. Give features in which they differ.`);
  } else if (scores.every((score) => score > 0 === scores[0] > 0)) {
    supervisor.warn(
      `The machine for ${problem.title} puts every row on one side. Lower nu, or set classWeights to "balanced".`,
    );
  }
  return { ...machine, objective, lowerBound };
}

export const dwd = defineMethod({
  summary: "distance weighted discrimination, in which every row pushes on the plane",
  objective: "Σ ℓ(y·f) with ‖w‖ ≤ 1 and a free bias; ℓ(z) is 1/z from t = √(n·nu) up, and (2t − z)/t² below",
  task: "classification",
  options,
  solvers: {
    fapg: defineSolver(options, {
      ...fapgSolver,
      fit: (context, settings) =>
        fitLinearModel(context, twoClassProblems(context.data, settings.multiclass), true, (...posed) =>
          solve(context, settings, ...posed),
        ),
    }),
  },
});
