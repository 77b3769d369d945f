import type { Batches } from "../data/batches";
import type { Dataset } from "../data/dataset";
import { type Features, countRows } from "../data/features";
import { isExactInBatches, asksToStream } from "../methods/stream/choice";
import { sizeOf } from "../node/files";
import type { ReadDatasetOptions } from "../node/read-dataset";
import { readTrainingBatches } from "./data-flags";

/** A solver that can do both gets a smaller file whole, which is faster. */
const MOST_BYTES_READ_WHOLE = 2 ** 28;

export interface StreamedData {
  readonly batches: Batches;
  /** In the longest pass so far. */
  readonly rows: number;
}

/** The data of a fit as batches, or undefined if the fit is better off with all of it in memory. */
export function streamedData(
  path: string,
  reading: ReadDatasetOptions,
  options: Record<string, unknown>,
): StreamedData | undefined {
  // Only a file has a size, and only a file can be read again.
  const size = path === "-" ? 0 : sizeOf(path);
  const isLarge = size === 0 || size > MOST_BYTES_READ_WHOLE;
  if (!asksToStream(options) && !(isLarge && isExactInBatches(options))) return undefined;
  async function* pass(): AsyncGenerator<Dataset<Features>> {
    let rows = 0;
    for await (const batch of readTrainingBatches(path, reading, options)) {
      data.rows = Math.max(data.rows, (rows += countRows(batch.x)));
      yield batch;
    }
  }
  const data = { batches: size > 0 ? pass : pass(), rows: 0 };
  return data;
}
