import type { Label } from "../../../data/labels";
import type { Input } from "../../../models/scoring";
import type { Course } from "./course";
import { type Knowledge, type Sizes, blankKnowledge, machinesFor } from "./learning";
import { type LabelledRows, noRows } from "./rows";

/**
 * All that a learner is, in ordinary arrays that nothing changes. Each update makes a new state from the last one
 * alone, which is why a failed update leaves no trace and a saved learner goes on exactly as it would have.
 */
export interface LearnerState {
  readonly input: Input;
  /** Ascending; empty for a regression. */
  readonly classes: readonly Label[];
  /** The columns that have occurred, ascending. */
  readonly used: Int32Array;
  /** The rows that were given, and those of them that were learnt from. */
  readonly given: number;
  readonly seen: number;
  /** The rows that the solver still needs. Until `seen` leaves 0, these wait for a second class instead. */
  readonly kept: LabelledRows;
  readonly knowledge: Knowledge;
}

export function sizesOf(
  { task, plan, options }: Course,
  { classes, used }: Pick<LearnerState, "classes" | "used">,
  rows: number,
): Sizes {
  const isEmpty = task === "classification" && classes.length === 0;
  return {
    feature: used.length + Number(options.bias !== false),
    row: rows,
    machine: isEmpty ? 0 : machinesFor(plan.scheme, classes.length),
  };
}

export function firstState(course: Course): LearnerState {
  const nothing = { classes: [], used: new Int32Array(0) };
  const knowledge = blankKnowledge(course.plan, sizesOf(course, nothing, 0));
  return { ...nothing, input: { columns: 0, indexBase: null }, given: 0, seen: 0, kept: noRows(0), knowledge };
}
