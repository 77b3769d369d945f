import { WidemarginError } from "../../../bindings/errors";
import { type Model, decodeModel } from "../load";
import { type ModelSource, bytesOf } from "../source";
import { foreignFormatOf } from "./sniff";

/** The model in a file of LIBSVM or LIBLINEAR; undefined for any other file. Their readers load on demand. */
export async function importModel(bytes: Uint8Array): Promise<Model | undefined> {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b)
    throw new WidemarginError("INVALID_MODEL", "This is gzipped, which only data may be. If it is a model, unzip it.");
  const format = foreignFormatOf(bytes);
  if (!format) return undefined;
  return (await import("./readers")).READERS[format](bytes);
}

/** Reads or fetches a model file: ours, LIBSVM's or LIBLINEAR's. The model keeps no reference to bytes that it is given. */
export async function loadModel(source: ModelSource): Promise<Model> {
  const bytes = await bytesOf(source);
  return (await importModel(bytes)) ?? decodeModel(bytes);
}
