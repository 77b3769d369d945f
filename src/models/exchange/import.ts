import { type Model, loadModel as loadOwnModel } from "../load";
import { foreignFormatOf } from "./sniff";

/** The model in a file of LIBSVM or LIBLINEAR; undefined for any other file. Their readers load on demand. */
export async function importModel(bytes: Uint8Array): Promise<Model | undefined> {
  const format = foreignFormatOf(bytes);
  if (!format) return undefined;
  return (await import("./readers")).READERS[format](bytes);
}

/** Reads the bytes that `toBytes` gave, or a model file of LIBSVM or LIBLINEAR. The model keeps no reference to them. */
export async function loadModel(bytes: Uint8Array | ArrayBuffer): Promise<Model> {
  const view = ArrayBuffer.isView(bytes)
    ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    : bytes instanceof ArrayBuffer && new Uint8Array(bytes);
  // The copy is made before anything is awaited, so the caller is free to reuse its bytes.
  return view && foreignFormatOf(view) ? ((await importModel(view.slice())) as Model) : loadOwnModel(bytes);
}
