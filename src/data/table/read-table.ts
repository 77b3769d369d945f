import { describe } from "../describe";
import { invalidData } from "../matrix";
import type { TableDataset } from "./dataset";
import { TABLE_FORMATS, type TableFormat, isTableFormat, sniff } from "./format";
import { checkReadOptions } from "./options";
import type { TableReadOptions } from "./read/read";

export interface ReadTableOptions extends TableReadOptions {
  /** By default, it is told from the content and a file's name. */
  readonly format?: TableFormat | undefined;
}

async function* chunksOf(blob: Blob): AsyncGenerator<Uint8Array> {
  const [first, second] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  const isGzip = first === 0x1f && second === 0x8b;
  const reader = (isGzip ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob.stream()).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (cause) {
    throw invalidData(`The table cannot be read: ${(cause as Error).message}. Copy the file again.`);
  } finally {
    reader.cancel().catch(() => undefined);
  }
}

/** Reads CSV, TSV, JSON, JSON Lines or Parquet, plain or gzipped, from its text, its bytes, or a browser's `File`. */
export async function readTable(
  contents: string | Uint8Array | ArrayBuffer | Blob,
  options: ReadTableOptions = {},
): Promise<TableDataset> {
  checkReadOptions(options, TABLE_FORMATS);
  const isBytes = ArrayBuffer.isView(contents) || contents instanceof ArrayBuffer;
  if (typeof contents !== "string" && !isBytes && !(contents instanceof Blob))
    throw invalidData(`readTable takes a table's text, its bytes or a Blob, but got ${describe(contents)}.`);
  const blob = contents instanceof Blob ? contents : new Blob([contents as string | ArrayBuffer]);
  const name = (blob as Partial<File>).name ?? "the table";
  const whole = { name, chunks: chunksOf(blob), expectedBytes: blob.size };
  const [format, source] = options.format ? [options.format, whole] : await sniff(whole, () => "csv");
  if (!isTableFormat(format))
    throw invalidData(`${name} is no table, but looks like the format ${format}. If it is a table, give format.`);
  const { readWholeTable } = await import("./read/read");
  return readWholeTable(source, format, options);
}
