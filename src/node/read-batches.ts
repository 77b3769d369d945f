import { type FileDataset, readLibsvmBatches } from "../data/libsvm/read";
import { type RuntimeOptions, checkRuntime } from "../data/runtime";
import { type DataLocation, fromText } from "./open-text";

/**
 * Reads LIBSVM-format data, plain or gzipped, about a megabyte of text at a time, so that memory does not grow with it.
 * No batch is empty, and none ends inside a run of one group. Each says where its indices start: `x.indexBase` is 1
 * until index 0 occurs.
 */
export function readBatches(
  location: DataLocation,
  runtime: RuntimeOptions = {},
): AsyncGenerator<FileDataset, void, void> {
  checkRuntime(runtime);
  return fromText(location, (text) => readLibsvmBatches(text, runtime));
}
