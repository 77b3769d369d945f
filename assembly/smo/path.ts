import { F64s, I32s } from "../span";
import { Dual } from "./dual";

/** Multiplies the box by `boxRatio` and β by `betaRatio`. With equal ratios, a variable at a bound stays exactly there. */
export function rescaleDual(dual: Dual, targets: F64s, boxRatio: f64, betaRatio: f64): void {
  const box = f64x2.splat(boxRatio);
  const factor = f64x2.splat(betaRatio);
  for (let i = 0; i < dual.size; i += 2) {
    dual.lower.setVector(i, f64x2.mul(dual.lower.vector(i), box));
    dual.upper.setVector(i, f64x2.mul(dual.upper.vector(i), box));
    if (betaRatio == 1) continue;
    const target = targets.vector(i);
    dual.beta.setVector(i, f64x2.mul(dual.beta.vector(i), factor));
    dual.residuals.setVector(i, f64x2.sub(target, f64x2.mul(f64x2.sub(target, dual.residuals.vector(i)), factor)));
  }
}

/** Lists the points of the variables whose β is not `known`, with the differences, and makes β known. Returns their number. */
export function listDualChanges(dual: Dual, points: I32s, known: F64s, changed: I32s, changes: F64s): i32 {
  let count = 0;
  for (let i = 0; i < dual.size; i++) {
    const change = dual.beta[i] - known[i];
    known[i] = dual.beta[i];
    changed[count] = points[i];
    changes[count] = change;
    count += <i32>(change != 0);
  }
  return count;
}
