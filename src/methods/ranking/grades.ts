import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import { type Dataset, numericLabels } from "../../data/dataset";
import { describe } from "../../data/describe";
import { invalidData } from "../../data/matrix";
import { ascendingOrder } from "../../optimize/order";
import type { TrainingSet } from "../definition";

/** The labels as numbers, of which the higher is the better. `true` is above `false`. */
export function gradeLabels(data: Dataset<unknown>): ArrayLike<number> {
  const { y } = data;
  if (!Array.isArray(y) || !y.some((label) => typeof label === "boolean")) return numericLabels(data);
  return numericLabels({ ...data, y: Array.from<unknown>(y).map(asNumber) as number[] });
}

function asNumber(label: unknown): unknown {
  return typeof label === "boolean" ? Number(label) : label;
}

/** The examples that are in some pair, by group and then by ascending label. */
export interface Grading {
  readonly data: TrainingSet;
  /** Group g has the examples from starts[g] up to starts[g + 1]. */
  readonly starts: Int32Array;
  /** Each example's label, as its place among those of its group. */
  readonly grades: Int32Array;
}

/** The listed examples, in that order. */
export function takeExamples(data: TrainingSet, listed: Int32Array): TrainingSet {
  const { length } = listed;
  const [rows, targets, weights] = [new Int32Array(length), new Float64Array(length), new Float64Array(length)];
  // One loop, so that the three reads of an example wait for memory together.
  for (let i = 0; i < length; i++) {
    rows[i] = data.rows[listed[i]];
    targets[i] = data.targets[listed[i]];
    weights[i] = data.weights[listed[i]];
  }
  return { ...data, rows, targets, weights, rowWeights: weights, groups: undefined };
}

/** A stable counting sort of the items by their keys, which are small whole numbers. */
function sortedByKey(items: Int32Array, keys: Int32Array): Int32Array {
  const next = new Int32Array(items.length + 1);
  for (let i = 0; i < items.length; i++) next[keys[i] + 1]++;
  for (let key = 1; key < next.length; key++) next[key] += next[key - 1];
  const sorted = new Int32Array(items.length);
  for (let i = 0; i < items.length; i++) sorted[next[keys[items[i]]]++] = items[i];
  return sorted;
}

export function* gradeExamples(engine: Engine, data: TrainingSet): Steps<Grading> {
  const { targets, groups } = data;
  const count = targets.length;
  const byLabel = yield* ascendingOrder(engine, targets);
  const order = groups ? sortedByKey(byLabel, groups) : byLabel;

  const [grades, starts] = [new Int32Array(count), [0]];
  let kept = 0;
  for (let first = 0, end = 1; first < count; first = end++) {
    while (end < count && groups?.[order[end]] === groups?.[order[first]]) end++;
    if (targets[order[first]] === targets[order[end - 1]]) continue;
    for (let at = first, grade = 0, label = targets[order[first]]; at < end; at++) {
      if (targets[order[at]] !== label) grade++;
      label = targets[order[at]];
      grades[kept] = grade;
      order[kept++] = order[at];
    }
    starts.push(kept);
  }
  if (kept === 0) throw noPairs(data);
  return {
    data: takeExamples(data, order.subarray(0, kept)),
    starts: Int32Array.from(starts),
    grades: grades.subarray(0, kept),
  };
}

function noPairs({ name, groups, targets }: TrainingSet): Error {
  const found = groups
    ? "no group has two rows of positive weight with different labels. Give the rows that are to be compared the same group"
    : `every row of positive weight has the label ${describe(targets[0])}. Give the better rows higher labels`;
  return invalidData(`${name} has no pair to rank: ${found}.`);
}
