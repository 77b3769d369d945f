import { type FileDataset, type ReadOptions, readLibsvm } from "../../data/libsvm/read";
import { withText } from "../../node/read-dataset";

/** These commands take LIBSVM's format alone, plain or gzipped; "-" is standard input. */
export function readData(path: string, options: ReadOptions): Promise<FileDataset> {
  return withText(path === "-" ? process.stdin : path, (text) => readLibsvm(text, options));
}
