import { F64s } from "../span";

/** Σ scales·#(|x|), where #(t) = t + weight·(1 − exp(−steepness·t)). `slopes` gets each term's derivative by t. */
export function sumSmoothCounts(slopes: F64s, x: F64s, scales: F64s, count: i32, weight: f64, steepness: f64): f64 {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) {
    const size = abs(x[i]);
    const rest = Math.exp(-steepness * size);
    slopes[i] = scales[i] * (1 + weight * steepness * rest);
    total += scales[i] * (size + weight * (1 - rest));
  }
  return total;
}
