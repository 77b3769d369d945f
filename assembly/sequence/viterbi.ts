import { F64s, I32s } from "../span";

/** out[c] += the largest of before[p] + transitions[p][c]. Which p that is can wait until the path is traced back. */
function addBestArrivals(before: F64s, transitions: F64s, classes: i32, out: F64s): void {
  const lowest = f64x2.splat(-Infinity);
  let own = 0;
  for (; own + 8 <= classes; own += 8) {
    let a = lowest, b = lowest, c = lowest, d = lowest; // prettier-ignore
    for (let from = 0, row = transitions.from(own); from < classes; from++, row = row.from(classes)) {
      const score = v128.load64_splat(before.addressOf(from));
      a = f64x2.pmax(a, f64x2.add(score, row.vector(0)));
      b = f64x2.pmax(b, f64x2.add(score, row.vector(2)));
      c = f64x2.pmax(c, f64x2.add(score, row.vector(4)));
      d = f64x2.pmax(d, f64x2.add(score, row.vector(6)));
    }
    out.setVector(own, f64x2.add(out.vector(own), a));
    out.setVector(own + 2, f64x2.add(out.vector(own + 2), b));
    out.setVector(own + 4, f64x2.add(out.vector(own + 4), c));
    out.setVector(own + 6, f64x2.add(out.vector(own + 6), d));
  }
  for (; own < classes; own += 2) {
    let best = lowest;
    for (let from = 0, row = transitions.from(own); from < classes; from++, row = row.from(classes))
      best = f64x2.pmax(best, f64x2.add(v128.load64_splat(before.addressOf(from)), row.vector(0)));
    out[own] += f64x2.extract_lane(best, 0);
    if (own + 1 < classes) out[own + 1] += f64x2.extract_lane(best, 1);
  }
}

/**
 * Writes the path with the largest Σ scores[t][path[t]] + Σ transitions[path[t − 1]][path[t]], and returns that sum.
 * Of equal paths, the one with the earlier class at the last place where they differ wins. It overwrites `scores`.
 */
export function viterbi(scores: F64s, length: i32, transitions: F64s, classes: i32, path: I32s): f64 {
  for (let t = 1; t < length; t++)
    addBestArrivals(scores.from((t - 1) * classes), transitions, classes, scores.from(t * classes));
  for (let t = length - 1; t >= 0; t--) {
    let best = -Infinity;
    path[t] = 0;
    for (let own = 0; own < classes; own++) {
      const score = scores[t * classes + own] + (t + 1 < length ? transitions[own * classes + path[t + 1]] : 0);
      if (!(score > best)) continue;
      best = score;
      path[t] = own;
    }
  }
  return scores[(length - 1) * classes + path[length - 1]];
}

/** The best path of each sequence. Sequence s has the rows from starts[s] up to starts[s + 1]. */
export function decodeChains(
  starts: I32s,
  sequences: i32,
  scores: F64s,
  transitions: F64s,
  classes: i32,
  paths: I32s,
): void {
  for (let sequence = 0; sequence < sequences; sequence++) {
    const start = starts[sequence];
    viterbi(scores.from(start * classes), starts[sequence + 1] - start, transitions, classes, paths.from(start));
  }
}
