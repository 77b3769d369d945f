// A model's machines in the one form that every format is written from.
import { WidemarginError } from "../../../bindings/errors";
import { sequence } from "../../data/column-map";
import { counted, describe } from "../../data/describe";
import { forEachEntry } from "../../data/entries";
import { type StoredMatrix, type StoredSparseMatrix } from "../../data/matrix";
import { Scaling } from "../../data/scaling/scaling";
import type { NumberColumn } from "../../data/table/apply/columns";
import { tableSettingsOf } from "../../data/table/names";
import type { KernelFunction } from "../../kernel/kernel-function";
import type { Model } from "../load";

/** 1 GiB of them. Their text, or their ONNX file, is about the most that one array can hold. */
const MOST_NUMBERS = 2 ** 27;
const LINEAR_KERNEL: KernelFunction = { kind: "linear", gamma: 1, degree: 3, coef0: 0 };

/** Machine m scores a row x as Σ coefficients[m][v]·K(vectors[v], x) + bias[m], once x has been through `scaling`. */
export interface Expansion {
  readonly kernel: KernelFunction;
  readonly vectors: StoredMatrix;
  readonly coefficients: StoredSparseMatrix;
  readonly bias: Float64Array;
  readonly scaling?: Scaling | undefined;
}

export function cannotExpress(format: string, what: string, cure: string): WidemarginError {
  return new WidemarginError("UNSUPPORTED", `${format}'s format cannot express ${what}. ${cure}.`);
}

/** Refuses a table with no gaps for zeros that would be too large. */
export function checkSize(format: string, numbers: number): void {
  if (numbers <= MOST_NUMBERS) return;
  throw new WidemarginError(
    "LIMIT_EXCEEDED",
    `In ${format}'s format, which spells out zeros, the model is past the limit of ${counted(MOST_NUMBERS, "number")}. Use fewer features or classes, or keep it as a .wm file.`,
  );
}

/** A sparse matrix from a function that gives each row's entries to `add`, in ascending order of column. */
export function buildRows(
  rows: number,
  columns: number,
  fill: (row: number, add: (column: number, value: number) => void) => void,
): StoredSparseMatrix {
  const rowStarts = new Int32Array(rows + 1);
  let count = 0;
  for (let row = 0; row < rows; rowStarts[++row] = count) fill(row, () => count++);
  const [indices, values] = [new Int32Array(count), new Float64Array(count)];
  let at = 0;
  const add = (column: number, value: number): void => {
    indices[at] = column;
    values[at++] = value;
  };
  for (let row = 0; row < rows; row++) fill(row, add);
  return { rows, columns, values, indices, rowStarts };
}

/** w·((x − centre)∘factor) + b is (w∘factor)·x + b − (w∘factor)·centre. */
function withoutScaling(weights: StoredMatrix, bias: Float64Array, scaling: Scaling): [StoredMatrix, Float64Array] {
  const places = new Map(Array.from(scaling.columns, (column, place) => [column, place]));
  const folded = buildRows(weights.rows, weights.columns, (machine, add) =>
    forEachEntry(weights, machine, (column, weight) => {
      const place = places.get(column);
      if (place !== undefined) add(column, weight * scaling.factors[place]);
    }),
  );
  const moved = bias.map((own, machine) => {
    forEachEntry(folded, machine, (column, weight) => (own -= weight * scaling.centres[places.get(column) as number]));
    return own;
  });
  return [folded, moved];
}

/** A table of numbers alone is a matrix of the columns that the model uses, in their order. */
function scalingOf(format: string, model: Model): Scaling | undefined {
  const { pipeline } = model;
  if (!pipeline || pipeline instanceof Scaling) return pipeline;
  const columns = tableSettingsOf(model)?.columns;
  if (!columns?.every((column): column is NumberColumn => column.kind === "number")) {
    const other = columns?.find(({ kind }) => kind !== "number");
    const what = other ? `the ${other.kind} column ${describe(other.name)}` : pipeline.kind;
    const cure = "Predict with its .wm file, or train on numbers alone";
    throw cannotExpress(format, `the way that this model turns ${what} into features`, cure);
  }
  if (columns.every(({ centre, factor }) => centre === 0 && factor === 1)) return undefined;
  return new Scaling({
    columns: sequence(columns.length),
    centres: Float64Array.from(columns, ({ centre }) => centre),
    factors: Float64Array.from(columns, ({ factor }) => factor),
    indexBase: null,
  });
}

/** The weights of a linear model are its vectors, with its scaling folded into them. */
export function expansionOf(format: string, model: Model): Expansion {
  const { kind, task } = model;
  const keep = "Predict with its .wm file";
  if (task.kind === "sequence") throw cannotExpress(format, "a model of sequences", keep);
  if (kind !== "kernel" && kind !== "linear")
    throw cannotExpress(format, `a ${kind} model`, `${keep}, or train with method "svc"`);
  const scaling = scalingOf(format, model);
  if (kind === "kernel") {
    const { kernel, supportVectors: vectors, coefficients, bias } = model;
    return { kernel, vectors, coefficients, bias, scaling };
  }
  const [vectors, bias] = scaling ? withoutScaling(model.weights, model.bias, scaling) : [model.weights, model.bias];
  const { rows } = vectors;
  const identity = { values: new Float64Array(rows).fill(1), indices: sequence(rows), rowStarts: sequence(rows + 1) };
  return { kernel: LINEAR_KERNEL, vectors, coefficients: { rows, columns: rows, ...identity }, bias };
}
