import { WidemarginError } from "../../../bindings/errors";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isWhole(value: unknown, most = Number.MAX_SAFE_INTEGER): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= most;
}

export function damaged(cause: string): WidemarginError {
  return new WidemarginError(
    "INVALID_MODEL",
    `The model is damaged: ${cause}. Copy the file again, or train the model again.`,
  );
}

export function notAModel(): WidemarginError {
  return new WidemarginError(
    "INVALID_MODEL",
    "This is not a widemargin model. Give a file that `widemargin train` or `saveModel` wrote.",
  );
}

export function tooNew(what: string): WidemarginError {
  return new WidemarginError(
    "INVALID_MODEL",
    `The model has ${what}, which this release cannot read. Update widemargin.`,
  );
}
