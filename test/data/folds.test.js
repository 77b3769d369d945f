import fc from "fast-check";
import { expect, test } from "vitest";
import { assignFolds } from "../../src/data/folds";
import { takeFeatures } from "../../src/data/take-rows";
import { clouds, toRows, toSparse } from "../support/data.js";

const keys = fc.array(fc.nat(5), { minLength: 1, maxLength: 60, size: "max" });
const plans = fc.record({ folds: fc.integer({ min: 2, max: 7 }), seed: fc.nat() });

function spread(foldOf, folds, counts = () => true) {
  const sizes = Array.from(
    { length: folds },
    (_, fold) => foldOf.filter((own, row) => own === fold && counts(row)).length,
  );
  return Math.max(...sizes) - Math.min(...sizes);
}

test("folds, and each stratum's shares of them, differ by one row at most", () => {
  fc.assert(
    fc.property(keys, plans, (strata, plan) => {
      const foldOf = assignFolds(strata.length, { ...plan, strata });
      expect(spread(foldOf, plan.folds)).toBeLessThan(2);
      for (const key of strata) expect(spread(foldOf, plan.folds, (row) => strata[row] === key)).toBeLessThan(2);
    }),
    { numRuns: 30 },
  );
});

test("a group stays in one fold, and no fold is left empty needlessly", () => {
  fc.assert(
    fc.property(keys, plans, (groups, plan) => {
      const foldOf = assignFolds(groups.length, { ...plan, groups });
      groups.forEach((group, row) => expect(foldOf[row]).toBe(foldOf[groups.indexOf(group)]));
      expect(new Set(foldOf).size).toBe(Math.min(plan.folds, new Set(groups).size));
    }),
    { numRuns: 30 },
  );
});

test("rows are taken alike from every form of matrix", () => {
  const { x } = clouds({ rows: 6, columns: 3, density: 0.5 });
  const sparse = toSparse(x);
  const typed = { ...sparse, values: Float64Array.from(sparse.values), indices: Int32Array.from(sparse.indices) };
  const rows = Int32Array.of(4, 0, 4);
  for (const matrix of [sparse, typed, { rows: 6, columns: 3, values: x.flat() }])
    expect(toRows(takeFeatures(matrix, rows))).toEqual(takeFeatures(x, rows));
});
