import type { Engine } from "../../../../bindings/engine";
import type { Scope } from "../../../../bindings/scope";
import { sequence } from "../../../data/column-map";
import { type Dataset, checkDataset, classLabels, numericLabels, rowWeights } from "../../../data/dataset";
import { type Label, compareLabels } from "../../../data/labels";
import { type StoredMatrix, invalidData } from "../../../data/matrix";
import { ResidentMatrix } from "../../../data/resident-matrix";
import type { Input } from "../../../models/scoring";
import type { Course } from "./course";
import { type LabelledRows, picked } from "./rows";

/** The checked copy of what `update` was given, without the rows of weight 0. Serials count from its own start. */
export interface Batch extends LabelledRows {
  /** Those that occur, ascending. */
  readonly classes: readonly Label[];
  /** The columns that occur, ascending. */
  readonly used: Int32Array;
  readonly indexBase: Input["indexBase"];
  /** With the rows of weight 0. */
  readonly given: number;
  readonly name: string;
}

export function spellsLabel(key: string, label: Label): boolean {
  return key === String(label) || (key.trim() !== "" && Number(key) === label);
}

/** Unlike `train`, this lets the map name labels that have not come. */
export function classWeightOf(label: Label, options: Course["options"]): number {
  const map = (options.classWeights ?? {}) as Readonly<Record<string, number>>;
  return Object.entries(map).findLast(([key]) => spellsLabel(key, label))?.[1] ?? 1;
}

function labelled(data: Dataset, weights: Float64Array, course: Course): Pick<Batch, "classes" | "targets"> {
  if (course.task !== "classification") return { classes: [], targets: Float64Array.from(numericLabels(data)) };
  const y = classLabels(data);
  const arrivals = new Map<Label, number>();
  const found: { label: Label; weight: number; isKept: boolean }[] = [];
  const targets = new Float64Array(y.length);
  for (let row = 0; row < y.length; row++) {
    const label = y[row];
    let arrival = arrivals.get(label);
    if (arrival === undefined)
      arrivals.set(
        label,
        (arrival = found.push({ label, weight: classWeightOf(label, course.options), isKept: false }) - 1),
      );
    if ((weights[row] *= found[arrival].weight) > 0) found[arrival].isKept = true;
    targets[row] = arrival;
  }
  const classes = found.flatMap(({ label, isKept }) => (isKept ? [label] : [])).sort(compareLabels);
  const placeOf = new Map(classes.map((label, place) => [label, place]));
  const places = found.map(({ label }) => placeOf.get(label) ?? -1);
  for (let row = 0; row < y.length; row++) targets[row] = places[targets[row]];
  return { classes, targets };
}

/** As `takeRows` of every row, without a step for each. It spoils `x`. */
function copyOf(engine: Engine, scope: Scope, x: ResidentMatrix): StoredMatrix {
  const dense = { rows: x.rows, columns: x.shape.columns, values: x.values.copy() };
  if (!x.shape.sparse) return dense;
  engine.call.gatherIntegers(scope.i32(x.columnMap.used), x.indices, x.indices.length, x.indices);
  return { ...dense, indices: x.indices.copy(), rowStarts: x.rowStarts.copy() };
}

export function readBatch(engine: Engine, data: Dataset, course: Course): Batch {
  const shape = checkDataset(data);
  const name = data.source?.name ?? "x";
  if (shape.columns === 0 && !shape.sparse) throw invalidData(`${name} has no features. Give each row at least one.`);
  const weights = rowWeights(data, shape.rows);
  const { classes, targets } = labelled(data, weights, course);
  const isWhole = !weights.includes(0);
  const rows = isWhole ? sequence(shape.rows) : sequence(shape.rows).filter((row) => weights[row] > 0);
  const scope = engine.scope();
  try {
    const x = new ResidentMatrix(engine, scope, data.x, shape);
    return {
      x: isWhole ? copyOf(engine, scope, x) : x.takeRows(rows),
      targets: isWhole ? targets : picked(targets, rows),
      weights: isWhole ? weights : picked(weights, rows),
      serials: new Float64Array(rows),
      classes,
      used: x.columnMap.used,
      indexBase: shape.indexBase,
      given: shape.rows,
      name,
    };
  } finally {
    scope.release();
  }
}
