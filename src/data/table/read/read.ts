import { describe } from "../../describe";
import { type Label, MOST_CLASSES } from "../../labels";
import type { TextSource } from "../../libsvm/read";
import { invalidData } from "../../matrix";
import type { RuntimeOptions } from "../../runtime";
import { type Expectation, type TableDataset, datasetOf } from "../dataset";
import type { TableFormat } from "../format";
import type { ColumnOptions, FileOptions } from "../options";
import { Conventions } from "../sheet/conventions";
import type { Sheet } from "../sheet/sheet";
import { CsvBuilder } from "./csv";
import { decodeText } from "./decode";
import { JsonBuilder } from "./json";
import { parquetSheets } from "./parquet";
import { sheetsOf } from "./sheets";

/** In characters of text, or a quarter as many cells of Parquet. */
const BATCH_LENGTH = 2 ** 20;

export type TableReadOptions = ColumnOptions & FileOptions & RuntimeOptions;

function readSheets(
  { name, chunks, expectedBytes }: TextSource,
  format: TableFormat,
  options: TableReadOptions,
  { settings }: Expectation,
  batchLength: number,
): AsyncGenerator<Sheet> {
  const { decimal, dateOrder, signal, label, weight, group, header } = options;
  const conventions = new Conventions(name, format === "parquet" ? "row" : "line", { decimal, dateOrder });
  if (format === "parquet") return parquetSheets(chunks, conventions, batchLength / 4, signal);
  const expectedNames = [label ?? [], weight ?? [], group ?? [], settings?.header ?? []].flat();
  const builder = format.startsWith("json")
    ? new JsonBuilder(conventions, { header, expectedNames })
    : new CsvBuilder(conventions, {
        delimiter: options.delimiter ?? (format === "tsv" ? "\t" : undefined),
        header,
        expectedNames,
        expectsNoHeader: settings?.named === false,
      });
  return sheetsOf(
    decodeText(chunks, options.encoding, conventions),
    builder,
    { batchLength, expectedLength: expectedBytes },
    signal,
  );
}

/** Reads a whole table. */
export async function readWholeTable(
  source: TextSource,
  format: TableFormat,
  options: TableReadOptions,
  expected: Expectation = {},
): Promise<TableDataset> {
  let whole: Sheet | undefined;
  for await (const sheet of readSheets(source, format, options, expected, Infinity)) whole = sheet;
  if (!whole?.rows) throw invalidData(`${source.name} has no rows. Give at least one.`);
  const data = datasetOf(whole, options, expected);
  if (data.x.rows) return data;
  throw invalidData(
    `${source.name} has no row with a label in column ${describe(options.label)}. Fill it in, or give another --label.`,
  );
}

/** What the next batch must know to read its labels with the same type and spellings. */
function classesAfter(classes: readonly Label[], labels: readonly (Label | null)[]): readonly Label[] {
  const first = classes.at(0) ?? labels.find((label) => label !== null);
  if (typeof first === "number") return [first];
  if (typeof first === "boolean") return [false, true];
  if (classes.length > MOST_CLASSES) return classes;
  return [...new Set([...classes, ...labels])].filter((label) => label !== null);
}

/** Reads a table a batch at a time. No batch is empty. A table with groups is one batch, since a group's rows may be anywhere. */
export async function* readTableBatches(
  source: TextSource,
  format: TableFormat,
  options: TableReadOptions,
  expected: Expectation = {},
): AsyncGenerator<TableDataset, void, void> {
  const batchLength = options.group === undefined ? BATCH_LENGTH : Infinity;
  let classes = expected.classes ?? [];
  for await (const sheet of readSheets(source, format, options, expected, batchLength)) {
    const data = sheet.rows ? datasetOf(sheet, options, { ...expected, classes }) : undefined;
    if (data?.y) classes = classesAfter(classes, data.y);
    if (data?.x.rows) yield data;
  }
}
