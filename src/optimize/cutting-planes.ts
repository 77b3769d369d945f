import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { LineSearch, RiskLine } from "./line-search";
import { type Metric, PlaneModel, euclidean } from "./plane-model";
import type { PlaneSlopes } from "./plane-slopes";
import type { Bounds, StoppingRule } from "./stopping";
import type { Vector } from "./vector";

/** How far from the best point towards the model's minimiser the next plane is taken. */
const CUT_OFFSET = 0.1;
/** The reduced problem is solved to this share of the gap that is left. */
const REDUCED_ACCURACY = 0.1;

/** A convex function that is never negative: C·Σ loss. */
export interface Risk {
  /** The risk at a point. It writes a subgradient into `slope`. */
  cut(point: Vector, slope: Vector): Steps<number>;
}

/** A risk that is cheap to value along a line, once it has the scores of two of its points. */
export interface SearchableRisk<Line extends RiskLine = RiskLine> extends Risk {
  /** The inner product of points, and of subgradients, if it is not the usual one. */
  readonly metric?: Metric;
  /** After a step of this length: a share of the way on to the minimiser that the next plane should stay within. */
  cutOffset?(step: number): number;
  /** The line start + step·direction. The first starts at 0, and each later one where the last advanced to. */
  along(start: Vector, direction: Vector): Steps<Line>;
}

/**
 * Minimises ½‖w‖² + risk(w), with a plane at each minimiser of the model. `best` starts as 0 and ends as the result.
 * Joachims, "Training Linear SVMs in Linear Time", 2006.
 */
export function* cuttingPlanes(
  engine: Engine,
  scope: Scope,
  risk: Risk,
  best: Vector,
  rule: StoppingRule,
  slopes?: PlaneSlopes,
): Steps<Bounds> {
  const planes = new PlaneModel(engine, scope, best.length, euclidean, slopes);
  const [point, slope] = [best.zeros(scope), best.zeros(scope)];
  let value = yield* risk.cut(point, slope);
  let [objective, lowerBound] = [value, 0];
  do {
    yield* planes.add(slope, value - slope.dot(point));
    lowerBound = Math.max(lowerBound, yield* planes.minimise(point, REDUCED_ACCURACY * (objective - lowerBound)));
    value = yield* risk.cut(point, slope);
    const reached = point.squaredNorm() / 2 + value;
    if (reached < objective) best.assign(point);
    objective = Math.min(objective, reached);
  } while (rule.continuesAtGap(objective, lowerBound));
  return { objective, lowerBound };
}

/**
 * The same, with a search from the best point towards each minimiser.
 * Franc and Sonnenburg, "Optimized Cutting Plane Algorithm for Support Vector Machines", 2008.
 */
export function* optimizedCuttingPlanes<Line extends RiskLine>(
  engine: Engine,
  scope: Scope,
  risk: SearchableRisk<Line>,
  search: LineSearch<Line>,
  best: Vector,
  rule: StoppingRule,
): Steps<Bounds> {
  const { metric = euclidean } = risk;
  const dot = (a: Vector, b: Vector): number => a.dot(metric(b));
  const planes = new PlaneModel(engine, scope, best.length, metric);
  // An inexact search may step uphill, so the point that it moves is not always the best one.
  const [point, direction, slope] = [best.zeros(scope), best.zeros(scope), best.zeros(scope)];
  let objective = yield* risk.cut(point, slope);
  let [offset, lowerBound] = [objective, 0];
  do {
    yield* planes.add(slope, offset);
    lowerBound = Math.max(lowerBound, yield* planes.minimise(direction, REDUCED_ACCURACY * (objective - lowerBound)));
    const line = yield* risk.along(point, direction.addScaled(-1, point));
    const step = yield* search(line, { curvature: dot(direction, direction), slope: dot(point, direction) });
    // Cutting near the best point, not at the minimiser, keeps the planes useful.
    const cutStep = step + Math.min(CUT_OFFSET, risk.cutOffset?.(step) ?? 1) * (1 - step);
    offset = (yield* line.cut(cutStep, slope)) - dot(slope, point) - cutStep * dot(slope, direction);
    const reached = (yield* line.valueAt(step)) + dot(point.addScaled(step, direction), point) / 2;
    line.advance(step);
    if (reached < objective) best.assign(point);
    objective = Math.min(objective, reached);
  } while (rule.continuesAtGap(objective, lowerBound));
  return { objective, lowerBound };
}
