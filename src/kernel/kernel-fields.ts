import type { Structs } from "../../bindings/generated/assembly";
import { KERNEL_KINDS, type KernelFunction, type Precision } from "./kernel-function";
import type { ColumnLayout } from "./layout";

/** A kernel as WASM sees it. Its kinds are numbered in the order of `KERNEL_KINDS`. */
export function kernelFields(
  { kind, degree, coef0 }: KernelFunction,
  layout: ColumnLayout,
  precision: Precision,
): Structs["Kernel"] {
  return {
    kind: KERNEL_KINDS.indexOf(kind),
    degree,
    coef0,
    wide: precision === "f64",
    subtracts: layout.hasLargeColumns,
  };
}

/** Per dense column: what a zero becomes. */
export function blankPoint({ denseSlots, scales, centres }: ColumnLayout): Float64Array {
  const blank = new Float64Array(centres.length);
  denseSlots.forEach((slot, column) => slot >= 0 && (blank[slot] = (0 - centres[slot]) * scales[column]));
  return blank;
}
