import fc from "fast-check";
import { expect, test } from "vitest";
import { rankingTally } from "../../src/tuning/metrics/ranking";
import { sum } from "../support/maths.js";
import { gradedPairs } from "../support/pairs.js";

/** Each batch is a list of { label, score, weight, group }. */
function figuresOf(batches, depth) {
  const tally = rankingTally(depth);
  for (const rows of batches) {
    const [y, scores, weights, groups] = ["label", "score", "weight", "group"].map((name) =>
      rows.map((row) => row[name]),
    );
    tally.add({ data: { y, groups }, scores, weights: weights.map((weight) => weight ?? 1) });
  }
  return tally.figures();
}

const inOrder = (labels, group = 0) => labels.map((label, place) => ({ label, score: -place, group }));
const numbersOf = (figures) =>
  Object.values(figures).flatMap((value) => (value instanceof Object ? Object.values(value) : value));
const tiedRows = (most) =>
  fc
    .array(fc.record({ label: fc.nat(4), score: fc.nat(3), weight: fc.nat(3), group: fc.nat(1) }), {
      minLength: 1,
      maxLength: most,
    })
    .filter((rows) => rows.some(({ weight }) => weight > 0));

function orders(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item, at) => orders(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
}

test("the figures of a small ranking are those worked out by hand", () => {
  const { ndcg, letorNdcg, map, pairwiseAccuracy, groups } = figuresOf([inOrder([0, 2, 1, 0])]);
  expect(ndcg[1]).toBe(0);
  expect(ndcg[3]).toBeCloseTo((3 / Math.log2(3) + 1 / 2) / (3 + 1 / Math.log2(3)), 12);
  expect(letorNdcg[3]).toBeCloseTo((3 + 1 / Math.log2(3)) / 4, 12);
  expect(map).toBeCloseTo((1 / 2 + 2 / 3) / 2, 12);
  expect([pairwiseAccuracy, groups]).toEqual([3 / 5, 1]);
});

test("a group with nothing relevant counts as 0, and data without pairs has no figures of pairs", () => {
  expect(figuresOf([inOrder([1, -1]), inOrder([0, 0], 1)], 2)).toMatchObject({ ndcg: { 2: 0.5 }, map: 0.5, auc: 1 });
  expect(figuresOf([inOrder([1, 1])])).not.toHaveProperty("auc");
});

test("thousands of grades do not overflow", () => {
  const labels = Array.from({ length: 3000 }, (_, place) => 3000 - place);
  expect(figuresOf([inOrder(labels)]).ndcg[10]).toBe(1);
  expect(figuresOf([inOrder([2999, 3000, 5])]).ndcg[1]).toBe(0.5);
});

test("NDCG with ties is its mean over the orders that the scores allow", () => {
  const gainOf = (rows) => sum(rows.slice(0, 3).map(({ label }, at) => (2 ** label - 1) / Math.log2(at + 2)));
  fc.assert(
    fc.property(tiedRows(5), (given) => {
      const rows = given.map(({ label, score }) => ({ label, score, group: 0 }));
      const allowed = orders(rows).filter((order) =>
        order.every((row, at) => at === 0 || order[at - 1].score >= row.score),
      );
      const ideal = gainOf(rows.toSorted((a, b) => b.label - a.label));
      expect(figuresOf([rows], 3).ndcg[3]).toBeCloseTo(ideal && sum(allowed.map(gainOf)) / allowed.length / ideal, 12);
    }),
    { seed: 1 },
  );
});

test("pairwise accuracy and AUC equal the plain count of pairs, with ties", () => {
  fc.assert(
    fc.property(tiedRows(40), (rows) => {
      const [y, groups, weights] = ["label", "group", "weight"].map((name) => rows.map((row) => row[name]));
      const pairs = gradedPairs({ y, groups, weights });
      const weightWhere = (holds) => sum(pairs.map(([i, j, weight]) => weight * holds(rows[i].score - rows[j].score)));
      const [all, right, tied] = [() => 1, (lead) => lead > 0, (lead) => lead === 0].map(weightWhere);
      const { pairwiseAccuracy, auc } = figuresOf([rows]);
      expect([pairwiseAccuracy, auc]).toEqual(all ? [right / all, (right + tied / 2) / all] : [undefined, undefined]);
    }),
    { seed: 2 },
  );
});

test("a row of weight 2 equals the row twice, and groups may go on in later batches", () => {
  fc.assert(
    fc.property(tiedRows(20), (rows) => {
      const copies = rows.flatMap((row) => Array(row.weight).fill([{ ...row, weight: 1 }]));
      expect(numbersOf(figuresOf([rows]))).toEqual(
        numbersOf(figuresOf(copies)).map((value) => expect.closeTo(value, 12)),
      );
    }),
    { seed: 3 },
  );
});

test("a depth that is no whole number is refused", () => {
  expect(() => rankingTally(0.5)).toThrow(/topK must be a whole number from 1 up/);
});
