import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Engine } from "../../../bindings/engine";
import { train } from "../../../src/index";
import { leastErrorBias } from "../../../src/methods/accelerated/threshold";
import { clouds, fixture, toRows } from "../../support/data.js";
import { accuracy, largestDifference, sum } from "../../support/maths.js";
import objectives from "../../support/objectives/accelerated.js";

const heart = fixture("heart");
const mapped = (data, change) => ({ ...data, x: data.x.map((row) => row.map(change)) });

describe.each([{ method: "dwd", nu: 0.001 }, { method: "mm-fda" }, { method: "mm-mpm" }])("$method", (options) => {
  const tight = { ...options, tolerance: 1e-8 };

  test("reports the objective of its model when rows have weights", async () => {
    const data = { ...heart, weights: heart.y.map((_, row) => 0.5 + (row % 4)) };
    const model = await train(data, options);
    expect(objectives[options.method](model, data) / model.report.objective).toBeCloseTo(1, 9);
  });

  test("gives the same scores wherever the origin is", async () => {
    const far = mapped(heart, (value) => value + 1000);
    const [here, there] = [await train(heart, tight), await train(far, tight)];
    expect(largestDifference(here.decisionFunction(heart.x), there.decisionFunction(far.x))).toBeLessThan(1e-3);
  });

  test.each(["ovr", "ovo"])("tells four classes apart by %s", async (multiclass) => {
    const data = clouds({ rows: 200, columns: 12, classes: 4, spread: 0.4 });
    const model = await train(data, { method: options.method, multiclass });
    expect(model.report).toMatchObject({ converged: true, warnings: [] });
    expect(accuracy(model.predict(data.x), data.y)).toBeGreaterThan(0.95);
  });

  test("says that w is 0 when the rows are all alike", async () => {
    const { report } = await train(
      mapped(heart, () => 0),
      options,
    );
    expect(report.warnings.join()).toMatch(/w is 0/);
  });
});

describe("on one feature with means 4 apart and deviations 1 and 2", () => {
  const data = { x: [[-1], [1], [2], [6]], y: [0, 0, 1, 1] };

  describe.each([
    ["mm-fda", Math.sqrt(5)],
    ["mm-mpm", 3],
  ])("%s", (method, deviation) => {
    test.each([0, 1, 0.99 * (4 / deviation)])("has w = 4 − kappa·deviation at kappa %s", async (kappa) => {
      const model = await train(data, { method, kappa, tolerance: 1e-9 });
      expect(toRows(model.weights)[0][0]).toBeCloseTo(4 - kappa * deviation, 6);
      expect(model.predict(data.x)).toEqual(data.y);
    });

    test("says that w is 0 past the largest useful kappa", async () => {
      const model = await train(data, { method, kappa: 1.01 * (4 / deviation) });
      expect(toRows(model.weights)).toEqual([[0]]);
      expect(model.report).toMatchObject({ converged: true, objective: 0, gap: null });
      expect(model.report.warnings.join()).toMatch(/w is 0.*Lower kappa/);
    });
  });
});

describe("dwd", () => {
  test("by default predicts the same in any unit", async () => {
    const large = mapped(heart, (value) => value * 1024);
    const [plain, scaled] = [await train(heart, { method: "dwd" }), await train(large, { method: "dwd" })];
    const scores = scaled.decisionFunction(large.x).map((score) => score / 1024);
    expect(largestDifference(plain.decisionFunction(heart.x), scores)).toBeLessThan(0.1);
  });

  test("warns when nu is so large that the larger class takes every row", async () => {
    expect((await train(heart, { method: "dwd", nu: 1 })).report.warnings.join()).toMatch(/one side. Lower nu/);
  });
});

test("no bias makes fewer training errors than the one chosen, even among tied scores", () => {
  const engine = new Engine();
  const row = fc.tuple(fc.integer({ min: -4, max: 4 }), fc.constantFrom(-1, 1), fc.integer({ min: 1, max: 5 }));
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 30 }), (rows) => {
      const errors = (bias) => sum(rows.map(([score, y, weight]) => (y * (score + bias) > 0 ? 0 : weight)));
      const columns = [0, 1, 2].map((column) => Float64Array.from(rows, (entry) => entry[column]));
      const bias = engine.finish(leastErrorBias(engine, ...columns));
      expect(errors(bias)).toBe(Math.min(...Array.from({ length: 10 }, (_, i) => errors(i - 4.5))));
    }),
  );
});
