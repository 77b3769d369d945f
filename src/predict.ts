// Prediction alone: no solvers, no threads and no dependencies. Its build puts models/light in place of the full engine.
import { compileLightModule } from "../bindings/light-engine";
import { FILES } from "./models/light/pieces";
import { type Model, decodeModel } from "./models/load";
import { type ModelSource, bytesOf } from "./models/source";

export * from "./types";

/** Reads a model from the bytes that `toBytes` gave, to which it keeps no reference, or fetches it. */
export async function loadModel(source: ModelSource): Promise<Model> {
  const [bytes] = await Promise.all([bytesOf(source), compileLightModule()]);
  const model = decodeModel(bytes);
  FILES.set(model, bytes);
  return model;
}
