import type { Batches } from "../data/batches";
import type { Dataset } from "../data/dataset";
import { type Features, countRows } from "../data/features";
import { asksToStream, keepsOnlySums } from "../methods/stream/choice";
import { sizeOf } from "../node/files";
import type { ReadDatasetOptions } from "../node/read-dataset";
import { readTrainingBatches } from "./data-flags";

/** A solver that can do both gets a smaller file whole, which is faster. */
const MOST_BYTES_READ_WHOLE = 2 ** 28;
/** Any solver gets a smaller file whole if it needs a pipeline, which then fits all its rows and not just the first. */
const MOST_BYTES_PREPARED_WHOLE = 2 ** 25;

export interface StreamedData {
  readonly batches: Batches;
  /** In the longest pass so far. */
  readonly rows: number;
  /** What the pipeline was fitted to, once it has been read. */
  readonly first: Dataset<Features> | undefined;
}

function isWorthStreaming(size: number, { label }: ReadDatasetOptions, options: Record<string, unknown>): boolean {
  const exceeds = (bytes: number): boolean => size === 0 || size > bytes;
  if (!asksToStream(options)) return exceeds(MOST_BYTES_READ_WHOLE) && keepsOnlySums(options);
  const needsPipeline = label !== undefined || options.scale === "standard" || options.scale === "minmax";
  return !needsPipeline || exceeds(MOST_BYTES_PREPARED_WHOLE);
}

/** The data of a fit as batches, or undefined if the fit is better off with all of it in memory. */
export function streamedData(
  path: string,
  reading: ReadDatasetOptions,
  options: Record<string, unknown>,
): StreamedData | undefined {
  // Only a file has a size, and only a file can be read again.
  const size = path === "-" ? 0 : sizeOf(path);
  if (!isWorthStreaming(size, reading, options)) return undefined;
  async function* pass(): AsyncGenerator<Dataset<Features>> {
    let rows = 0;
    for await (const batch of readTrainingBatches(path, reading, options, { isRepeat: data.rows > 0 })) {
      data.first ??= batch;
      data.rows = Math.max(data.rows, (rows += countRows(batch.x)));
      yield batch;
    }
  }
  const data = { batches: size > 0 ? pass : pass(), rows: 0, first: undefined as StreamedData["first"] };
  return data;
}
