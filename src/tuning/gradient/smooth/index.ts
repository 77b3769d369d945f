import type { Steps } from "../../../../bindings/job";
import type { Problem } from "../../../methods/problems";
import { Vector } from "../../../optimize/vector";
import { aucLoss } from "./auc";
import { type ClassMetric, classLoss } from "./classes";
import { type Sigmoid, type SigmoidName, Sigmoids } from "./sigmoid";
import type { HeldOutTable } from "./table";

/** The metrics that have a smooth stand-in. */
export const SMOOTH_METRICS = ["accuracy", "balancedAccuracy", "f1", "macroF1", "auc", "logLoss", "mse", "mae", "r2"];

export interface Smoothing {
  readonly metric: string;
  readonly sigmoid: SigmoidName;
}

/** `r2` rises as the squared error falls. */
function regressionLoss(table: HeldOutTable, metric: string, scores: Vector): number {
  const errors = Vector.of(table.engine, table.scope, table.targets);
  errors.combine(1, scores, -1, errors);
  if (metric === "mae") scores.view.set(errors.view.map(Math.sign));
  else scores.assign(errors);
  const loss = scores
    .product(scores, table.weights)
    .scale(1 / table.weights.sum())
    .dot(errors);
  if (metric !== "mae") scores.scale(2);
  return loss;
}

/** A smooth function that falls to 0 as the metric improves. Turns each machine's scores into the derivatives by them. */
export function* smoothLoss(
  table: HeldOutTable,
  { metric, sigmoid }: Smoothing,
  problems: readonly Problem[],
  scores: readonly Vector[],
): Steps<number> {
  if (table.weightsByClass.length === 0) return regressionLoss(table, metric, scores[0]);
  const maker = new Sigmoids(table);
  const sigmoids: Sigmoid[] = [];
  for (const [machine, problem] of problems.entries())
    sigmoids.push(yield* maker.of(sigmoid, problem, scores[machine]));
  const odds = sigmoids.map(({ slope, offset }, machine) => table.zeros().affine(slope, scores[machine], offset));
  const loss = yield* metric === "auc"
    ? aucLoss(table, problems, odds)
    : classLoss(table, metric as ClassMetric, problems, odds);
  sigmoids.forEach((own, machine) => {
    own.pullBack(odds[machine]);
    scores[machine].assign(odds[machine]);
  });
  return loss;
}
