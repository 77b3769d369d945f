import type { StoredMatrix, StoredSparseMatrix } from "../../data/matrix";
import { damaged, isRecord } from "./guards";
import type { Container } from "./safetensors";

/** Hands a model its settings and tensors from a file, each checked, so that WASM never meets a bad size or index. */
export class ContentsReader {
  constructor(
    private readonly settings: Readonly<Record<string, unknown>>,
    private readonly tensors: Container["tensors"],
  ) {}

  expect(condition: boolean, name: string): asserts condition {
    if (!condition) throw damaged(`its "${name}" is missing or does not fit the rest`);
  }

  setting<T>(name: string, accepts: (value: unknown) => value is T): T {
    const value = this.settings[name];
    this.expect(accepts(value), name);
    return value;
  }

  has(name: string): boolean {
    return name in this.settings;
  }

  /** A reader of the settings under `name`, with the same tensors. */
  section(name: string): ContentsReader {
    return new ContentsReader(this.setting(name, isRecord), this.tensors);
  }

  /** Distinct whole numbers from 0 up to, but without, `bound`. */
  ascending(name: string, bound: number): Int32Array {
    const values = this.integers(name);
    this.expect(isAscendingBelow(values, 0, values.length, bound), name);
    return values;
  }

  integers(name: string): Int32Array {
    const values = this.tensors.get(name)?.values;
    const widened = values && values.BYTES_PER_ELEMENT < 4 ? new Int32Array(values) : values;
    this.expect(widened instanceof Int32Array, name);
    return widened;
  }

  numbers(name: string, shape: readonly number[]): Float64Array {
    const tensor = this.tensors.get(name);
    this.expect(!!tensor && String(tensor.shape) === String(shape), name);
    let { values } = tensor;
    if (!(values instanceof Float64Array)) {
      // Quantized: each column's values, or all of them, are steps up from an origin.
      const grid = this.numbers(`${name}.grid`, [shape[1] ?? 1, 2]);
      values = new Float64Array(values).map((steps, at) => grid[(at = (2 * at) % grid.length)] + steps * grid[at + 1]);
    }
    this.expect(allFinite(values), name);
    return values;
  }

  matrix(name: string, rows: number, columns: number): StoredMatrix {
    if (!this.tensors.has(name)) return this.sparseMatrix(name, rows, columns);
    return { rows, columns, values: this.numbers(name, [rows, columns]) };
  }

  sparseMatrix(name: string, rows: number, columns: number): StoredSparseMatrix {
    const indices = this.integers(`${name}.indices`);
    const rowStarts = this.integers(`${name}.rowStarts`);
    this.expect(rowStarts.length === rows + 1 && rowStarts[0] === 0 && rowStarts[rows] === indices.length, name);
    for (let row = 0; row < rows; row++)
      this.expect(isAscendingBelow(indices, rowStarts[row], rowStarts[row + 1], columns), name);
    return { rows, columns, values: this.numbers(`${name}.values`, [indices.length]), indices, rowStarts };
  }
}

function allFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

function isAscendingBelow(indices: Int32Array, first: number, end: number, columns: number): boolean {
  if (end < first || end > indices.length) return false;
  let previous = -1;
  for (let at = first; at < end; previous = indices[at++]) if (indices[at] <= previous) return false;
  return previous < columns;
}
