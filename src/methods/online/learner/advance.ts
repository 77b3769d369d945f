import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import { ColumnMap, sequence } from "../../../data/column-map";
import { invalidData, shapeOf } from "../../../data/matrix";
import { ResidentMatrix } from "../../../data/resident-matrix";
import type { TrainingSet } from "../../definition";
import { Supervisor } from "../../supervisor";
import type { Batch } from "./batch";
import type { Course } from "./course";
import type { Knowledge, Plan, Sizes } from "./learning";
import { noRows, picked } from "./rows";
import { type LearnerState, sizesOf } from "./state";
import { relaid, widened } from "./widen";

export function trainingSetOf(engine: Engine, { kept, used, classes }: LearnerState, name: string): TrainingSet {
  const columnMap = ColumnMap.of(engine, engine.memory, used);
  return {
    x: new ResidentMatrix(engine, engine.memory, kept.x, shapeOf(kept.x), { columnMap }),
    rows: sequence(kept.x.rows),
    targets: kept.targets,
    weights: kept.weights,
    rowWeights: kept.weights,
    classes,
    classStarts: new Int32Array(1),
    kernelColumns: undefined,
    name,
  };
}

function hasOverflowed(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!(Math.abs(values[i]) < Infinity)) return true;
  return false;
}

export function checkNoOverflow({ numbers, tables }: Knowledge, name: string): void {
  if ([new Float64Array(Object.values(numbers)), ...Object.values(tables)].some(hasOverflowed))
    throw invalidData(`Learning from ${name} overflowed. Scale the features, labels and weights down.`);
}

/** The rows for which a table has something other than 0. */
function neededRows(plan: Plan, { tables }: Knowledge, sizes: Sizes): Int32Array {
  const isNeeded = new Uint8Array(sizes.row);
  for (const [name, axes] of Object.entries(plan.tables)) {
    if (axes[0] !== "row") continue;
    const table = tables[name];
    const width = table.length / sizes.row;
    for (let row = 0; row < sizes.row; row++)
      for (let at = row * width; !isNeeded[row] && at < (row + 1) * width; at++) if (table[at] !== 0) isNeeded[row] = 1;
  }
  return sequence(sizes.row).filter((row) => isNeeded[row]);
}

/** The state after one more batch. It leaves what it allocates in the engine's `memory`. */
export function* advance(engine: Engine, course: Course, before: LearnerState, batch: Batch): Steps<LearnerState> {
  if (batch.x.rows === 0) return { ...before, given: before.given + batch.given };
  const state = widened(course, before, batch);
  const { kept, seen } = state;
  if ((state.classes.length === 1 && !course.learning.retire) || state.input.columns === 0) return state;

  const data = trainingSetOf(engine, state, batch.name);
  const first = seen > 0 ? before.kept.x.rows : 0;
  const lesson = { engine, data, supervisor: new Supervisor(), first, seen, knowledge: state.knowledge };
  const knowledge = yield* course.learning.learn(lesson, course.options);
  checkNoOverflow(knowledge, batch.name);

  const sizes = sizesOf(course, state, kept.x.rows);
  const learnt = { ...state, seen: seen + sizes.row - first };
  if (!Object.values(course.plan.tables).some(([axis]) => axis === "row"))
    return { ...learnt, kept: noRows(state.input.columns), knowledge };
  const needed = neededRows(course.plan, knowledge, sizes);
  const row = new Int32Array(sizes.row).fill(-1);
  needed.forEach((old, place) => (row[old] = place));
  const moves = { row, feature: sequence(sizes.feature), machine: sequence(sizes.machine) };
  return {
    ...learnt,
    kept: {
      x: data.x.takeRows(needed),
      targets: picked(kept.targets, needed),
      weights: picked(kept.weights, needed),
      serials: picked(kept.serials, needed),
    },
    knowledge: relaid(course.plan, knowledge, moves, { ...sizes, row: needed.length }),
  };
}
