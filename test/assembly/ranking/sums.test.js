import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Engine } from "../../../bindings/engine";
import { BandedPairs } from "../../../src/methods/ranking/bands";
import { gradeExamples } from "../../../src/methods/ranking/grades";
import { ListedPairs, SweptPairs } from "../../../src/methods/ranking/pair-loss";
import { gradedRuns } from "../../../src/methods/ranking/runs";
import { Vector } from "../../../src/optimize/vector";
import { randomNumbers } from "../../support/data.js";
import { largestDifference } from "../../support/maths.js";
import { gradedPairs, sumOverPairs } from "../../support/pairs.js";

const engine = new Engine();
const SUMS = {
  tree: (scope, grading, costing) => new SweptPairs(engine, scope, grading, costing, "tree"),
  bands: (scope, grading, costing) => new BandedPairs(engine, scope, grading, costing, 3),
  grade: (scope, grading, costing) => new SweptPairs(engine, scope, grading, costing, "grade"),
  list: (scope, grading, costing) =>
    new ListedPairs(engine, scope, gradedRuns(grading, costing.loss), grading.data.weights, costing),
};

/** `rows` are { label, group, weight, score, change }. The loss is valued elsewhere first, as a solver would. */
function expectPlainSums(by, loss, rows) {
  const column = (name, Type = Float64Array) => Type.from(rows, (row) => row[name]);
  const grading = engine.finish(
    gradeExamples(engine, {
      rows: Int32Array.from(rows.keys()),
      targets: column("label"),
      weights: column("weight"),
      groups: column("group", Int32Array),
    }),
  );
  const inOrder = (name) => Array.from(grading.data.rows, (row) => rows[row][name]);
  const costing = { loss, C: 0.5 };
  const pairs = gradedPairs({ y: inOrder("label"), groups: inOrder("group"), weights: inOrder("weight") });
  expect(pairs.length).toBe(gradedPairs({ y: column("label"), groups: column("group") }).length);
  const plain = sumOverPairs(pairs, inOrder("score"), costing, inOrder("change"));

  const scope = engine.scope();
  const sum = SUMS[by](scope, grading, costing);
  const [scores, change, product] = ["score", "change", "change"].map((name) =>
    Vector.of(engine, scope, inOrder(name)),
  );
  engine.finish(sum.valueAt(change));
  const value = engine.finish(sum.valueAt(scores));
  const allowed = 1e-11 * (1 + plain.value);
  expect(Math.abs(value - plain.value)).toBeLessThan(allowed);
  expect(largestDifference(sum.slopes.view, plain.slopes)).toBeLessThan(allowed);
  expect(largestDifference(sum.curvatures.view, plain.curvatures)).toBeLessThan(allowed);
  if (loss !== "hinge") {
    engine.finish(sum.hessianTimes(change, product));
    expect(largestDifference(product.view, plain.product)).toBeLessThan(allowed);
  }
  scope.release();
}

const halves = (most) => fc.integer({ min: -most, max: most }).map((value) => value / 2);
/** Scores are halves, so that many tie and many pairs lie exactly on a kink. */
const tiedRows = fc
  .array(
    fc.record({
      label: fc.oneof(fc.nat(2), halves(12)),
      group: fc.nat(2),
      weight: fc.constantFrom(1, 1, 2, 0.25),
      score: halves(4),
      change: halves(9),
    }),
    { minLength: 4, maxLength: 50, size: "max" },
  )
  .filter((rows) => rows.some((a) => rows.some((b) => a.group === b.group && a.label > b.label)));

const CASES = [
  ...["tree", "bands", "grade", "list"].flatMap((by) => ["hinge", "squared-hinge", "huber"].map((loss) => [by, loss])),
  ["list", "logistic"],
];

describe.each(CASES)("by %s, the %s loss", (by, loss) => {
  test("equals the plain sum over pairs, with ties", () => {
    fc.assert(
      fc.property(tiedRows, (rows) => expectPlainSums(by, loss, rows)),
      { seed: 5, numRuns: 40 },
    );
  });

  test("equals it where a tree gains a level, and far from zero", () => {
    const random = randomNumbers(3);
    for (const grades of [8, 9, 64, 65, 130]) {
      const rows = Array.from({ length: 130 }, (_, row) => ({
        label: (row * 7) % grades,
        group: 0,
        weight: 0.5 + random(),
        score: 1e6 + 5 * random(),
        change: random(),
      }));
      expectPlainSums(by, loss, rows);
    }
  });
});

test("the logistic loss neither overflows nor loses a pair that is far out of order", () => {
  const rows = [900, 0, -900, 30].map((score, label) => ({ label, group: 0, weight: 1, score, change: label }));
  expectPlainSums("list", "logistic", rows);
});
