import { vectorAddScaled } from "../linalg/arithmetic";
import { weightedSum } from "../linalg/vector";
import { F64s } from "../span";

/**
 * Maximises offsets·α − ½αᵀ·gram·α on the simplex, from the given α, by moving weight between pairs. It stops
 * when the optimum is at most `accuracy` away, and says whether it is. It leaves the gradient in `heights`.
 */
export function weighPlanes(
  gram: F64s,
  stride: i32,
  offsets: F64s,
  alpha: F64s,
  heights: F64s,
  count: i32,
  accuracy: f64,
  mostSteps: i32,
): bool {
  for (let i = 0; i < count; i++) heights[i] = offsets[i] - weightedSum<f64>(gram.from(i * stride), alpha, count);
  for (let step = 0; ; step++) {
    let top = 0;
    for (let i = 1; i < count; i++) if (heights[i] > heights[top]) top = i;
    if (heights[top] - weightedSum<f64>(heights, alpha, count) <= accuracy) return true;
    if (step == mostSteps) break;

    const topRow = gram.from(top * stride);
    let giver = -1;
    let bestGain = 0.0;
    let bestAmount = 0.0;
    for (let i = 0; i < count; i++) {
      if (alpha[i] == 0) continue;
      const rise = heights[top] - heights[i];
      const curvature = topRow[top] + gram[i * stride + i] - 2 * topRow[i];
      const amount = curvature * alpha[i] > rise ? rise / curvature : alpha[i];
      const gain = amount * (rise - 0.5 * amount * curvature);
      if (!(gain > bestGain) || i == top) continue;
      giver = i;
      bestGain = gain;
      bestAmount = amount;
    }
    if (giver < 0) break;
    alpha[top] += bestAmount;
    alpha[giver] -= bestAmount;
    vectorAddScaled(heights, -bestAmount, topRow, count);
    vectorAddScaled(heights, bestAmount, gram.from(giver * stride), count);
  }
  return false;
}
