import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { train } from "../../../src/index";
import { checkerboard } from "../../support/checkerboard.js";
import { clouds, fixture, toSparse } from "../../support/data.js";
import { accuracyOn } from "../../support/knowledge.js";
import objectives from "../../support/objectives/programming.js";

const method = "lp-svc";

test("the two solvers agree, and each one's bound lies below the other's objective", async () => {
  const problems = fc.record({
    rows: fc.integer({ min: 4, max: 40 }),
    columns: fc.integer({ min: 1, max: 70 }),
    density: fc.constantFrom(1, 0.15),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(problems, fc.constantFrom(0.1, 1, 50), async (shape, C) => {
    const data = clouds(shape);
    const fit = (solver) => train(data, { method, solver, C, tolerance: 1e-4 });
    const models = [await fit("highs"), await fit("newton")];
    models.forEach((model, at) => {
      const { objective, gap, converged } = model.report;
      expect(converged).toBe(true);
      expect(objectives[method](model, data) / objective).toBeCloseTo(1, 8);
      expect(objective * (1 - gap)).toBeLessThanOrEqual(models[1 - at].report.objective * (1 + 1e-9));
    });
  });
  await fc.assert(property, { numRuns: 20, seed: 1 });
});

describe.each(["highs", "newton"])("%s", (solver) => {
  test("of many features it keeps no more than there are rows", async () => {
    const { x, y } = clouds({ rows: 20, columns: 1500, density: 0.1 });
    const model = await train({ x: toSparse(x), y }, { method, solver, C: 10, tolerance: 1e-6 });
    expect(model.weights.values.filter((weight) => Math.abs(weight) > 1e-6).length).toBeLessThanOrEqual(20);
    expect(accuracyOn(model, { x, y })).toBe(1);
  });

  test("out of time, it returns a model whose report is true", async () => {
    const data = fixture("ionosphere");
    const model = await train(data, { method, solver, maxSeconds: 1e-9 });
    expect(model.report.converged).toBe(false);
    expect(model.report.warnings.join()).toMatch(/maxSeconds/);
    expect(objectives[method](model, data) / model.report.objective).toBeCloseTo(1, 8);
  });

  test("a kernel matrix that cannot fit is refused with a pointer to reduced", async () => {
    const fit = train(checkerboard({ rows: 24_000 }), { method, solver, kernel: "rbf" }, { threads: 1 });
    await expect(fit).rejects.toMatchObject({ code: "LIMIT_EXCEEDED", message: expect.stringMatching(/reduced/) });
  });
});

test("more rows than HiGHS could hold are refused, with a way round", async () => {
  const rows = 3_600_000;
  const data = {
    x: { rows, columns: 1, values: new Float64Array(rows).fill(1) },
    y: new Int32Array(rows).fill(1, rows / 2),
  };
  const error = { code: "LIMIT_EXCEEDED", message: expect.stringMatching(/3,600,000 variables .* solver "newton"/) };
  await expect(train(data, { method }, { threads: 1 })).rejects.toMatchObject(error);
});

test("a reduced kernel learns the checkerboard from a tenth of the rows", async () => {
  const model = await train(checkerboard({ rows: 600 }), { method, kernel: "rbf", gamma: 16, C: 100, reduced: 0.1 });
  expect(model.supportIndices.length).toBeLessThanOrEqual(60);
  expect(accuracyOn(model, checkerboard({ rows: 500, seed: 2 }))).toBeGreaterThan(0.92);
});

test("columns of very different sizes, far from the origin, reach the same certified optimum as centred ones", async () => {
  const { x, y } = clouds({ rows: 60, columns: 3 });
  const stretched = (shift) => ({ x: x.map(([a, b, c]) => [1e6 * a, 1e-3 * b, c + shift]), y });
  const [near, far] = [await train(stretched(0), { method }), await train(stretched(1e4), { method })];
  expect([near.report.converged, far.report.converged]).toEqual([true, true]);
  expect(far.report.objective / near.report.objective).toBeCloseTo(1, 5);
});

test("values that HiGHS cannot take are an error that says to scale", async () => {
  const fit = train({ x: [[1e20], [-1e20]], y: [0, 1] }, { method });
  await expect(fit).rejects.toMatchObject({ code: "INVALID_DATA", message: expect.stringMatching(/Scale/) });
});
