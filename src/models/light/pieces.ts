// What stands in for ../pieces in widemargin/predict. Its models all come from files, and their numbers are views of those.
import type { BaseModel } from "../model";

export const FILES = new WeakMap<BaseModel, Uint8Array>();

export function piecesOf(model: BaseModel): Uint8Array[] {
  return [FILES.get(model) as Uint8Array];
}
