import type { Dataset } from "./dataset";
import type { Features } from "./features";

/**
 * Data that comes a part at a time: an async iterable, which is read once, or a function that returns one for each pass.
 *
 * A batch holds whole groups. Sparse batches may differ in `columns` and in `indexBase`, since a file's highest index
 * and its index 0 can both come late: column c of a batch is the file's index c + `indexBase`.
 */
export type Batches = AsyncIterable<Dataset<Features>> | (() => AsyncIterable<Dataset<Features>>);

export function isBatches(data: unknown): data is Batches {
  return typeof data === "function" || Symbol.asyncIterator in Object(data);
}
