export type Label = number | string | boolean;

export const MOST_CLASSES = 65_535;
export const MOST_PAIRED_CLASSES = 1000;

export function isLabel(value: unknown): value is Label {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

/** Ascending within a type; booleans come before numbers, and numbers before strings. */
export function compareLabels(a: Label, b: Label): number {
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  return a < b ? -1 : a > b ? 1 : 0;
}

/** A sentence to add to a complaint about too many classes, if the labels look like measurements. */
export function regressionHint(classes: readonly Label[]): string {
  return classes.every((label) => typeof label === "number")
    ? ' The labels look continuous: for regression, use method "svr".'
    : "";
}
