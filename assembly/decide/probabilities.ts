import { expOfTwice } from "../kernel/exp";
import { addProduct } from "../lanes";
import { F64s, I32s, Scratch } from "../span";

/** No pair is taken as certain, which keeps the coupling's matrix regular. */
const LEAST_CHANCE = 1e-7;
const SETTLED = 1e-10;
const MOST_SWEEPS = 200;

@unmanaged
export class Sigmoids {
  classes: i32;
  machines: i32;
  /** Whether there is a sigmoid for each pair of classes, not for each class. */
  byPairs: bool;
  /** Whether there is a machine for each pair. */
  paired: bool;
  slopes: F64s;
  offsets: F64s;
  /** The order in which the coupling visits the classes. */
  order: I32s;
  /** The coupling may end once its optimality conditions hold to within this. */
  slack: f64;

  chance(sigmoid: i32, score: f64): f64 {
    const odds = this.slopes[sigmoid] * score + this.offsets[sigmoid];
    const small = f64x2.extract_lane(expOfTwice<f64>(f64x2.splat(-0.5 * abs(odds))), 0);
    return (odds < 0 ? small : 1) / (1 + small);
  }
}

/** The matrix of Σ (r_ji·p_i − r_ij·p_j)² over pairs, where r_ij is the chance of class i against class j. */
function disagreement(sigmoids: Sigmoids, scores: F64s, matrix: F64s, stride: i32): void {
  for (let earlier = 0, pair = 0; earlier < sigmoids.classes; earlier++) {
    for (let later = earlier + 1; later < sigmoids.classes; later++, pair++) {
      const chance = sigmoids.chance(pair, sigmoids.paired ? scores[pair] : scores[later] - scores[earlier]);
      const up = min(max(chance, LEAST_CHANCE), 1 - LEAST_CHANCE);
      matrix[earlier * stride + earlier] += up * up;
      matrix[later * stride + later] += (1 - up) * (1 - up);
      matrix[earlier * stride + later] = up * (up - 1);
      matrix[later * stride + earlier] = up * (up - 1);
    }
  }
}

/**
 * Minimises the disagreement on the simplex, one class at a time; `shares` sum to anything.
 * Wu, Lin and Weng, "Probability Estimates for Multi-class Classification by Pairwise Coupling", 2004, second method.
 */
function couple(sigmoids: Sigmoids, matrix: F64s, stride: i32, products: F64s, shares: F64s): void {
  const classes = sigmoids.classes;
  let total = 0.0;
  let form = 0.0;
  for (let sweep = 0, largest = Infinity; sweep < MOST_SWEEPS && largest > SETTLED * total; sweep++) {
    largest = 0;
    for (let turn = 0; turn < classes; turn++) {
      const own = sigmoids.order[turn];
      const row = matrix.from(own * stride);
      // The first sweep gives every class the same share.
      const step = sweep ? (form / total - products[own]) / row[own] : 1;
      form += step * (2 * products[own] + step * row[own]);
      total += step;
      shares[own] += step;
      largest = max(largest, abs(step));
      for (let at = 0; at < classes; at += 2)
        products.setVector(at, addProduct<f64>(products.vector(at), row.vector(at), f64x2.splat(step)));
    }
    let violation = 0.0;
    for (let own = 0; own < classes; own++) violation = max(violation, abs(products[own] - form / total));
    if (violation < sigmoids.slack * total) return;
  }
}

/** For each row, numbers in proportion to its classes' probabilities. `out` starts at zero. */
export function classShares(first: i32, end: i32, scratch: Scratch, sigmoids: Sigmoids, scores: F64s, out: F64s): void {
  const classes = sigmoids.classes;
  const stride = (classes + 1) & ~1;
  const products = scratch.cast<f64>();
  for (let row = first; row < end; row++) {
    const own = scores.from(row * sigmoids.machines);
    const shares = out.from(row * classes);
    if (sigmoids.byPairs) {
      products.clear((classes + 1) * stride);
      disagreement(sigmoids, own, products.from(stride), stride);
      couple(sigmoids, products.from(stride), stride, products, shares);
    } else for (let place = 0; place < classes; place++) shares[place] = sigmoids.chance(place, own[place]);
  }
}
