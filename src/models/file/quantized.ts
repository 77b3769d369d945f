// A kernel model's tensors in fewer bytes. `ContentsReader` widens them again.
import { type StoredMatrix, type StoredSparseMatrix, isSparse } from "../../data/matrix";
import type { KernelParts } from "../kernel-model";
import type { Tensor } from "./safetensors";

export type Bits = 8 | 16;

/** A value counts as on a grid when it is within this share of a step of it: files give some four digits. */
const ON_GRID = 0.02;
const GRID_BYTES = 16;

interface Extent {
  low: number;
  high: number;
  /** The least distance between two values that follow one another. */
  gap: number;
  last: number;
}

function extentsOf(values: Float64Array, columns: number): Extent[] {
  const extents = Array.from({ length: columns }, (_, column): Extent => {
    const first = values[column] ?? 0;
    return { low: first, high: first, gap: Infinity, last: first };
  });
  for (let at = columns; at < values.length; at++) {
    const [extent, value] = [extents[at % columns], values[at]];
    if (value !== extent.last) extent.gap = Math.min(extent.gap, Math.abs(value - extent.last));
    extent.low = Math.min(extent.low, value);
    extent.high = Math.max(extent.high, value);
    extent.last = value;
  }
  return extents;
}

/** The data's own grid if it has one that fits, as counts and pixels do. Otherwise the finest on which 0 stays 0. */
function gridOf({ low, high, gap }: Extent, levels: number, fits: (step: number) => boolean): [number, number] {
  if (low === high) return [low, 0];
  const ownSteps = Math.round((high - low) / gap);
  if (ownSteps < levels && fits((high - low) / ownSteps)) return [low, (high - low) / ownSteps];
  if (low >= 0 || high <= 0) return [low, (high - low) / (levels - 1)];
  const step = (high - low) / (levels - 2);
  return [Math.floor(low / step) * step, step];
}

/** `columns` grids, which the values take in turn. */
function onGrids(name: string, values: Float64Array, shape: number[], bits: Bits): Record<string, Tensor> {
  const columns = shape[1] ?? 1;
  const steps = new (bits === 8 ? Uint8Array : Uint16Array)(values.length);
  const grid = extentsOf(values, columns).flatMap((extent, column) => {
    const round = (origin: number, step: number): boolean => {
      let worst = 0;
      for (let at = column; at < values.length; at += columns) {
        const exact = step && (values[at] - origin) / step;
        worst = Math.max(worst, Math.abs(exact - (steps[at] = Math.round(exact))));
      }
      return worst <= ON_GRID;
    };
    const chosen = gridOf(extent, 2 ** bits, (step) => round(extent.low, step));
    round(...chosen);
    return chosen;
  });
  return {
    [name]: { values: steps, shape },
    [`${name}.grid`]: { values: Float64Array.from(grid), shape: [columns, 2] },
  };
}

function narrowed(indices: Int32Array): Tensor {
  const largest = indices.reduce((most, index) => Math.max(most, index), 0);
  return {
    values: largest < 2 ** 8 ? new Uint8Array(indices) : largest < 2 ** 16 ? new Uint16Array(indices) : indices,
  };
}

function patternOf(name: string, { indices, rowStarts }: StoredSparseMatrix): Record<string, Tensor> {
  return { [`${name}.indices`]: narrowed(indices), [`${name}.rowStarts`]: narrowed(rowStarts) };
}

function denseValues(matrix: StoredMatrix): Float64Array {
  if (!isSparse(matrix)) return matrix.values;
  const { rows, columns, rowStarts, indices, values } = matrix;
  const dense = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++)
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) dense[row * columns + indices[at]] = values[at];
  return dense;
}

/** Dense vectors have a grid for each column, and so are preferred while they are not much larger. */
function vectorTensors(vectors: StoredMatrix, bits: Bits): Record<string, Tensor> {
  const { rows, columns, values } = vectors;
  const denseBytes = columns * ((rows * bits) / 8 + GRID_BYTES);
  if (!isSparse(vectors) || denseBytes <= 1.5 * values.length * (bits / 8 + 2))
    return onGrids("supportVectors", denseValues(vectors), [rows, columns], bits);
  return {
    ...onGrids("supportVectors.values", values, [values.length], bits),
    ...patternOf("supportVectors", vectors),
  };
}

/** What takes the place of the tensors of the same names, or with "supportVectors" in them. */
export function quantizedTensors(parts: KernelParts, bits: Bits): Record<string, Tensor> {
  const { supportVectors, supportIndices, coefficients } = parts;
  // Coefficients cancel one another, so they keep 24 bits. They are scaled, since C may be past the range of f32.
  const unit = coefficients.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return {
    ...vectorTensors(supportVectors, bits),
    ...patternOf("coefficients", coefficients),
    "coefficients.values": { values: Float32Array.from(coefficients.values, (value) => value / unit) },
    "coefficients.values.grid": { values: Float64Array.of(0, unit), shape: [1, 2] },
    supportIndices: narrowed(supportIndices),
  };
}
