/** A weight for each of some points: a sparse vector over the rows of the Gram matrix. */
export interface Terms {
  readonly points: Int32Array;
  readonly weights: Float64Array;
}

/** The terms at the places that pass the test. */
export function termsWhere({ points, weights }: Terms, test: (at: number) => boolean): Terms {
  const kept = { points: new Int32Array(points.length), weights: new Float64Array(points.length) };
  let count = 0;
  for (let at = 0; at < points.length; at++) {
    if (!test(at)) continue;
    kept.points[count] = points[at];
    kept.weights[count++] = weights[at];
  }
  return { points: kept.points.slice(0, count), weights: kept.weights.slice(0, count) };
}

/** The terms of a − b. */
export function difference(a: Terms, b: Terms): Terms {
  const { length } = a.points;
  const [points, weights] = [new Int32Array(length + b.points.length), new Float64Array(length + b.points.length)];
  points.set(a.points);
  points.set(b.points, length);
  weights.set(a.weights);
  for (let at = 0; at < b.points.length; at++) weights[length + at] = -b.weights[at];
  return { points, weights };
}
