import { type Steps, together } from "../../../bindings/job";
import { sum } from "../../data/column-statistics";
import { rowWeights } from "../../data/dataset";
import type { Label } from "../../data/labels";
import type { Task } from "../../models/task";
import type { Vector } from "../../optimize/vector";
import { KernelSums } from "./kernel-sums";
import type { FoldJob, FoldMachines, Machine, Sensitivity } from "./losses/machine";
import { type Smoothing, smoothLoss } from "./smooth";
import { HeldOutTable } from "./smooth/table";
import { termsWhere } from "./terms";

/** Most held-out rows are far from the threshold. Those that count for less than this share of the largest are skipped. */
const NEGLIGIBLE_SHARE = 1e-7;

/** By the logarithm of each option, and by the threshold itself. `gradientKey` names the parts of an option. */
export type Gradient = Map<string, number>;

export function gradientKey(option: string, part: Label): string {
  return `${option} ${String(part)}`;
}

export function addTo(gradient: Gradient, key: string, value: number): void {
  gradient.set(key, (gradient.get(key) ?? 0) + value);
}

export interface FoldGradient {
  readonly task: Task;
  /** [held-out point][machine]. */
  readonly machineScores: Float64Array;
  /** Undefined if the held-out rows have no weight. */
  readonly loss: number | undefined;
  readonly gradient: Gradient;
}

function tableOf({ context: { engine, data }, layout, fold, scope }: FoldJob): HeldOutTable {
  const { first, end } = layout.heldOut(fold);
  const length = 2 * Math.ceil((end - first) / 2);
  const [targets, weights] = [new Float64Array(length), new Float64Array(length)];
  const places = new Map(data.classes.map((label, place) => [label, place]));
  for (let point = first; point < end; point++) {
    const label = layout.data.y?.[point] as Label;
    targets[point - first] = places.size ? (places.get(label) ?? -1) : (label as number);
  }
  weights.set(rowWeights(layout.data, layout.rows.length).subarray(first, end));
  return new HeldOutTable(engine, scope, targets, weights, places.size);
}

/** From the derivatives by single points to those by options. */
function gather(job: FoldJob, sensitivities: readonly Sensitivity[], sums: KernelSums): Gradient {
  const { classes, rows, targets: places, x } = job.context.data;
  const { gamma, epsilon = 0, margins = [1, 1] } = job.request.candidates[0].options;
  const classOf = new Int32Array(x.rows);
  if (classes.length) rows.forEach((point, example) => (classOf[point] = places[example]));
  const byClass = (field: "costs" | "targets"): Float64Array => {
    const totals = new Float64Array(Math.max(1, classes.length));
    for (const { [field]: terms } of sensitivities)
      terms?.points.forEach((point, at) => (totals[classOf[point]] += terms.weights[at]));
    return totals;
  };
  const [costs, targets] = [byClass("costs"), byClass("targets")];
  const gradient: Gradient = new Map([
    ["C", sum(costs)],
    ["gamma", sums.byGamma],
    ["epsilon", Number(epsilon) * sum(sensitivities.map((own) => own.epsilon ?? 0))],
  ]);
  classes.forEach((label, place) => addTo(gradient, gradientKey("classWeights", label), costs[place]));
  if (classes.length === 2) {
    gradient.set("threshold", -sum(targets));
    (margins as number[]).forEach((margin, place) =>
      gradient.set(gradientKey("margins", place), (place ? margin : -margin) * targets[place]),
    );
  }
  sums.byFeatureGamma?.forEach((slope, at) => {
    const column = x.columnMap.used[at];
    gradient.set(gradientKey("gamma", column), (gamma as number[])[column] * slope);
  });
  return gradient;
}

/** Scores a fold's held-out points, and differentiates the smoothed metric of those scores by the options. */
export function* foldGradient(job: FoldJob, fit: FoldMachines, smoothing: Smoothing): Steps<FoldGradient> {
  const { context, shared, width } = job;
  const { engine } = context;
  const { task, problems, machines } = fit;
  const heldOut = job.layout.heldOut(job.fold);
  const points = new Int32Array(heldOut.end - heldOut.first).map((_, at) => heldOut.first + at);
  const table = tableOf(job);
  const machineScores = new Float64Array(points.length * machines.length);

  function* score({ support, bias }: Machine, machine: number): Steps<Vector> {
    const [scores, brief] = [table.zeros(), engine.scope()];
    const [members, weights] = [brief.i32(support.points), brief.f64(support.weights)];
    yield* shared.gram.subtractFromRange(heldOut, members, weights, members.length, scores.block);
    brief.release();
    const { view } = scores.affine(-1, scores, bias);
    for (let at = 0; at < points.length; at++) machineScores[at * machines.length + machine] = view[at];
    return scores;
  }
  const scores = yield* together(machines.map(score), width);
  if (table.weights.sum() === 0) return { task, machineScores, loss: undefined, gradient: new Map() };
  const loss = yield* smoothLoss(table, smoothing, problems, scores);

  const sums = new KernelSums(shared.gram, context.data.x, Array.isArray(job.request.candidates[0].options.gamma));
  const least = NEGLIGIBLE_SHARE * scores.reduce((largest, own) => Math.max(largest, own.maxNorm()), 0);
  function* differentiate(machine: Machine, at: number): Steps<Sensitivity> {
    const weights = scores[at].toArray();
    const byScore = termsWhere({ points, weights }, (row) => Math.abs(weights[row]) > least);
    return yield* machine.differentiate(byScore, sums);
  }
  const sensitivities = yield* together(machines.map(differentiate), width);
  return { task, machineScores, loss, gradient: gather(job, sensitivities, sums) };
}
