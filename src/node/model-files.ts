import { WidemarginError } from "../../bindings/errors";
import { importModel, loadModel as loadBytes } from "../models/exchange/import";
import { type Model, decodeModel } from "../models/load";
import { checkModel } from "../models/predict";
import type { ModelSource } from "../models/source";
import { fileError, pathOf, readWhole, writeAtomically } from "./files";

/** Writes a model file. If that fails or is interrupted, any file already at `path` stays as it was. */
export async function saveModel(model: Model, path: string | URL): Promise<void> {
  checkModel(model);
  await writeAtomically(pathOf(path), model.toPieces());
}

/** Reads a model, ours or LIBSVM's or LIBLINEAR's, from a file or from its bytes. */
export async function loadModel(source: ModelSource): Promise<Model> {
  if (typeof source !== "string" && !(source instanceof URL)) return loadBytes(source);
  return readModelFile(pathOf(source), async (bytes) => (await importModel(bytes)) ?? decodeModel(bytes));
}

/** What `decode` makes of a file's bytes. Its errors get the file's name. */
export async function readModelFile<T>(
  path: string,
  decode: (bytes: Uint8Array<ArrayBuffer>) => Promise<T>,
): Promise<T> {
  const bytes = await readWhole(path);
  try {
    return await decode(bytes);
  } catch (cause) {
    if (cause instanceof WidemarginError) throw new WidemarginError(cause.code, `${path}: ${cause.message}`);
    throw fileError("read", path, cause);
  }
}
