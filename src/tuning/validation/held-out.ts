import type { Dataset } from "../../data/dataset";
import { type Label, compareLabels } from "../../data/labels";
import { pick } from "../../data/take-rows";
import { probabilitiesFrom } from "../../models/calibration";
import type { Model } from "../../models/load";
import type { Report } from "../../models/report";
import { type Task, scoreCount, scoresAsLists } from "../../models/task";
import { type Evaluation, Measurement } from "../metrics/measure";

/** What a model made of rows that it was not fitted to, and how its fit ended. */
export interface HeldOut
  extends Pick<Model, "task" | "options" | "hasProbabilities">, Pick<Report, "converged" | "iterations" | "warnings"> {
  /** Ascending. */
  readonly rows: Int32Array;
  /** `scoreCount` for each row. */
  readonly scores: Float64Array;
  readonly predictions: readonly Label[];
}

/** The score of a class that a fold's model never saw. It is below any other, and survives JSON. */
const UNSEEN_CLASS_SCORE = -Number.MAX_VALUE;

function classesOf(task: Task): readonly Label[] {
  return "classes" in task ? task.classes : [];
}

export function measureHeldOut({ y, weights, groups }: Dataset<unknown>, heldOut: HeldOut, topK?: number): Evaluation {
  const { rows, task, options, hasProbabilities, scores, predictions } = heldOut;
  const judge = {
    task,
    options,
    hasProbabilities,
    classes: classesOf(task),
    decide: () => predictions as Label[],
    probabilities: () => probabilitiesFrom(scoresAsLists(task, scores)),
  };
  const own = { y: y && pick(y, rows), weights: weights && pick(weights, rows), groups: groups && pick(groups, rows) };
  return new Measurement(judge as unknown as Model, topK).add({ x: undefined, ...own }, scores).evaluation();
}

/** The task that has the classes of all the folds: a rare class may be missing from some. */
function jointTask(folds: readonly HeldOut[]): Task {
  const { task } = folds[0];
  const classes = [...new Set(folds.flatMap((fold) => classesOf(fold.task)))].sort(compareLabels);
  return "classes" in task ? { ...task, classes } : task;
}

/** A fold's scores, with a place for each class of `task`. */
function widened({ task: own, scores, rows }: HeldOut, task: Task): Float64Array {
  const [classes, width] = [classesOf(task), scoreCount(task)];
  if (classesOf(own).length === classes.length) return scores;
  const places = classesOf(own).map((label) => classes.indexOf(label));
  const wide = new Float64Array(rows.length * width).fill(UNSEEN_CLASS_SCORE);
  scoresAsLists(own, scores).forEach((score, row) => {
    (typeof score === "number" ? [0, score] : score).forEach((value, at) => (wide[row * width + places[at]] = value));
  });
  return wide;
}

/** The folds as if one model had predicted them all. */
export function pooled(folds: readonly HeldOut[]): HeldOut {
  const task = jointTask(folds);
  const width = scoreCount(task);
  const rows = Int32Array.from(folds.flatMap((fold) => Array.from(fold.rows))).sort();
  const places = new Int32Array(rows[rows.length - 1] + 1);
  rows.forEach((row, place) => (places[row] = place));
  const [scores, predictions] = [new Float64Array(rows.length * width), new Array<Label>(rows.length)];
  for (const fold of folds) {
    const own = widened(fold, task);
    fold.rows.forEach((row, at) => {
      scores.set(own.subarray(at * width, (at + 1) * width), places[row] * width);
      predictions[places[row]] = fold.predictions[at];
    });
  }
  const hasProbabilities = folds.every((fold) => fold.hasProbabilities);
  return { task, options: folds[0].options, hasProbabilities, rows, scores, predictions, ...outcomeOf(folds) };
}

/** How the fits of some folds ended. Of warnings that differ only in their figures, the first stands for all. */
export function outcomeOf(folds: readonly HeldOut[]): Pick<HeldOut, "converged" | "iterations" | "warnings"> {
  const kinds = new Map<string, string>();
  for (const warning of folds.flatMap((fold) => fold.warnings)) {
    const kind = warning.replace(/\d[\d.,e+-]*/g, "");
    if (!kinds.has(kind)) kinds.set(kind, warning);
  }
  return {
    converged: folds.every((fold) => fold.converged),
    iterations: folds.reduce((total, fold) => total + fold.iterations, 0),
    warnings: [...kinds.values()],
  };
}
