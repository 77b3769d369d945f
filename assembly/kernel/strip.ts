import { lanes } from "../lanes";
import { gather } from "../linalg/vector";
import { I32s, Span } from "../span";
import { denseDistances, denseProducts } from "./dense-products";
import { expOfTwice } from "./exp";
import { Kernel, KernelKind } from "./kernel";
import { Panel } from "./panel";
import { Points } from "./points";
import { applyRbf } from "./rbf";
import { addSparseProducts } from "./sparse-products";

/**
 * out[i][slot] = K(targets[i], panel[slot]), in rows of panel.paddedCount. A value depends on its two
 * points alone, not on their order or their places: caching, shrinking and threads cannot change it.
 */
export function fillStrip<T>(
  kernel: Kernel,
  points: Points,
  targets: I32s,
  count: i32,
  panel: Panel,
  out: Span<T>,
): void {
  const width = panel.paddedCount;
  if (kernel.kind == KernelKind.Precomputed) {
    for (let i = 0; i < count; i++)
      gatherRuns<T>(points.denseRow<T>(targets[i]), panel.origins, width, out.from(i * width));
    return;
  }
  if (!kernel.subtracts) denseProducts<T>(points, targets, count, panel, out);
  for (let i = 0; i < count && kernel.subtracts; i++)
    denseDistances<T>(points.denseRow<T>(targets[i]), points.denseColumns, panel, out.from(i * width));
  addSparseProducts<T>(points, targets, count, panel, out);
  if (kernel.kind != KernelKind.Rbf) return applyToProducts<T>(kernel, out, count * width);
  for (let i = 0; i < count; i++) {
    assert(<u32>targets[i] < <u32>points.count);
    const row = out.from(i * width);
    applyRbf<T>(row, width, points.halfNorms.cast<T>()[targets[i]], panel.halfNorms.cast<T>(), 1, row);
  }
}

/** `gather` for a multiple of eight indices, most of which follow one another. */
function gatherRuns<T>(values: Span<T>, indices: I32s, count: i32, out: Span<T>): void {
  for (let at = 0; at < count; at += 8) {
    const first = indices[at];
    const low = i32x4.sub(indices.vector(at), i32x4(0, 1, 2, 3));
    const high = i32x4.sub(indices.vector(at + 4), i32x4(4, 5, 6, 7));
    const firsts = i32x4.splat(first);
    if (v128.any_true(v128.or(v128.xor(low, firsts), v128.xor(high, firsts)))) {
      gather<T>(values, indices.from(at), 8, out.from(at));
      continue;
    }
    out.setVector(at, values.vector(first));
    out.setVector(at + lanes<T>(), values.vector(first + lanes<T>()));
    if (sizeof<T>() == 4) continue;
    out.setVector(at + 4, values.vector(first + 4));
    out.setVector(at + 6, values.vector(first + 6));
  }
}

/** out[slot] = K(x, x) for the panel's points, which `members` lists. The values are those of `fillStrip`. */
export function fillDiagonal<T>(kernel: Kernel, points: Points, members: I32s, panel: Panel, out: Span<T>): void {
  for (let slot = 0; slot < panel.count; slot++) {
    if (kernel.kind == KernelKind.Precomputed) out[slot] = points.denseRow<T>(members[slot])[panel.origins[slot]];
    else out[slot] = kernel.kind == KernelKind.Rbf ? <T>1 : <T>2 * panel.halfNorms.cast<T>()[slot];
  }
  applyToProducts<T>(kernel, out, panel.paddedCount);
}

function applyToProducts<T>(kernel: Kernel, row: Span<T>, width: i32): void {
  if (kernel.kind == KernelKind.Poly) applyPoly<T>(row, width, <T>kernel.coef0, kernel.degree);
  else if (kernel.kind == KernelKind.Sigmoid) applySigmoid<T>(row, width, <T>kernel.coef0);
}

function applyPoly<T>(row: Span<T>, width: i32, coef0: T, degree: i32): void {
  const offset = v128.splat<T>(coef0);
  const one = v128.splat<T>(<T>1);
  for (let slot = 0; slot < width; slot += lanes<T>()) {
    let square = v128.add<T>(row.vector(slot), offset);
    let power = one;
    for (let bits = degree; bits; bits >>= 1) {
      if (bits & 1) power = v128.mul<T>(power, square);
      square = v128.mul<T>(square, square);
    }
    row.setVector(slot, power);
  }
}

/** tanh u = sign(u)·(1 − e)/(1 + e) with e = exp(−2|u|). */
function applySigmoid<T>(row: Span<T>, width: i32, coef0: T): void {
  const offset = v128.splat<T>(coef0);
  const one = v128.splat<T>(<T>1);
  for (let slot = 0; slot < width; slot += lanes<T>()) {
    const u = v128.add<T>(row.vector(slot), offset);
    const size = v128.abs<T>(u);
    const decay = inline.always(expOfTwice<T>(v128.neg<T>(size)));
    const magnitude = v128.div<T>(v128.sub<T>(one, decay), v128.add<T>(one, decay));
    row.setVector(slot, v128.xor(magnitude, v128.xor(u, size)));
  }
}
