import type { KernelSpace, Points } from "./space";

const F32_ROUNDING = 2 ** -24;
const F64_ROUNDING = 2 ** -53;

function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/**
 * Per point, the likely rounding error of its kernel values. It is an estimate and no bound: the errors of
 * a sum grow as the root of its length, not as the length.
 */
export function kernelErrors(space: KernelSpace, points: Points): Float64Array {
  const { kind, degree, coef0 } = space.kernelFunction;
  const unit = space.wide ? F64_ROUNDING : F32_ROUNDING;
  const errors = new Float64Array(points.count);
  if (kind === "precomputed") return errors.fill(unit * largestMagnitude(points.dense.view));

  const halfNorms = points.halfNorms.view;
  const largestNorm = 2 * largestMagnitude(halfNorms);
  const growth = 1 + Math.sqrt(space.denseColumns + points.sparseValues / points.count) / 8;
  for (let point = 0; point < points.count; point++) {
    const norm = 2 * halfNorms[point];
    // An RBF value counts only between neighbours, whose norms are alike; a dot product may meet the largest.
    const product = kind === "rbf" ? norm : Math.sqrt(norm * largestNorm);
    if (kind === "poly") errors[point] = unit * growth * Math.max(1, degree) * (product + Math.abs(coef0)) ** degree;
    else errors[point] = unit * (growth * product + (kind === "linear" ? 0 : 1)) + (points.gridError ?? 0) / 2;
  }
  return errors;
}
