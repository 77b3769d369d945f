import fc from "fast-check";
import { expect, test } from "vitest";
import { train } from "../../../src/index";
import { clouds } from "../../support/data.js";

async function expectSameOptimum(data, options, peer) {
  const { report } = await train(data, { ...options, solver: "lagrangian" });
  const other = (await train(data, { ...options, solver: peer, tolerance: 1e-7 })).report;
  expect([report.converged, other.converged]).toEqual([true, true]);
  expect(report.objective / other.objective).toBeCloseTo(1, 5);
}

test("it reaches the primal Newton method's optimum, on tall, wide, separable and sparse data", async () => {
  const cases = fc.record({
    rows: fc.integer({ min: 10, max: 150 }),
    columns: fc.integer({ min: 1, max: 60 }),
    density: fc.constantFrom(0.1, 1),
    spread: fc.constantFrom(0.5, 3),
    seed: fc.integer({ min: 1, max: 1000 }),
    C: fc.constantFrom(0.01, 1, 100, 1e4),
    bias: fc.boolean(),
  });
  const property = fc.asyncProperty(cases, ({ C, bias, ...shape }) =>
    expectSameOptimum(clouds(shape), { method: "linear", C, bias }, "newton"),
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("Armijo's rule ends the cycle that whole steps fall into on unscaled, separable rows", async () => {
  const { x, y } = clouds({ rows: 126, columns: 23, spread: 0.5, seed: 24 });
  const unscaled = x.map((row) => row.map((value, column) => value * 10 ** (column % 4)));
  await expectSameOptimum({ x: unscaled, y }, { method: "linear" }, "newton");
});

test.each([
  { kernel: "linear" },
  { bias: false, multiclass: "ovr" },
  { kernel: "poly", coef0: 1, classWeights: { 0: 3 } },
])("for l2-svc it reaches the simplex solvers' optimum with %o", (options) =>
  expectSameOptimum(clouds({ rows: 90, columns: 3, classes: 3 }), { method: "l2-svc", ...options }, "swap-2o"),
);

test.each([
  [{ method: "linear", loss: "hinge" }, /squared-hinge/],
  [{ method: "linear", bias: "free" }, /not "free"/],
  [{ method: "l2-svc", kernel: "sigmoid" }, /positive definite/],
  [{ method: "l2-svc", multiclass: "all-at-once" }, /"ovo" or "ovr"/],
  [{ method: "l2-svc" }, /25,000 rows would take .* Use solver "auto"/],
])("it refuses %o", async (options, reason) => {
  await expect(train(clouds({ rows: 25_000, columns: 1 }), { ...options, solver: "lagrangian" })).rejects.toThrow(
    reason,
  );
});
