import { throwIfAborted } from "../../../../bindings/driver";
import type { Sheet } from "../sheet/sheet";

const SPARE_ROOM = 1.2;

/** Turns the text of one format into sheets. */
export interface SheetBuilder {
  /** The rows since the last `startSheet`. Undefined until it is known what the columns are. */
  readonly sheet: Sheet | undefined;
  push(text: string): void;
  startSheet(): void;
  /** Takes the text to be over. */
  end(): Sheet;
}

/** Cuts the text at every multiple of `length` too, so that where a sheet ends does not depend on how a pipe delivers. */
async function* cutEvery(length: number, texts: AsyncIterable<string>): AsyncGenerator<string> {
  let room = length;
  for await (let text of texts) {
    for (; text.length > room; room = length) {
      yield text.slice(0, room);
      text = text.slice(room);
    }
    room -= text.length;
    yield text;
  }
}

/** Sheets of at least `batchLength` characters of text each. There is one at the least, and only the last may be empty. */
export async function* sheetsOf(
  texts: AsyncIterable<string>,
  builder: SheetBuilder,
  { batchLength, expectedLength }: { readonly batchLength: number; readonly expectedLength: number },
  signal: AbortSignal | undefined,
): AsyncGenerator<Sheet> {
  let length = 0;
  for await (const text of cutEvery(batchLength, texts)) {
    throwIfAborted(signal);
    const { sheet } = builder;
    // A sheet waits for more text, since the file's last row may be one of totals.
    if (sheet?.rows && length >= batchLength && text.trim()) {
      builder.startSheet();
      length = 0;
      yield sheet.finish();
    }
    const isFirst = !builder.sheet?.rows;
    builder.push(text);
    length += text.length;
    builder.sheet?.checkSize();
    if (isFirst)
      builder.sheet?.expectRows(
        (SPARE_ROOM * builder.sheet.rows * Math.min(expectedLength, batchLength)) / (length || 1),
      );
  }
  yield builder.end().finish();
}
