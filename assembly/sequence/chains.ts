import { Design } from "../linalg/design";
import { F64s, I32s } from "../span";
import { viterbi } from "./viterbi";

/** Labelled sequences. Their weights are the emissions, laid out [feature][class], then the transitions, [from][to]. */
@unmanaged
export class Chains {
  /** An example of it is a token. */
  x: Design;
  /** Sequence s has the tokens from starts[s] up to starts[s + 1]. */
  starts: I32s;
  labels: I32s;
  classes: i32;
  /** Each token's class in the latest search of its sequence. */
  paths: I32s;

  @inline get firstTransition(): i32 {
    return this.x.features * this.classes;
  }

  /** Where the weight is of the step that `path` takes into a token. */
  @inline stepInto(path: I32s, token: i32): i32 {
    return this.firstTransition + path[token - 1] * this.classes + path[token];
  }

  /** The token's score for its label, less that for `other`. */
  @inline leadOver(token: i32, other: i32, weights: F64s): f64 {
    const values = this.x.valuesOf(token);
    const features = this.x.columnsOf(token);
    const right = weights.from(this.labels[token]);
    const wrong = weights.from(other);
    const classes = this.classes;
    let lead = 0.0;
    for (let at = 0, length = this.x.lengthOf(token); at < length; at++) {
      const row = features[at] * classes;
      lead += values[at] * (right[row] - wrong[row]);
    }
    return lead;
  }

  /** Adds factor·x to the emissions of the token's label, and takes it from those of `other`. */
  @inline favourOver(token: i32, other: i32, factor: f64, weights: F64s): void {
    const values = this.x.valuesOf(token);
    const features = this.x.columnsOf(token);
    const right = weights.from(this.labels[token]);
    const wrong = weights.from(other);
    const classes = this.classes;
    for (let at = 0, length = this.x.lengthOf(token); at < length; at++) {
      const row = features[at] * classes;
      const change = factor * values[at];
      right[row] += change;
      wrong[row] -= change;
    }
  }

  /** Sets to zero what `favourOver` touches. */
  @inline forget(token: i32, other: i32, weights: F64s): void {
    const features = this.x.columnsOf(token);
    const right = weights.from(this.labels[token]);
    const wrong = weights.from(other);
    const classes = this.classes;
    for (let at = 0, length = this.x.lengthOf(token); at < length; at++) {
      right[features[at] * classes] = 0;
      wrong[features[at] * classes] = 0;
    }
  }
}

/**
 * The token's score for each class, twelve at a time: few sweeps mean few waits for rare features' weights. It reads on
 * into the transitions, and writes up to 11 numbers too many.
 */
export function scoreToken(chains: Chains, token: i32, weights: F64s, out: F64s): void {
  const values = chains.x.valuesOf(token);
  const features = chains.x.columnsOf(token);
  const length = chains.x.lengthOf(token);
  const classes = chains.classes;
  for (let own = 0; own < classes; own += 12) {
    let a = f64x2.splat(0), b = a, c = a, d = a, e = a, f = a; // prettier-ignore
    for (let at = 0; at < length; at++) {
      const value = v128.load64_splat(values.addressOf(at));
      const row = weights.from(features[at] * classes + own).address;
      a = f64x2.add(a, f64x2.mul(value, v128.load(row)));
      b = f64x2.add(b, f64x2.mul(value, v128.load(row, 16)));
      c = f64x2.add(c, f64x2.mul(value, v128.load(row, 32)));
      d = f64x2.add(d, f64x2.mul(value, v128.load(row, 48)));
      e = f64x2.add(e, f64x2.mul(value, v128.load(row, 64)));
      f = f64x2.add(f, f64x2.mul(value, v128.load(row, 80)));
    }
    out.setVector(own, a);
    out.setVector(own + 2, b);
    out.setVector(own + 4, c);
    out.setVector(own + 6, d);
    out.setVector(own + 8, e);
    out.setVector(own + 10, f);
  }
}

/**
 * Loss-augmented Viterbi on the scores in `table`: leaves in `paths` the y with the largest
 * price·Hamming(y) + S(y) − S(truth), and returns that value.
 */
export function decodeAgainstTruth(chains: Chains, sequence: i32, table: F64s, transitions: F64s, price: f64): f64 {
  const classes = chains.classes;
  const start = chains.starts[sequence];
  const length = chains.starts[sequence + 1] - start;
  const labels = chains.labels.from(start);
  let ofTruth = 0.0;
  for (let t = 0; t < length; t++) {
    // To lower the label's score is to raise all the others.
    table[t * classes + labels[t]] -= price;
    if (t > 0) ofTruth += transitions[labels[t - 1] * classes + labels[t]];
    ofTruth += table[t * classes + labels[t]];
  }
  return viterbi(table, length, transitions, classes, chains.paths.from(start)) - ofTruth;
}

/** The same from the weights. `table` needs room for a score for each token and class, and for 12 more. */
export function mostViolatingPath(chains: Chains, sequence: i32, weights: F64s, price: f64, table: F64s): f64 {
  const classes = chains.classes;
  for (let token = chains.starts[sequence], out = table; token < chains.starts[sequence + 1]; token++) {
    if (classes <= 4) chains.x.dotColumns(token, weights, classes, out);
    else scoreToken(chains, token, weights, out);
    out = out.from(classes);
  }
  return decodeAgainstTruth(chains, sequence, table, weights.from(chains.firstTransition), price);
}

/** weights += factor·(f(truth) − f(path)) for the sequence's latest path. Returns that path's Hamming loss. */
export function favourTruth(chains: Chains, sequence: i32, factor: f64, weights: F64s): i32 {
  const start = chains.starts[sequence];
  let mistakes = 0;
  for (let token = start; token < chains.starts[sequence + 1]; token++) {
    if (chains.paths[token] != chains.labels[token]) {
      chains.favourOver(token, chains.paths[token], factor, weights);
      mistakes++;
    }
    if (token == start) continue;
    const right = chains.stepInto(chains.labels, token);
    const wrong = chains.stepInto(chains.paths, token);
    if (right == wrong) continue;
    weights[right] += factor;
    weights[wrong] -= factor;
  }
  return mistakes;
}
