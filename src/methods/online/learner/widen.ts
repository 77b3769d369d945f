import { WidemarginError } from "../../../../bindings/errors";
import { sequence } from "../../../data/column-map";
import { counted } from "../../../data/describe";
import { MOST_CLASSES, compareLabels, regressionHint } from "../../../data/labels";
import { invalidData, isSparse } from "../../../data/matrix";
import type { Batch } from "./batch";
import type { Course } from "./course";
import { type Axis, type Knowledge, type Plan, type Sizes, mapTables } from "./learning";
import { shiftedRight, stacked } from "./rows";
import { type LearnerState, sizesOf } from "./state";

/** As many numbers as an engine's memory holds. */
const MOST_ENTRIES = 2 ** 29;

/** Per axis: the new place of each old entry, or −1 to drop it. */
export type Moves = Readonly<Record<Axis, Int32Array>>;

export function relaid(plan: Plan, { numbers, tables }: Knowledge, moves: Moves, sizes: Sizes): Knowledge {
  // Moves keep their order, and never both add and drop.
  const isSame = (axis: Axis): boolean => moves[axis].length === sizes[axis];
  const relay = (name: string, axes: readonly Axis[]): Float64Array => {
    const old = tables[name];
    if (axes.every(isSame)) return old;
    const [downs, acrosses] = [moves[axes[0]], axes.length > 1 ? moves[axes[1]] : sequence(1)];
    const width = axes.length > 1 ? sizes[axes[1]] : 1;
    if (sizes[axes[0]] * width > MOST_ENTRIES) {
      const size = axes.map((axis) => counted(sizes[axis], axis)).join(" × ");
      throw new WidemarginError("LIMIT_EXCEEDED", `A table of ${size} is past the limit of 4 GiB. Use fewer of them.`);
    }
    const table = new Float64Array(sizes[axes[0]] * width);
    for (let down = 0; down < downs.length; down++) {
      for (let across = 0; across < acrosses.length && downs[down] >= 0; across++)
        if (acrosses[across] >= 0) table[downs[down] * width + acrosses[across]] = old[down * acrosses.length + across];
    }
    return table;
  };
  return { numbers, tables: mapTables(plan, relay) };
}

/** The union of two ascending lists, and the places in it of the first one's items. */
function merged(old: Int32Array, added: Int32Array): { all: Int32Array; places: Int32Array } {
  const [all, places] = [new Int32Array(old.length + added.length), new Int32Array(old.length)];
  let count = 0;
  for (let i = 0, j = 0; i < old.length || j < added.length; count++) {
    const next = j === added.length || (i < old.length && old[i] < added[j]) ? old[i] : added[j];
    if (i < old.length && old[i] === next) places[i++] = count;
    if (j < added.length && added[j] === next) j++;
    all[count] = next;
  }
  return { all: all.subarray(0, count), places };
}

function machineMoves({ task, plan }: Course, classPlaces: number[], classes: number): Int32Array {
  if (task !== "classification") return sequence(1);
  if (plan.scheme === "ovr") return new Int32Array(classPlaces);
  const pairsOf = (earlier: number, i: number): number[] =>
    classPlaces.slice(i + 1).map((later) => earlier * classes - (earlier * (earlier + 1)) / 2 + later - earlier - 1);
  return new Int32Array(classPlaces.flatMap(pairsOf));
}

/** A file's indices count from 0 only if it has an index 0, so two files of one data set may differ. */
function linedUp(state: LearnerState, batch: Batch): [LearnerState, Batch] {
  const { indexBase, columns } = state.input;
  const further = (used: Int32Array): Int32Array => used.map((column) => column + 1);
  if (indexBase === 0 && batch.indexBase === 1)
    return [state, { ...batch, ...shiftedRight(batch), used: further(batch.used) }];
  if (indexBase !== 1 || batch.indexBase !== 0) return [state, batch];
  const input = { columns: columns + 1, indexBase: 0 } as const;
  return [{ ...state, input, used: further(state.used), kept: shiftedRight(state.kept) }, batch];
}

/** The state with the batch's rows after the kept ones, and with room for its classes and features. */
export function widened(course: Course, before: LearnerState, arrived: Batch): LearnerState {
  const [state, batch] = linedUp(before, arrived);
  const { input, kept, given } = state;
  if (!isSparse(batch.x) && input.columns > 0 && batch.x.columns !== input.columns) {
    throw invalidData(
      `The rows have ${counted(batch.x.columns, "column")}, but the learner has ${input.columns}. ` +
        "Give the same features in the same order, or sparse rows, which may bring new ones.",
    );
  }
  const classes = [...new Set([...state.classes, ...batch.classes])].sort(compareLabels);
  if (classes.length > MOST_CLASSES) {
    const found = `${batch.name} brings the classes to ${classes.length}`;
    throw new WidemarginError("LIMIT_EXCEEDED", `${found}, and the limit is 65,535.${regressionHint(classes)}`);
  }
  const placeOf = new Map(classes.map((label, place) => [label, place]));
  const [oldPlaces, newPlaces] = [state, batch].map((own) => own.classes.map((label) => placeOf.get(label) as number));
  const relabelled = (targets: Float64Array, places: number[]): Float64Array =>
    places.length < classes.length ? targets.map((target) => places[target]) : targets;

  const columns = Math.max(input.columns, batch.x.columns);
  const rows = stacked(
    { ...kept, targets: relabelled(kept.targets, oldPlaces) },
    { ...batch, targets: relabelled(batch.targets, newPlaces), serials: batch.serials.map((row) => given + row) },
    columns,
  );
  const { all: used, places } = merged(state.used, batch.used);
  const { mostFeatures = Infinity } = course.plan;
  if (used.length > mostFeatures) {
    const found = `${batch.name} brings the features in use to ${used.length}`;
    const limit = `method "${course.names.method}" learns batch by batch from at most ${counted(mostFeatures, "feature")}`;
    const cure = "Train on all rows at once, as the command does with --leave-one-out.";
    throw new WidemarginError("LIMIT_EXCEEDED", `${found}, and ${limit}. ${cure}`);
  }
  const sizes = sizesOf(course, { classes, used }, rows.x.rows);
  // The bias stays last.
  const feature = new Int32Array(places.length + sizes.feature - used.length).fill(used.length);
  feature.set(places);
  const moves = { feature, row: sequence(kept.x.rows), machine: machineMoves(course, oldPlaces, classes.length) };
  return {
    input: { columns, indexBase: input.indexBase ?? batch.indexBase },
    classes,
    used,
    given: given + batch.given,
    seen: state.seen,
    kept: rows,
    knowledge: relaid(course.plan, state.knowledge, moves, sizes),
  };
}
