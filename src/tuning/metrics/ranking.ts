import { sequence } from "../../data/column-map";
import type { Dataset } from "../../data/dataset";
import { numberGroups } from "../../data/groups";
import { describe } from "../../data/describe";
import { invalidOption } from "../../methods/options/option";
import { gradeLabels } from "../../methods/ranking/grades";
import { Mean, type Tally } from "./tally";

/** Rows that tie in score share their places. A group with no label above 0 has an NDCG and a precision of 0. */
export interface RankingFigures {
  /** The groups that have rows of some weight. Data without groups is one. */
  readonly groups: number;
  /** By k: the groups' mean NDCG@k, with the gain 2^label − 1 and the discount 1/log₂(1 + place). */
  readonly ndcg: Readonly<Record<number, number>>;
  /** The same with LETOR's discount, 1/log₂ max(2, place). */
  readonly letorNdcg: Readonly<Record<number, number>>;
  /** The groups' mean average precision, where a label above 0 is relevant. */
  readonly map: number;
  /** If there are pairs: the share of them whose better row has the higher score. */
  readonly pairwiseAccuracy?: number;
  /** The same with a tie as half. For two labels and no groups, it is the area under the ROC curve. */
  readonly auc?: number;
}

const USUAL_DEPTHS = [1, 3, 5, 10];

interface Row {
  readonly label: number;
  readonly score: number;
  readonly weight: number;
}

/** The rows by descending key, with those of equal keys together. */
function tiersBy(key: "label" | "score", rows: Row[]): Row[][] {
  const tiers: Row[][] = [];
  rows.sort((a, b) => b[key] - a[key]);
  for (let first = 0, end = 1; first < rows.length; first = end++) {
    while (end < rows.length && rows[end][key] === rows[first][key]) end++;
    tiers.push(rows.slice(first, end));
  }
  return tiers;
}

function weightOf(rows: readonly Row[], valueOf: (label: number) => number = () => 1): number {
  return rows.reduce((total, { label, weight }) => total + weight * valueOf(label), 0);
}

type Discount = (place: number) => number;

const usualDiscount: Discount = (place) => 1 / Math.log2(1 + place);
const letorDiscount: Discount = (place) => 1 / Math.log2(Math.max(2, place));

/** A row fills as many places as its weight, and each tier spreads its gain evenly over its places. */
function discountedGain(tiers: Row[][], gain: (label: number) => number, discount: Discount, depth: number): number {
  let [total, filled] = [0, 0];
  for (let at = 0; at < tiers.length && filled < depth; at++) {
    const weight = weightOf(tiers[at]);
    const [meanGain, end] = [weightOf(tiers[at], gain) / weight, Math.min(depth, filled + weight)];
    while (filled < end) {
      const place = Math.floor(filled) + 1;
      total += meanGain * discount(place) * (Math.min(place, end) - filled);
      filled = Math.min(place, end);
    }
  }
  return total;
}

function normalisedGain(byScore: Row[][], byLabel: Row[][], discount: Discount, depth: number): number {
  const best = byLabel[0][0].label;
  // Gains are divided by 2^best, which keeps them from overflowing.
  const gain = (label: number): number => (label > 0 ? 2 ** (label - best) - 2 ** -best : 0);
  const ideal = discountedGain(byLabel, gain, discount, depth);
  return ideal > 0 ? discountedGain(byScore, gain, discount, depth) / ideal : 0;
}

function averagePrecision(byScore: Row[][]): number {
  let [seen, found, total] = [0, 0, 0];
  for (const tier of byScore) {
    const relevant = weightOf(tier, (label) => Number(label > 0));
    seen += weightOf(tier);
    found += relevant;
    total += (relevant * found) / seen;
  }
  return found > 0 ? total / found : 0;
}

/** The weight of the pairs with one row in each of two tiers. */
function weightAcross(tiers: Row[][]): number {
  let [before, total] = [0, 0];
  for (const tier of tiers) {
    const weight = weightOf(tier);
    total += before * weight;
    before += weight;
  }
  return total;
}

/** The weight of the pairs whose better row scores higher. A Fenwick tree holds the rows so far, by their label's tier. */
function weightInOrder(byScore: Row[][], byLabel: Row[][]): number {
  const tierOf = new Map(byLabel.map(([{ label }], tier) => [label, tier]));
  const tree = new Float64Array(byLabel.length + 1);
  let total = 0;
  for (const tier of byScore) {
    for (const { label, weight } of tier)
      for (let node = tierOf.get(label) as number; node > 0; node &= node - 1) total += weight * tree[node];
    for (const { label, weight } of tier)
      for (let node = (tierOf.get(label) as number) + 1; node < tree.length; node += node & -node) tree[node] += weight;
  }
  return total;
}

function figuresOf(groups: Row[][], depths: readonly number[]): RankingFigures {
  const [usual, letor] = [depths.map(() => new Mean()), depths.map(() => new Mean())];
  const precision = new Mean();
  let [pairs, inOrder, tied] = [0, 0, 0];
  for (const rows of groups) {
    const [byLabel, byScore] = [tiersBy("label", rows), tiersBy("score", rows)];
    depths.forEach((depth, at) => {
      usual[at].add(normalisedGain(byScore, byLabel, usualDiscount, depth), 1);
      letor[at].add(normalisedGain(byScore, byLabel, letorDiscount, depth), 1);
    });
    precision.add(averagePrecision(byScore), 1);
    pairs += weightAcross(byLabel);
    inOrder += weightInOrder(byScore, byLabel);
    for (const tier of byScore) if (tier.length > 1) tied += weightAcross(tiersBy("label", tier));
  }
  const byDepth = (means: Mean[]): Record<number, number> =>
    Object.fromEntries(depths.map((depth, at) => [depth, means[at].value]));
  return {
    groups: groups.length,
    ndcg: byDepth(usual),
    letorNdcg: byDepth(letor),
    map: precision.value,
    ...(pairs > 0 && { pairwiseAccuracy: inOrder / pairs, auc: (inOrder + tied / 2) / pairs }),
  };
}

/** It keeps every row's label and score, since a group may go on in any later batch. */
export function rankingTally(depth: number | undefined): Tally<RankingFigures> {
  if (depth !== undefined && !(Number.isInteger(depth) && depth >= 1))
    throw invalidOption(`topK must be a whole number from 1 up, but it is ${describe(depth)}.`);
  const groups = new Map<number | string | undefined, Row[]>();
  function rowsOf(group: number | string | undefined): Row[] {
    const rows = groups.get(group) ?? [];
    groups.set(group, rows);
    return rows;
  }
  return {
    add({ data, weights, scores }) {
      const y = gradeLabels(data);
      const kept = sequence(weights.length).filter((row) => weights[row] > 0);
      const numbers = numberGroups(data as Dataset, kept);
      const lists: Row[][] = [];
      kept.forEach((row, at) => {
        const rows = (lists[numbers?.[at] ?? 0] ??= rowsOf(data.groups?.[row]));
        rows.push({ label: y[row], score: scores[row], weight: weights[row] });
      });
    },
    figures: () => figuresOf([...groups.values()], depth ? [depth] : USUAL_DEPTHS),
  };
}
