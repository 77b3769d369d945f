// Ranking by plain loops over every pair, as an oracle.
import { randomNumbers, toLibsvm } from "./data.js";
import { dot } from "./maths.js";

/** Each gives its value, slope and curvature at a shortfall u: the margin less the better row's lead. */
const LOSSES = {
  hinge: (u) => (u > 0 ? [u, 1, 0] : [0, 0, 0]),
  "squared-hinge": (u) => (u > 0 ? [u * u, 2 * u, 2] : [0, 0, 0]),
  huber: (u) => (u > 1 ? [2 * u - 1, 2, 0] : LOSSES["squared-hinge"](u)),
  logistic(u) {
    const chance = 1 / (1 + Math.exp(-u));
    return [Math.max(0, u) + Math.log1p(Math.exp(-Math.abs(u))), chance, chance * (1 - chance)];
  },
};

/** [better, worse, weight] for every two rows of one group with different labels. */
export function gradedPairs({ y, groups, weights }) {
  const pairs = [];
  for (let i = 0; i < y.length; i++) {
    for (let j = 0; j < y.length; j++)
      if (y[i] > y[j] && groups?.[i] === groups?.[j]) pairs.push([i, j, weights ? weights[i] * weights[j] : 1]);
  }
  return pairs;
}

/** C·Σ weight·loss, its derivatives by each score, and its Hessian times `change`. */
export function sumOverPairs(pairs, scores, { loss, C }, change = scores) {
  const [slopes, curvatures, product] = [0, 0, 0].map(() => scores.map(() => 0));
  let value = 0;
  for (const [i, j, weight = 1, margin = loss === "logistic" ? 0 : 1] of pairs) {
    const [cost, slope, curvature] = LOSSES[loss](margin - scores[i] + scores[j]).map((term) => C * weight * term);
    value += cost;
    for (const [own, other, sign] of [
      [i, j, -1],
      [j, i, 1],
    ]) {
      slopes[own] += sign * slope;
      curvatures[own] += curvature;
      product[own] += curvature * (change[own] - change[other]);
    }
  }
  return { value, slopes, curvatures, product };
}

/** Rows whose labels cut a noisy linear score into `grades` equal shares. Groups take turns, so none is contiguous. */
export function gradedRows({ rows, columns, groups = 1, grades = rows, noise = 1, seed = 1 }) {
  const random = randomNumbers(seed);
  const truth = Array.from({ length: columns }, () => (random() - 0.5) / Math.sqrt(columns / 12));
  const x = Array.from({ length: rows }, () => truth.map(() => Math.round(1e4 * random()) / 1e4));
  const merits = x.map((row) => dot(row, truth) + noise * random());
  const y = new Array(rows);
  [...x.keys()]
    .sort((a, b) => merits[a] - merits[b])
    .forEach((row, place) => (y[row] = Math.floor((place * grades) / rows)));
  return { x, y, ...(groups > 1 && { groups: y.map((_, row) => row % groups) }) };
}

/** The rows as a LIBSVM-format file, with their groups. */
export function toRankingFile({ x, y, groups }) {
  return toLibsvm({ x, y: groups ? y.map((label, row) => `${label} qid:${groups[row]}`) : y });
}

/** The pairs' differences as a file of two classes. Every other one is turned round, so that both occur. */
export function toDifferenceFile(x, pairs) {
  const y = pairs.map((_, place) => (place % 2 ? -1 : 1));
  const differenceOf = ([i, j], place) =>
    x[i].map((value, at) => Math.round(1e6 * y[place] * (value - x[j][at])) / 1e6);
  return toLibsvm({ x: pairs.map(differenceOf), y });
}

/** The objective of a model file that liblinear-train wrote for such a file. */
export function differenceObjective(modelText, x, pairs, options) {
  const weights = modelText
    .split(/^w\s*\n/m)[1]
    .trim()
    .split(/\s+/)
    .map(Number);
  return (
    dot(weights, weights) / 2 +
    sumOverPairs(
      pairs,
      x.map((row) => dot(weights, row)),
      options,
    ).value
  );
}
