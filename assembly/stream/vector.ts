import { roundUp } from "../lanes";
import { scatterScaled, vectorAddScaled } from "../linalg/arithmetic";
import { gatheredSum, weightedSum } from "../linalg/vector";
import { F64s, I32s } from "../span";
import { StreamWeights } from "./cache";

const VECTOR_HEAD_BYTES = 16;

/** The head of a vector in a record. Its values follow and then, unless they are 0, 1, 2, …, their indices. */
@unmanaged
export class CachedVector {
  squaredNorm: f64;
  length: i32;
  isDense: bool;

  @inline get values(): F64s {
    return changetype<F64s>(changetype<usize>(this) + VECTOR_HEAD_BYTES);
  }

  @inline get indices(): I32s {
    return this.values.from(this.length).cast<i32>();
  }

  @inline get bytes(): i32 {
    return this.isDense ? VECTOR_HEAD_BYTES + 8 * this.length : sparseVectorBytes(this.length);
  }

  @inline indexAt(entry: i32): i32 {
    return this.isDense ? entry : this.indices[entry];
  }

  @inline dot(other: F64s): f64 {
    if (this.isDense) return weightedSum<f64>(this.values, other, this.length);
    return gatheredSum<f64>(other, this.indices, this.values, this.length);
  }

  @inline addTo(out: F64s, factor: f64): void {
    if (this.isDense) vectorAddScaled(out, factor, this.values, this.length);
    else scatterScaled(out, this.indices, factor, this.values, this.length);
  }

  /** To be called once its length, values and indices are written. */
  seal(): void {
    const indices = this.indices;
    let inPlace = 0;
    while (inPlace < this.length && indices[inPlace] == inPlace) inPlace++;
    this.isDense = inPlace == this.length;
    this.squaredNorm = weightedSum<f64>(this.values, this.values, this.length);
  }
}

export function sparseVectorBytes(length: i32): i32 {
  return VECTOR_HEAD_BYTES + 8 * length + 4 * roundUp(length, 2);
}

export function scoreOf(model: StreamWeights, block: i32, x: CachedVector): f64 {
  return x.dot(model.weights.from(block * model.stride));
}

/** The sum is kept unclipped: clipping it would lose what a later step has to undo. */
function followSum(model: StreamWeights, at: i32): void {
  const weight = model.means[at] + model.variances[at] * model.sums[at];
  model.weights[at] = weight * model.signs[at] < 0 ? 0 : weight;
}

/** Follows a change of `step` in the multiplier of x. */
export function moveWeights(model: StreamWeights, block: i32, x: CachedVector, step: f64): void {
  const first = block * model.stride;
  x.addTo(model.sums.from(first), step);
  if (model.hasPrior) for (let i = 0; i < x.length; i++) inline.always(followSum(model, first + x.indexAt(i)));
}

export function followStreamSums(model: StreamWeights): void {
  for (let at = 0; at < model.blocks * model.stride; at++) inline.always(followSum(model, at));
}

/** How fast x's score moves with its multiplier, at most. */
export function curvatureOf(model: StreamWeights, block: i32, x: CachedVector): f64 {
  if (!model.hasPrior) return x.squaredNorm;
  const variances = model.variances.from(block * model.stride);
  let sum: f64 = 0;
  for (let i = 0; i < x.length; i++) sum += variances[x.indexAt(i)] * x.values[i] * x.values[i];
  return sum;
}

/** The same for x − z, in the first block. It is summed term by term, since x and z may all but cancel. */
export function curvatureBetween(model: StreamWeights, x: CachedVector, z: CachedVector): f64 {
  x.addTo(model.spare, 1);
  z.addTo(model.spare, -1);
  return takeSquares(model, x) + takeSquares(model, z);
}

function takeSquares(model: StreamWeights, x: CachedVector): f64 {
  const spare = model.spare;
  let sum: f64 = 0;
  for (let i = 0; i < x.length; i++) {
    const at = x.indexAt(i);
    sum += spare[at] * spare[at] * (model.hasPrior ? model.variances[at] : 1);
    spare[at] = 0;
  }
  return sum;
}

/** Σ (weight − mean)²/(2·variance). */
export function streamPenalty(model: StreamWeights): f64 {
  let sum: f64 = 0;
  for (let at = 0; at < model.blocks * model.stride; at++) {
    const shift = model.weights[at] - model.means[at];
    sum += (shift * shift) / model.variances[at];
  }
  return sum / 2;
}
