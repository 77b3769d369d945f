import { Design } from "../linalg/design";
import { Slabs } from "../linalg/products";
import { F64s, I32s } from "../span";

/** Σ curvatures[k]·x·xᵀ over the listed examples: the Hessian of a sum of losses. */
@unmanaged
export class CurvedRows {
  x: Design;
  examples: I32s;
  curvatures: F64s;
}

/**
 * Lists the examples that have curvature, and returns their number. Those with curvature·‖x‖² below `least` are
 * thinned out: one stands for as many as make up `least` together.
 */
export function listCurvedRows(rows: CurvedRows, curvatures: F64s, norms: F64s, least: f64): i32 {
  let count = 0;
  let carried = 0.5 * least;
  for (let i = 0, examples = rows.x.examples; i < examples; i++) {
    const trace = curvatures[i] * norms[i];
    rows.examples[count] = i;
    rows.curvatures[count] = curvatures[i];
    count += (<i32>(trace > 0)) & (<i32>(trace >= least));
    if (!((<i32>(trace > 0)) & (<i32>(trace < least)))) continue;
    carried += trace;
    if (carried < least) continue;
    carried -= least;
    rows.curvatures[count++] = least / norms[i];
  }
  return count;
}

/** Writes the listed curvatures at their examples' places. */
export function spreadCurvatures(rows: CurvedRows, count: i32, out: F64s): void {
  for (let k = 0; k < count; k++) out[rows.examples[k]] = rows.curvatures[k];
}

/** The Hessian times a direction, in one visit to each row. */
export function sumCurvedProducts(
  first: i32,
  end: i32,
  slabs: Slabs,
  round: i32,
  rows: CurvedRows,
  direction: F64s,
): void {
  const x = rows.x;
  for (let slab = first; slab < end; slab++) {
    const sum = slabs.open(slab, round);
    for (let k = slabs.start(slab, round), last = slabs.start(slab, round + 1); k < last; k++)
      x.addTo(rows.examples[k], rows.curvatures[k] * x.dot(rows.examples[k], direction), sum);
  }
}

/** The Hessian's diagonal, and after it Σ curvature·x. */
export function sumCurvedMoments(first: i32, end: i32, slabs: Slabs, round: i32, rows: CurvedRows): void {
  const x = rows.x;
  for (let slab = first; slab < end; slab++) {
    const squares = slabs.open(slab, round);
    for (let k = slabs.start(slab, round), last = slabs.start(slab, round + 1); k < last; k++) {
      const example = rows.examples[k];
      const curvature = rows.curvatures[k];
      const values = x.valuesOf(example);
      const columns = x.columnsOf(example);
      const length = x.lengthOf(example);
      let at = 0;
      for (const factor = f64x2.splat(curvature); !x.matrix.sparse && at + 2 <= length; at += 2) {
        const pair = values.vector(at);
        squares.setVector(at, f64x2.add(squares.vector(at), f64x2.mul(factor, f64x2.mul(pair, pair))));
      }
      for (; at < length; at++) squares[columns[at]] += curvature * values[at] * values[at];
      if (x.hasBias) squares[x.features] += curvature;
      x.addTo(example, curvature, squares.from(x.dimension));
    }
  }
}
