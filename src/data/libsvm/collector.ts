import type { F64s, I32s } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import { WidemarginError } from "../../../bindings/errors";
import { MEMORY_LIMIT, PAST_MEMORY } from "../../../bindings/heap";
import { type Steps, together } from "../../../bindings/job";
import type { Dataset } from "../dataset";
import { GrowingArray } from "../growing-array";
import type { StoredSparseMatrix } from "../matrix";
import { BYTES_PER_ROW } from "../row-size";
import { missingGroup } from "./faults";
import type { RowBatch, RowSink } from "./parser";

const BYTES_PER_ENTRY = 12;

export interface FileDataset extends Dataset {
  readonly x: StoredSparseMatrix;
  readonly y: (number | null)[];
  readonly groups?: number[];
}

const numbers = (length: number): Float64Array => new Float64Array(length);
const integers = (length: number): Int32Array => new Int32Array(length);

/** Gathers batches of rows into one data set. */
export class RowCollector implements RowSink {
  private readonly values: GrowingArray<Float64Array>;
  private readonly indices: GrowingArray<Int32Array>;
  private readonly rowStarts = new GrowingArray(integers);
  private readonly labels = new GrowingArray(numbers);
  private readonly groups = new GrowingArray(numbers);
  private readonly lines = new GrowingArray(integers);
  private leastIndex = Infinity;
  private greatestIndex = -1;
  private bytesRead = 0;
  /** Only the main thread can write ordinary arrays, so it does that while the others parse on. */
  private readonly uncopied: { readonly batch: RowBatch; readonly first: number }[] = [];

  constructor(
    private readonly source: { readonly name: string; readonly expectedBytes: number },
    /** The engine, with shared memory, that is to hold the values and indices; by default they are ordinary arrays. */
    private readonly home: Engine | undefined,
  ) {
    this.values = new GrowingArray(home ? (room) => home.memory.f64({ room }).view : numbers);
    this.indices = new GrowingArray(home ? (room) => home.memory.i32({ room }).view : integers);
    this.rowStarts.append([0], 0);
  }

  *add(batches: readonly RowBatch[]): Steps {
    const total = (size: (batch: RowBatch) => number): number => batches.reduce((sum, batch) => sum + size(batch), 0);
    const rows = this.labels.length + total((batch) => batch.labels.length);
    const entries = this.values.length + total((batch) => batch.values.length);
    if (rows * BYTES_PER_ROW + entries * BYTES_PER_ENTRY > MEMORY_LIMIT) {
      const message = `${this.source.name}, line ${this.lines.values.at(-1)}: the data is passing the limit of 4 GiB in memory. Use fewer rows or features. ${PAST_MEMORY}`;
      throw new WidemarginError("LIMIT_EXCEEDED", message);
    }
    this.bytesRead += total((batch) => batch.textBytes);
    const growth = Math.min(
      (1.25 * this.source.expectedBytes) / this.bytesRead,
      MEMORY_LIMIT / (BYTES_PER_ENTRY * (rows + entries + 1)),
    );
    let firstEntry = this.values.length;
    this.values.extend(entries - firstEntry, growth * entries);
    this.indices.extend(entries - firstEntry, growth * entries);
    const copies: Steps[] = [];
    for (const batch of batches) {
      this.addRows(batch, firstEntry, growth * rows);
      if (this.home) copies.push(this.copyInside(this.home, batch, firstEntry));
      else this.uncopied.push({ batch, first: firstEntry });
      firstEntry += batch.values.length;
    }
    yield* together(copies, copies.length);
  }

  catchUp(): void {
    for (const { batch, first } of this.uncopied.splice(0)) {
      this.indices.values.set(batch.indices, first);
      this.values.values.set(batch.values, first);
    }
  }

  private addRows(batch: RowBatch, firstEntry: number, expectedRows: number): void {
    this.labels.append(batch.labels, expectedRows);
    this.groups.append(batch.groups, expectedRows);
    this.lines.append(batch.lines, expectedRows);
    const rowEnds = this.rowStarts.append(batch.rowEnds, expectedRows);
    for (let row = 0; row < rowEnds.length; row++) rowEnds[row] += firstEntry;
    this.leastIndex = Math.min(this.leastIndex, batch.leastIndex);
    this.greatestIndex = Math.max(this.greatestIndex, batch.greatestIndex);
  }

  private *copyInside(home: Engine, { indices, values }: RowBatch, first: number): Steps {
    const [toIndices, toValues] = [this.indices.values.subarray(first), this.values.values.subarray(first)];
    const { memory } = home;
    const asIndices = (view: Int32Array): I32s => memory.adopt<Int32Array>(Int32Array, view) as I32s;
    const asValues = (view: Float64Array): F64s => memory.adopt<Float64Array>(Float64Array, view) as F64s;
    yield* home.run(
      "copyEntries",
      asIndices(indices),
      asValues(values),
      values.length,
      asIndices(toIndices),
      asValues(toValues),
    );
  }

  private *countFromZero(indices: Int32Array): Steps {
    const block = this.home?.memory.adopt<Int32Array>(Int32Array, indices);
    if (this.home && block)
      yield [this.home.split("decrementIndices", { count: indices.length, nanosecondsEach: 0.3, multiple: 16 }, block)];
    else for (let i = 0; i < indices.length; i++) indices[i]--;
  }

  *finish(indexBase: 0 | 1 = this.leastIndex === 0 ? 0 : 1): Steps<FileDataset> {
    this.catchUp();
    const indices = this.indices.values;
    if (indexBase === 1) yield* this.countFromZero(indices);
    const labels = this.labels.values;
    const y = new Array<number | null>(labels.length);
    for (let row = 0; row < y.length; row++) y[row] = labels[row] === Infinity ? null : labels[row];
    const columns = Math.max(0, this.greatestIndex + 1 - indexBase);
    const x = {
      rows: y.length,
      columns,
      values: this.values.values,
      indices,
      rowStarts: this.rowStarts.values,
      indexBase,
    } as const;
    return { x, y, ...this.groupsIfAny(), source: { name: this.source.name, lines: this.lines.values } };
  }

  private groupsIfAny(): { groups?: number[] } {
    const groups = this.groups.values;
    const ungrouped = groups.indexOf(Infinity);
    if (ungrouped < 0) return groups.length ? { groups: Array.from(groups) } : {};
    if (groups.every((group) => group === Infinity)) return {};
    throw missingGroup(this.source.name, this.lines.values[ungrouped]);
  }
}
