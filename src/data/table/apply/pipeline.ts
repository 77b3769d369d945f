import type { Engine } from "../../../../bindings/engine";
import { WidemarginError } from "../../../../bindings/errors";
import { MEMORY_LIMIT } from "../../../../bindings/heap";
import type { Features } from "../../features";
import { logarithm } from "../../logarithm";
import { type StoredMatrix, invalidData } from "../../matrix";
import type { NumericColumn, Pipeline, StoredPipeline } from "../../pipeline";
import {
  type ColumnSource,
  type TableColumn,
  type TableSettings,
  type TextColumn,
  featureCount,
  isNumeric,
} from "./columns";
import { recordColumns } from "./records";
import { fold, hashedWords, nameKey, tidy } from "./values";

/** A matrix is dense unless it has this many times more features than the table has columns. */
const SPARSE_FROM = 4;

/** Gives a row's features in one column to `put`, numbered from the column's first. */
type Encoder = (row: number, put: (feature: number, value: number) => void) => void;

/** The function that finds a cell's place among `spellings`: by its exact text or else its folded one. −1 if it has none. */
export function spellingFinder(spellings: readonly string[]): (cell: string) => number {
  const exact = new Map(spellings.map((spelling, place) => [spelling, place]));
  const folded = new Map(spellings.map((spelling, place) => [fold(spelling), place]));
  return (cell) => exact.get(cell) ?? exact.get((cell = tidy(cell))) ?? folded.get(fold(cell)) ?? -1;
}

function textEncoder({ buckets, rarities }: TextColumn, texts: readonly string[]): Encoder {
  const features = new Map(buckets.map((bucket, feature) => [bucket, feature]));
  return (row, put) => {
    const entries: [feature: number, value: number][] = [];
    for (const [bucket, count] of hashedWords(texts[row])) {
      const feature = features.get(bucket);
      if (feature !== undefined) entries.push([feature, (1 + logarithm(count)) * rarities[feature]]);
    }
    entries.sort(([a], [b]) => a - b);
    const length = Math.sqrt(entries.reduce((sum, [, value]) => sum + value * value, 0));
    for (const [feature, value] of entries) put(feature, value / length);
  };
}

function encoder(column: TableColumn, source: ColumnSource): Encoder {
  if (isNumeric(column)) {
    const { fill, centre, factor } = column;
    const numbers = source.numbers(column);
    return (row, put) => put(0, ((isNaN(numbers[row]) ? fill : numbers[row]) - centre) * factor);
  }
  const texts = source.texts(column);
  if (column.kind === "text") return textEncoder(column, texts);
  const find = spellingFinder(column.categories);
  return (row, put) => {
    const place = find(texts[row]);
    if (place >= 0 || column.pooled) put(place < 0 ? column.categories.length : place, 1);
  };
}

/** Turns records, or a table from a file, into features. It finds its columns by name. */
export class TablePipeline implements Pipeline {
  readonly kind = "table";
  /** For each column, its first feature; and at the end, the number of features. */
  readonly firstFeatures = [0];

  /** @internal */
  constructor(readonly settings: TableSettings) {
    settings.columns.forEach((column, at) => this.firstFeatures.push(this.firstFeatures[at] + featureCount(column)));
  }

  /** @internal */
  apply(_engine: Engine | undefined, x: Features): StoredMatrix {
    const { settings, firstFeatures } = this;
    const source = Array.isArray(x)
      ? recordColumns(x, settings.columns)
      : (x as { columnsFor?(settings: TableSettings): ColumnSource } | null)?.columnsFor?.(settings);
    if (!source) throw invalidData("The model was trained on a table. Give it an array of records, or a table's file.");
    const { rows } = source;
    const encoders = settings.columns.map((column) => encoder(column, source));
    const columns = firstFeatures[encoders.length];
    const isDense = columns < SPARSE_FROM * encoders.length;
    const room = rows * (isDense ? columns : encoders.length);
    if (8 * room > MEMORY_LIMIT)
      throw new WidemarginError("LIMIT_EXCEEDED", "The table's features pass the limit of 4 GiB. Use fewer rows.");
    let values = new Float64Array(room);
    let indices = new Int32Array(isDense ? 0 : room);
    const rowStarts = new Int32Array(rows + 1);
    let [first, count] = [0, 0];
    const put = (feature: number, value: number): void => {
      if (isDense) return void (values[first + feature] = value);
      if (count === values.length) {
        const old = { values, indices };
        (values = new Float64Array(2 * count)).set(old.values);
        (indices = new Int32Array(2 * count)).set(old.indices);
      }
      indices[count] = first + feature;
      values[count++] = value;
    };
    for (let row = 0; row < rows; rowStarts[++row] = count) {
      for (let at = 0; at < encoders.length; at++) {
        first = firstFeatures[at] + (isDense ? row * columns : 0);
        encoders[at](row, put);
      }
    }
    if (isDense) return { rows, columns, values };
    return { rows, columns, values: values.subarray(0, count), indices: indices.subarray(0, count), rowStarts };
  }

  /** @internal */
  stored(): StoredPipeline {
    return { settings: { table: this.settings }, arrays: {} };
  }

  /** @internal */
  numericColumn(name: string | number): NumericColumn | undefined {
    const at = this.settings.columns.findIndex((column) => nameKey(column.name) === nameKey(String(name)));
    const column = this.settings.columns[at];
    if (at < 0 || !isNumeric(column)) return undefined;
    return { feature: this.firstFeatures[at], centre: column.centre, factor: column.factor };
  }
}
