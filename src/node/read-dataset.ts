import { type FileDataset, type TextSource, readLibsvm } from "../data/libsvm/read";
import { type RuntimeOptions, checkRuntime } from "../data/runtime";
import { type DataLocation, fromText } from "./open-text";

export type { DataLocation };

/** Opens a file or a stream, gzipped or not, for the length of `read`. */
export async function withText<Result>(
  location: DataLocation,
  read: (text: TextSource) => Promise<Result>,
): Promise<Result> {
  const results = fromText(location, async function* (text) {
    yield await read(text);
  });
  const { value } = await results.next();
  await results.return();
  return value as Result;
}

/** Reads LIBSVM-format data, plain or gzipped. */
export async function readDataset(location: DataLocation, runtime: RuntimeOptions = {}): Promise<FileDataset> {
  checkRuntime(runtime);
  return withText(location, (text) => readLibsvm(text, runtime));
}
