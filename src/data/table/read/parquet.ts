import { throwIfAborted } from "../../../../bindings/driver";
import { WidemarginError } from "../../../../bindings/errors";
import { concatenate } from "../../bytes";
import { describe } from "../../describe";
import { invalidData } from "../../matrix";
import type { Conventions } from "../sheet/conventions";
import { Sheet } from "../sheet/sheet";

/** The file is held whole, since its index is at its end; and one group of rows is unpacked at a time. */
const MOST_BYTES = 2 ** 31;
const MOST_GROUP_VALUES = 2 ** 25;

function tooLarge(name: string, what: string): WidemarginError {
  return new WidemarginError("LIMIT_EXCEEDED", `${name}: ${what}. Write it in smaller parts, or as CSV.`);
}

async function wholeFile(name: string, chunks: AsyncIterable<Uint8Array>): Promise<ArrayBuffer> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    if ((length += chunk.length) > MOST_BYTES) throw tooLarge(name, "the file passes the limit of 2 GiB for Parquet");
    pieces.push(Uint8Array.from(chunk));
  }
  return concatenate(pieces).buffer;
}

/** Sheets of whole row groups, with at least `batchCells` cells each. */
export async function* parquetSheets(
  chunks: AsyncIterable<Uint8Array>,
  conventions: Conventions,
  batchCells: number,
  signal: AbortSignal | undefined,
): AsyncGenerator<Sheet> {
  const { name } = conventions;
  const [file, { parquetMetadata, parquetRead, parquetSchema }, { compressors }] = await Promise.all([
    wholeFile(name, chunks),
    import("hyparquet"),
    import("hyparquet-compressors"),
  ]);
  try {
    const metadata = parquetMetadata(file);
    const fields = parquetSchema(metadata).children.map(({ element }) => element.name);
    let sheet = new Sheet(conventions);
    const rows = metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
    if (batchCells === Infinity) new Sheet(conventions, true, fields).checkSize(rows);
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const values = Math.max(
        rowEnd - rowStart,
        ...group.columns.map(({ meta_data }) => Number(meta_data?.num_values)),
      );
      if (!(values <= MOST_GROUP_VALUES && Number(group.total_byte_size) <= MOST_BYTES))
        throw tooLarge(name, "a row group passes the limit of 33 million values in a column, or of 2 GiB");
      if (sheet.rows * sheet.columns.length >= batchCells) {
        yield sheet.finish();
        sheet = new Sheet(conventions);
      }
      const firstRow = sheet.rows;
      for (const field of fields) {
        throwIfAborted(signal);
        const parts: [first: number, values: ArrayLike<unknown>][] = [];
        const onChunk = (chunk: { rowStart: number; columnData: ArrayLike<unknown> }): void =>
          void parts.push([chunk.rowStart, chunk.columnData]);
        await parquetRead({ file, metadata, compressors, columns: [field], rowStart, rowEnd, onChunk });
        // Chunks are handed over in a later turn than the one that ends the reading.
        await Promise.resolve();
        const count = parts.reduce((sum, [, part]) => sum + part.length, 0);
        if (count !== rowEnd - rowStart) throw new Error(`column ${describe(field)} has the wrong number of rows`);
        for (const [first, part] of parts) sheet.addValues(field, firstRow + first - rowStart, part);
      }
      for (; rowStart < rowEnd; rowStart++) sheet.startRow(rowStart + 1);
      sheet.checkSize();
    }
    yield sheet.finish();
  } catch (cause) {
    if (cause instanceof WidemarginError) throw cause;
    throw invalidData(`${name} cannot be read as Parquet: ${(cause as Error).message}. Copy or write the file again.`);
  }
}
