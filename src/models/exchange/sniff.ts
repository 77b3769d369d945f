import { concatenate } from "../../data/bytes";
import { asUtf8 } from "../../data/text-encoding";

const SNIFFED_BYTES = 256;

/** The program whose model file starts with these bytes, in UTF-8 or UTF-16; undefined for any other file. */
export function foreignFormatOf(bytes: Uint8Array): "libsvm" | "liblinear" | undefined {
  const letters = bytes.subarray(0, SNIFFED_BYTES).filter((byte) => byte > 0 && byte < 128);
  const [, word] = /^\s*(svm|solver)_type\s/.exec(String.fromCharCode(...letters)) ?? [];
  return word === "svm" ? "libsvm" : word === "solver" ? "liblinear" : undefined;
}

/** Bytes in memory as the stream that the readers of text take. */
// eslint-disable-next-line @typescript-eslint/require-await -- nothing has to be waited for
export async function* streamOf(...chunks: Uint8Array[]): AsyncGenerator<Uint8Array> {
  const most = 2 ** 20;
  for (const chunk of chunks)
    for (let first = 0; first < chunk.length; first += most) yield chunk.subarray(first, first + most);
}

/** A copy of some text, as UTF-8 with no byte-order mark. */
export async function plainText(bytes: Uint8Array): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  for await (const piece of asUtf8(streamOf(bytes))) pieces.push(piece);
  return concatenate(pieces);
}
