import { WidemarginError } from "../../bindings/errors";
import { counted, describe } from "../data/describe";
import { MOST_PAIRED_CLASSES, regressionHint } from "../data/labels";
import { type Range, sizeOfRanges, takeRanges } from "../data/ranges";
import type { Task } from "../models/task";
import type { TrainingSet } from "./definition";

/** What one machine is fitted to: some ranges of the examples, one after another. */
export interface Problem {
  readonly ranges: readonly Range[];
  readonly size: number;
  /** The class that counts as +1; −1 if the task has no classes. */
  readonly positive: number;
  /** The class that counts as −1, if the other classes take no part. */
  readonly negative?: number;
  /** For messages: `class "a" against class "b"`. */
  readonly title: string;
}

export interface Reduction {
  readonly task: Task;
  /** In the order of the task's machines. */
  readonly problems: readonly Problem[];
}

function problemOf(ranges: readonly Range[], positive: number, title: string): Problem {
  return { ranges, size: sizeOfRanges(ranges), positive, title };
}

/** All the examples as one problem. */
export function wholeProblem(data: TrainingSet, kind: "regression" | "novelty"): Reduction {
  return { task: { kind }, problems: [problemOf([{ first: 0, end: data.rows.length }], -1, data.name)] };
}

/** Any number of classes as two-class problems. */
export function twoClassProblems({ classes, classStarts, rows, name }: TrainingSet, scheme: "ovo" | "ovr"): Reduction {
  const task = { kind: "classification", classes, scheme } as const;
  const all = [{ first: 0, end: rows.length }];
  const names = classes.map((label) => `class ${describe(label)}`);
  if (classes.length === 2) return { task, problems: [problemOf(all, 1, `${names[0]} against ${names[1]}`)] };
  if (scheme === "ovr")
    return { task, problems: names.map((own, place) => problemOf(all, place, `${own} against the rest`)) };
  if (classes.length > MOST_PAIRED_CLASSES) {
    const found = `${name} has ${counted(classes.length, "class", "classes")}`;
    throw new WidemarginError(
      "LIMIT_EXCEEDED",
      `${found}, and one-against-one takes at most 1,000. Set multiclass to "ovr".${regressionHint(classes)}`,
    );
  }
  const ranges = classes.map((_, place) => ({ first: classStarts[place], end: classStarts[place + 1] }));
  const problems: Problem[] = [];
  for (let earlier = 0; earlier < classes.length; earlier++) {
    for (let later = earlier + 1; later < classes.length; later++) {
      const title = `${names[earlier]} against ${names[later]}`;
      problems.push({ ...problemOf([ranges[earlier], ranges[later]], later, title), negative: earlier });
    }
  }
  return { task, problems };
}

/** The problem's entries of an array that has one for each example. */
export function entriesOf<T extends Float64Array | Int32Array>({ ranges }: Problem, perExample: T): T {
  return takeRanges(perExample, ranges);
}

/** The problem's y: +1 or −1 for classes, or else the labels' values. */
export function labelsOf(problem: Problem, data: TrainingSet): Float64Array {
  const y = entriesOf(problem, data.targets);
  if (problem.positive >= 0) for (let i = 0; i < y.length; i++) y[i] = y[i] === problem.positive ? 1 : -1;
  return y;
}
