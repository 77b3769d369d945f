import { WidemarginError } from "../../../bindings/errors";
import { counted } from "../../data/describe";
import { GrowingArray } from "../../data/growing-array";
import { type Label, MOST_CLASSES, compareLabels, regressionHint } from "../../data/labels";
import { type Shape, invalidData } from "../../data/matrix";
import type { Input } from "../../models/scoring";

/** Indices below this are looked up in a table, and the others in a map. */
const TABLE_LENGTH = 2 ** 24;

/** Numbers the columns and the classes of a stream as they first occur, so that no later batch changes a number. */
export class StreamLayout {
  /** In order of arrival. */
  readonly classes: Label[] = [];
  /** Rises whenever anything here changes. */
  version = 0;
  /** What messages call the data. */
  name = "The stream";
  /** After the first pass, nothing may be new. */
  isClosed = false;
  private readonly classNumbers = new Map<Label, number>();
  /** Per feature, its index: its column plus the index base. */
  private readonly indices = new GrowingArray((length) => new Int32Array(length));
  /** Per index, 1 more than its feature's number. */
  private readonly table = new GrowingArray((length) => new Int32Array(length));
  private readonly map = new Map<number, number>();
  private first: Shape | undefined;
  private indexBase = Infinity;
  private indexEnd = 0;

  get features(): number {
    return this.indices.length;
  }

  /** As if the batches so far were one matrix. */
  get input(): Input {
    const indexBase = this.first?.indexBase === null ? null : (this.indexBase as 0 | 1);
    return { columns: Math.max(0, this.indexEnd - this.indexBase), indexBase };
  }

  /** The column of `input` that each feature is. */
  get columns(): Int32Array {
    return this.indices.values.map((index) => index - this.indexBase);
  }

  /** The classes' numbers, in ascending order of label. */
  get ascending(): number[] {
    return [...this.classes.keys()].sort((a, b) => compareLabels(this.classes[a], this.classes[b]));
  }

  classOf(label: Label): number {
    const known = this.classNumbers.get(label);
    if (known !== undefined) return known;
    if (this.classes.length === MOST_CLASSES) {
      const message = `${this.name} has more classes than the limit of 65,535. Merge some.${regressionHint(this.classes)}`;
      throw new WidemarginError("LIMIT_EXCEEDED", message);
    }
    this.change();
    this.classNumbers.set(label, this.classes.length);
    return this.classes.push(label) - 1;
  }

  /** The features of some columns of a matrix of this shape. */
  featuresOf(columns: Int32Array, shape: Shape): Int32Array {
    this.checkShape(shape);
    const base = shape.indexBase ?? 0;
    if (base < this.indexBase || base + shape.columns > this.indexEnd) this.change();
    this.indexBase = Math.min(this.indexBase, base);
    this.indexEnd = Math.max(this.indexEnd, base + shape.columns);
    const tabled = Math.min(TABLE_LENGTH, this.indexEnd);
    if (tabled > this.table.length) this.table.extend(tabled - this.table.length, 0);
    const table = this.table.values;
    const features = new Int32Array(columns.length);
    for (let i = 0; i < columns.length; i++) {
      const index = columns[i] + base;
      features[i] = ((index < tabled ? table[index] : this.map.get(index)) || this.add(index)) - 1;
    }
    return features;
  }

  private change(): void {
    if (this.isClosed) {
      throw invalidData(
        `${this.name} has a class or a column that its first pass did not. Give the same rows in the same order each time.`,
      );
    }
    this.version++;
  }

  private add(index: number): number {
    this.change();
    this.indices.append([index], 0);
    if (index < TABLE_LENGTH) this.table.values[index] = this.features;
    else this.map.set(index, this.features);
    return this.features;
  }

  private checkShape(shape: Shape): void {
    const first = (this.first ??= shape);
    if ((first.indexBase === null) !== (shape.indexBase === null))
      throw invalidData("Some batches have an x.indexBase and some have none. Give every batch one, or none.");
    if (first.sparse || shape.sparse || first.columns === shape.columns) return;
    throw invalidData(
      `A batch has ${counted(shape.columns, "column")}, but the first had ${first.columns}. Give dense rows the same features throughout.`,
    );
  }
}
