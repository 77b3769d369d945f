import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import { sequence } from "../../../data/column-map";
import { invalidData } from "../../../data/matrix";
import { invalidOption } from "../../options/option";
import { Supervisor } from "../../supervisor";
import { checkNoOverflow, trainingSetOf } from "./advance";
import type { Batch } from "./batch";
import type { Course } from "./course";
import { blankKnowledge } from "./learning";
import { noRows } from "./rows";
import { type LearnerState, sizesOf } from "./state";
import { relaid, widened } from "./widen";

/** The state without the batch's rows, and without the classes that they were the last of. */
export function* retire(engine: Engine, course: Course, before: LearnerState, batch: Batch): Steps<LearnerState> {
  const { learning, plan, options, names } = course;
  if (!learning.retire)
    throw invalidOption(`A learner of method "${names.method}" cannot retire rows. Use method "proximal".`);
  const given = Math.max(0, before.given - batch.given);
  if (batch.x.rows === 0) return { ...before, given };
  if (before.seen === 0) throw invalidData("The learner has no rows to retire. Await an update first.");
  const state = widened(course, before, batch);
  const data = trainingSetOf(engine, state, batch.name);
  const lesson = { engine, data, supervisor: new Supervisor(), first: 0, seen: state.seen, knowledge: state.knowledge };
  const { knowledge, rowsByClass } = yield* learning.retire(lesson, options);
  checkNoOverflow(knowledge, batch.name);

  const classes = state.classes.filter((_, place) => rowsByClass[place] > 0);
  const sizes = sizesOf(course, { classes, used: state.used }, 0);
  let next = 0;
  const machine = Int32Array.from(rowsByClass, (rows) => (rows > 0 ? next++ : -1));
  const moves = { feature: sequence(sizes.feature), row: sequence(0), machine };
  const seen = state.seen - batch.x.rows;
  // With no rows left, all that the sums hold is rounding.
  const left = seen > 0 ? relaid(plan, knowledge, moves, sizes) : blankKnowledge(plan, sizes);
  return { ...state, classes, given, seen, kept: noRows(state.input.columns), knowledge: left };
}
