// What WebAssembly is compared with, here and in the bench: RBF prediction as a careful programmer would write it in
// JavaScript. It has flat typed arrays, precomputed norms, four running sums, and one kernel value for all machines.
import type { KernelModel, Label, StoredMatrix } from "widemargin";

function denseValues(matrix: StoredMatrix): Float64Array {
  if (!("rowStarts" in matrix)) return Float64Array.from(matrix.values);
  const { rows, columns, values, indices, rowStarts } = matrix;
  const dense = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++)
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) dense[row * columns + indices[at]] = values[at];
  return dense;
}

function dot(row: Float64Array, vectors: Float64Array, start: number): number {
  const { length } = row;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let at = 0;
  for (; at + 3 < length; at += 4) {
    a += row[at] * vectors[start + at];
    b += row[at + 1] * vectors[start + at + 1];
    c += row[at + 2] * vectors[start + at + 2];
    d += row[at + 3] * vectors[start + at + 3];
  }
  for (; at < length; at++) a += row[at] * vectors[start + at];
  return a + b + c + d;
}

/** The function that predicts a row, for a one-against-one classifier with the RBF kernel. */
export function plainPredictor(model: KernelModel): (row: ArrayLike<number>) => Label {
  const { classes, bias } = model;
  const { rows: count, columns } = model.supportVectors;
  const { values, indices, rowStarts } = model.coefficients;
  const gamma = model.kernel.gamma as number;
  const vectors = denseValues(model.supportVectors);
  const norms = new Float64Array(count).map((_, at) =>
    dot(vectors.subarray(at * columns, (at + 1) * columns), vectors, at * columns),
  );
  const [row, kernel, votes] = [new Float64Array(columns), new Float64Array(count), new Int32Array(classes.length)];
  return (given) => {
    row.set(given);
    const norm = dot(row, row, 0);
    for (let at = 0; at < count; at++)
      kernel[at] = Math.exp(-gamma * (norm + norms[at] - 2 * dot(row, vectors, at * columns)));
    votes.fill(0);
    for (let first = 0, machine = 0; first < classes.length; first++) {
      for (let second = first + 1; second < classes.length; second++, machine++) {
        let score = bias[machine];
        for (let at = rowStarts[machine]; at < rowStarts[machine + 1]; at++) score += values[at] * kernel[indices[at]];
        votes[score > 0 ? second : first]++;
      }
    }
    return classes[votes.indexOf(Math.max(...votes))];
  };
}
