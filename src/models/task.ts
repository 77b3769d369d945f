import { WidemarginError } from "../../bindings/errors";
import { sequence } from "../data/column-map";
import { describe } from "../data/describe";
import type { Label } from "../data/labels";

/**
 * What a model's machines, each of which gives one number for a row, stand for. Two classes have one machine,
 * positive for the later class. With more, `ovr` has one per class, and `ovo` one per pair in the order
 * (0, 1), (0, 2), … (1, 2), …, each positive for its later class.
 */
export type Task =
  | {
      readonly kind: "classification";
      readonly classes: readonly Label[];
      readonly scheme: "ovo" | "ovr";
      /**
       * In a model of LIBSVM or LIBLINEAR: the places in `classes` of its labels, in its own order. The earlier label
       * wins a tie of votes or of classes' scores, and the later one wins a pair whose score is 0.
       */
      readonly order?: readonly number[];
    }
  /** A machine for each class. The predictions are the best path through the rows of a group. */
  | { readonly kind: "sequence"; readonly classes: readonly Label[] }
  | { readonly kind: "novelty" }
  /** The prediction is the score: a value; a key to sort a group by; the left side of a constraint. */
  | { readonly kind: "regression" | "ranking" | "constraints" };

/** Whether the rows of a group belong together. */
export function readsGroups(kind: Task["kind"]): boolean {
  return kind === "sequence" || kind === "ranking" || kind === "constraints";
}

export function machineCount(task: Task): number {
  if (task.kind === "sequence") return task.classes.length;
  if (task.kind !== "classification" || task.classes.length === 2) return 1;
  const { length } = task.classes;
  return task.scheme === "ovo" ? (length * (length - 1)) / 2 : length;
}

/** Whether there are several machines, one for each pair of classes. */
export function isVoted(task: Task): boolean {
  return "scheme" in task && task.scheme === "ovo" && task.classes.length > 2;
}

/** Scores for each row: one, or one per class. */
export function scoreCount(task: Task): number {
  return "classes" in task && machineCount(task) > 1 ? task.classes.length : 1;
}

/** The places of the classes, in the order in which they win ties. */
export function tieOrder(task: Task): ArrayLike<number> & Iterable<number> {
  return ("order" in task && task.order) || sequence(scoreCount(task));
}

/** Of two classes, the place of the one that a score stands for. */
function placeOfScore(task: Task, score: number): number {
  return score === 0 && "order" in task && task.order ? task.order[1] : Number(score > 0);
}

/** Turns scores, `scoreCount` for each row, into predictions. */
export function predictionsFrom(task: Task, scores: Float64Array): Label[] {
  const classes = "classes" in task ? task.classes : task.kind === "novelty" && [-1, 1];
  if (!classes) return Array.from(scores);
  const width = scoreCount(task);
  const order = tieOrder(task);
  const predictions = new Array<Label>(scores.length / width);
  for (let row = 0, first = 0; first < scores.length; row++, first += width) {
    let best = width === 1 ? placeOfScore(task, scores[row]) : order[0];
    for (let i = 1; i < width; i++) if (scores[first + order[i]] > scores[first + best]) best = order[i];
    predictions[row] = classes[best];
  }
  return predictions;
}

/** A number for each row, or an array where there is a score per class. */
export function scoresAsLists(task: Task, scores: Float64Array): number[] | number[][] {
  const width = scoreCount(task);
  if (width === 1) return Array.from(scores);
  return Array.from({ length: scores.length / width }, (_, row) =>
    Array.from(scores.subarray(row * width, (row + 1) * width)),
  );
}

/** For each row, its k best classes, best first. Ties go as in a prediction. */
export function topClasses(task: Task, scores: Float64Array, k: number): Label[][] {
  if (task.kind !== "classification") {
    throw new WidemarginError(
      "UNSUPPORTED",
      `Only a classifier can rank classes, and this model is for ${task.kind}. Use predict.`,
    );
  }
  const { classes } = task;
  if (!Number.isInteger(k) || k < 1)
    throw new WidemarginError("INVALID_OPTION", `k must be a whole number from 1 up, but it is ${describe(k)}.`);
  if (classes.length === 2)
    return Array.from(scores, (score) =>
      (placeOfScore(task, score) ? [classes[1], classes[0]] : [...classes]).slice(0, k),
    );
  const order = tieOrder(task);
  return Array.from({ length: scores.length / classes.length }, (_, row) => {
    const own = scores.subarray(row * classes.length);
    const best: number[] = [];
    for (const place of order) {
      let at = best.length;
      while (at > 0 && own[place] > own[best[at - 1]]) at--;
      if (at < k) best.splice(at, 0, place);
      if (best.length > k) best.pop();
    }
    return best.map((place) => classes[place]);
  });
}
