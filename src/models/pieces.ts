import { encodeModel } from "./file/encode";
import type { BaseModel } from "./model";

/** A model's file in pieces, without a copy of its numbers. */
export function piecesOf(model: BaseModel): Uint8Array[] {
  return encodeModel(model.kind, model, model.contents());
}
