import type { DataLocation } from "./open-text";
import { type DatasetFor, type ReadDatasetOptions, datasetsIn } from "./read-dataset";

/**
 * Reads what `readDataset` reads, about a megabyte of text at a time, so that memory does not grow with it. No batch is
 * empty, and none ends inside a run of one group. In LIBSVM's format, each says where its indices start: `x.indexBase`
 * is 1 until index 0 occurs.
 */
export function readBatches<const Options extends ReadDatasetOptions = object>(
  location: DataLocation,
  options: Options = {} as Options,
): AsyncGenerator<DatasetFor<Options>, void, void> {
  return datasetsIn(location, options, { inBatches: true }) as AsyncGenerator<DatasetFor<Options>, void, void>;
}
