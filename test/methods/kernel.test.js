import { Readable } from "node:stream";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { train } from "../../src/index";
import { readDataset } from "../../src/node";
import { clouds, fixture, randomNumbers, toRows, toSparse } from "../support/data.js";
import { accuracy, kernelValue, largestDifference, sum } from "../support/maths.js";
import objectives from "../support/objectives/kernel.js";

const heart = fixture("heart");
const METHODS = ["svc", "nu-svc", "svr", "nu-svr", "one-class"];

/** The most that any pair of rows violates the optimality conditions of `svc` by, from the model's own numbers. */
function violation(model, { x, y }) {
  const beta = new Array(x.length).fill(0);
  toRows(model.coefficients)[0].forEach((value, i) => (beta[model.supportIndices[i]] = value));
  const { C } = model.options;
  const scores = model.decisionFunction(x);
  let [rise, fall] = [-Infinity, Infinity];
  y.forEach((label, row) => {
    const sign = label === model.classes[1] ? 1 : -1;
    if (beta[row] < Math.max(0, sign * C)) rise = Math.max(rise, sign - scores[row]);
    if (beta[row] > Math.min(0, sign * C)) fall = Math.min(fall, sign - scores[row]);
  });
  expect(Math.abs(sum(beta))).toBeLessThan(1e-9 * C * x.length);
  return rise - fall;
}

describe("smo", () => {
  test("meets the optimality conditions on any small problem", () =>
    fc.assert(
      fc.asyncProperty(
        fc.record({ rows: fc.integer({ min: 2, max: 70 }), columns: fc.integer({ min: 1, max: 6 }), seed: fc.nat() }),
        fc.constantFrom(0.01, 1, 100),
        fc.constantFrom("rbf", "poly"),
        async (shape, C, kernel) => {
          const data = clouds(shape);
          const model = await train(data, { C, kernel, gamma: 0.5 });
          expect(violation(model, data)).toBeLessThan(2e-3);
          expect(objectives.svc(model, data) / model.report.objective).toBeCloseTo(1, 3);
        },
      ),
    ));

  test("keeps the coefficients of a regression balanced, and its objective true, with duplicate rows too", () =>
    fc.assert(
      fc.asyncProperty(
        fc.nat(),
        fc.constantFrom("linear", "rbf"),
        fc.constantFrom(0.1, 0.37),
        async (seed, kernel, epsilon) => {
          const { x, y } = clouds({ rows: 90, columns: 8, classes: 3, spread: 0.3, seed });
          const random = randomNumbers(seed);
          const targets = y.map((label) => label + random());
          const data = { x: [...x, ...x.slice(0, 30)], y: [...targets, ...targets.slice(0, 30)] };
          const model = await train(data, { method: "svr", solver: "smo", kernel, epsilon });
          expect(model.report.converged).toBe(true);
          expect(objectives.svr(model, data) / model.report.objective).toBeCloseTo(1, 5);
        },
      ),
    ));

  test.each([
    ["streamed", { rows: 9000, columns: 4, spread: 0.6 }, {}],
    ["streamed, without shrinking", { rows: 5000, columns: 4, spread: 0.6 }, { shrinking: false }],
    ["cached", { rows: 1500, columns: 120, spread: 3 }, {}],
    ["cached in far too little room", { rows: 1500, columns: 120, spread: 3 }, { cacheMB: 0.5 }],
    ["dear and with no cache", { rows: 1500, columns: 120, spread: 3 }, { cacheMB: 0 }],
    ["sparse", { rows: 1500, columns: 900, density: 0.1 }, {}],
  ])("meets them on a problem of many working sets: %s", async (_, shape, options) => {
    const { x, y } = clouds(shape);
    const data = { x: shape.density ? toSparse(x) : x, y };
    const [one, two] = [await train(data, options, { threads: 1 }), await train(data, options, { threads: 2 })];
    expect(violation(one, { x, y })).toBeLessThan(1.2e-3);
    expect(Buffer.compare(one.toBytes(), two.toBytes())).toBe(0);
  });

  test.each(METHODS)("%s closes its gap across working sets, whatever the cache", async (method) => {
    const data = clouds({ rows: 700, columns: 120, spread: 3 });
    const fits = await Promise.all([0, 0.5, 100].map((cacheMB) => train(data, { method, cacheMB, tolerance: 1e-7 })));
    for (const { report } of fits) {
      expect(report.gap).toBeLessThan(1e-5);
      expect(report.objective / fits[0].report.objective).toBeCloseTo(1, 5);
    }
  });

  test("sums the objective over the two-class problems", async () => {
    const { x, y } = clouds({ rows: 90, columns: 3, classes: 3 });
    const options = { gamma: 1, tolerance: 1e-7 };
    const objectiveOf = async (data) => (await train(data, options)).report.objective;
    const pairs = await Promise.all(
      [0, 1, 2].map((out) => objectiveOf({ x, y, weights: y.map((label) => Number(label !== out)) })),
    );
    const rests = await Promise.all([0, 1, 2].map((own) => objectiveOf({ x, y: y.map((label) => label === own) })));
    expect(await objectiveOf({ x, y })).toBeCloseTo(sum(pairs), 4);
    expect((await train({ x, y }, { ...options, multiclass: "ovr" })).report.objective).toBeCloseTo(sum(rests), 4);
  });

  test("stalls, and says so, at a tolerance below the rounding", async () => {
    const { report } = await train(heart, { tolerance: 1e-300 });
    expect(report).toMatchObject({
      converged: false,
      warnings: [expect.stringMatching(/stopped making progress.*raise tolerance/)],
    });
  });

  test.each(METHODS)("%s with the sigmoid kernel ends with a finite model and claims no gap", async (method) => {
    const model = await train(heart, { method, kernel: "sigmoid", gamma: 2, coef0: -1 });
    expect(model.decisionFunction(heart.x).every(Number.isFinite)).toBe(true);
    expect(model.report.gap).toBeNull();
  });

  test("nu bounds the shares of outliers and of support vectors", async () => {
    const model = await train({ x: heart.x }, { method: "one-class", nu: 0.2, tolerance: 1e-7 });
    expect(model.decisionFunction(heart.x).filter((score) => score < -1e-6).length).toBeLessThanOrEqual(0.2 * 270);
    expect(model.supportIndices.length).toBeGreaterThanOrEqual(0.2 * 270);
  });

  test("nu-svc says so when its margin is nothing", async () => {
    const { report } = await train(heart, { method: "nu-svc", kernel: "linear", nu: 0.05 });
    expect(report.warnings.join()).toMatch(/margin.*Raise nu/);
  });
});

describe("precision", () => {
  test("is f32 for ordinary fits, and f64 for a tight tolerance or a huge C", async () => {
    const precisionOf = async (options) => (await train(heart, options)).precision;
    expect(await precisionOf({})).toBe("f32");
    expect(await precisionOf({ tolerance: 1e-6 })).toBe("f64");
    expect(await precisionOf({ C: 1e5, gamma: 1e-3 })).toBe("f64");
    expect(await precisionOf({ C: 1e3, gamma: 1e-3, precision: "f32" })).toBe("f32");
  });

  test("adding 1e6 to every feature leaves an RBF model's scores unchanged", async () => {
    const moved = heart.x.map((row) => row.map((value) => value + 1e6));
    const scores = (await train({ x: moved, y: heart.y })).decisionFunction(moved);
    expect(largestDifference(scores, (await train(heart)).decisionFunction(heart.x))).toBeLessThan(1e-5);
  });

  test("a column of order 1e9 leaves the others their say, and earns a hint to scale", async () => {
    const x = heart.x.map((row, i) => [(i % 2) * 1e9 + (i % 3), ...row]);
    const model = await train({ x, y: heart.y }, { gamma: 0.25 });
    expect(objectives.svc(model, { x, y: heart.y }) / model.report.objective).toBeCloseTo(1, 8);
    expect(model.report.warnings.join()).toMatch(/Column 0 spans 1000000000.*Scale the features/);
  });

  test("regression on labels of order 1e7 converges", async () => {
    const { x, y } = fixture("diabetes");
    const { report } = await train({ x, y: y.map((value) => 1e7 * value) }, { method: "svr", C: 100, epsilon: 1e6 });
    expect(report.converged).toBe(true);
  });

  test("a fit whose rounding swamps its scores does not claim to have converged", async () => {
    const x = heart.x.map((row) => row.map((value) => value + 300));
    const { report } = await train({ x, y: heart.y }, { kernel: "poly", degree: 1, gamma: 1, precision: "f32" });
    expect(report).toMatchObject({
      converged: false,
      warnings: expect.arrayContaining([expect.stringMatching(/Rounding in f32/)]),
    });
  });

  test("weights so small that the tolerance is met at once earn a warning", async () => {
    const { report } = await train({ x: heart.x, weights: heart.y.map(() => 1e-6) }, { method: "one-class", nu: 0.1 });
    expect(report.warnings.join()).toMatch(/met its tolerance with a gap/);
  });

  test("a one-class optimum of zero is put down to the rows around the origin, not to a gap", async () => {
    const x = [...heart.x, ...heart.x.map((row) => row.map((value) => -value))];
    const { report } = await train({ x }, { method: "one-class", kernel: "linear" });
    expect(report.converged).toBe(true);
    expect(Math.abs(report.objective)).toBeLessThan(0.1);
    expect(report.warnings).toEqual([expect.stringMatching(/rows surround the origin/)]);
  });

  test("kernel values that overflow are refused", async () => {
    const x = heart.x.map((row) => row.map((value) => value * 1e80));
    await expect(train({ x, y: heart.y }, { kernel: "poly", gamma: 1 })).rejects.toThrow(
      /overflow.*Scale the features/,
    );
  });
});

test.each([
  [1e3, /nearly the identity/],
  [1e-7, /nearly constant/],
  [0.25, /^$/],
])("gamma %f gives the warning %s", async (gamma, warning) => {
  expect((await train(heart, { gamma })).report.warnings.join()).toMatch(warning);
});

describe("a precomputed kernel", () => {
  const glass = fixture("glass");
  const kernel = { kind: "rbf", gamma: 0.5 };
  const against = (rows) => rows.map((a) => glass.x.map((b) => kernelValue(kernel, a, b)));
  const rows = clouds({ rows: 10, columns: 9 }).x;
  const options = { multiclass: "ovr", tolerance: 1e-7 };

  test("gives the model of the kernel that it holds, with rows left out too", async () => {
    const weights = glass.y.map((_, row) => row % 3);
    const expected = (await train({ ...glass, weights }, { ...options, gamma: 0.5 })).decisionFunction(rows);
    const model = await train({ x: against(glass.x), y: glass.y, weights }, { ...options, kernel: "precomputed" });
    expect(largestDifference(model.decisionFunction(against(rows)), expected)).toBeLessThan(1e-5);
  });

  test("is read from a file with serial numbers, in any order", async () => {
    const lines = against(glass.x).map(
      (values, row) => `${glass.y[row]} 0:${row + 1} ${values.map((value, j) => `${j + 1}:${value}`).join(" ")}\n`,
    );
    const data = await readDataset(
      (async function* () {
        yield* lines.toReversed();
      })(),
    );
    const model = await train(data, { ...options, kernel: "precomputed" });
    const expected = await train(glass, { ...options, gamma: 0.5 });
    expect(
      largestDifference(model.decisionFunction(data.x), expected.decisionFunction(glass.x.toReversed())),
    ).toBeLessThan(1e-5);
    expect(largestDifference(model.decisionFunction(against(rows)), expected.decisionFunction(rows))).toBeLessThan(
      1e-5,
    );
  });

  test("trained from arrays, it reads such a file too", async () => {
    const model = await train({ x: against(glass.x), y: glass.y }, { kernel: "precomputed" });
    const text = against(rows).map((values) => `0 0:1 ${values.map((value, j) => `${j + 1}:${value}`).join(" ")}\n`);
    const { x } = await readDataset(Readable.from(text));
    expect(model.decisionFunction(x)).toEqual(model.decisionFunction(against(rows)));
  });

  test("that is not positive semidefinite gets a warning and no gap", async () => {
    const distances = against(glass.x).map((row) => row.map((value) => 1 - value));
    const { report } = await train({ x: distances, y: glass.y }, { kernel: "precomputed" });
    expect(report).toMatchObject({
      gap: null,
      warnings: expect.arrayContaining([expect.stringMatching(/not distances/)]),
    });
  });

  test("must be square and symmetric", async () => {
    await expect(train(glass, { kernel: "precomputed" })).rejects.toThrow("214 rows and 9 columns");
    await expect(
      train(
        {
          x: [
            [1, 0.5],
            [0, 1],
          ],
          y: [0, 1],
        },
        { kernel: "precomputed" },
      ),
    ).rejects.toThrow("must be symmetric");
  });
});

describe("the linear kernel", () => {
  test.each([
    { method: "svc", solver: "smo" },
    { method: "svc", solver: "interior-point" },
    { method: "nu-svc" },
    { method: "svr" },
  ])("with %j is indifferent to columns far from zero", async (options) => {
    const fit = async (offset) => {
      const x = heart.x.map((row) => [offset, ...row.map((value, column) => value + (column % 2) * offset)]);
      const model = await train({ x: toSparse(x), y: heart.y }, { ...options, kernel: "linear", tolerance: 1e-6 });
      expect(model.report.converged).toBe(true);
      return model.decisionFunction(x);
    };
    expect(largestDifference(await fit(1.7e9), await fit(0))).toBeLessThan(5e-3);
  });

  test("keeps the weights of many pairs of wide classes sparse", async () => {
    const x = Array.from({ length: 60 }, (_, row) =>
      Array.from({ length: 600 }, (__, column) => Number(column % 30 === row % 30) * (1 + row / 60)),
    );
    const y = x.map((_, row) => row % 30);
    const model = await train({ x: toSparse(x), y }, { kernel: "linear" });
    expect(model.weights.values).toHaveLength(435 * 40);
    expect(model.predict(x)).toEqual(y);
  });
  test.each([
    ["dense", { rows: 6000, columns: 5, spread: 0.7 }],
    ["wide", { rows: 600, columns: 150, spread: 4 }],
    ["sparse", { rows: 9000, columns: 400, density: 0.02 }],
  ])("keeps a weight vector, with a true certificate, on %s rows", async (_, shape) => {
    const data = clouds(shape);
    const model = await train(data, { kernel: "linear", solver: "smo" });
    expect(model.kind).toBe("linear");
    expect(model.report.converged).toBe(true);
    expect(model.report.gap).toBeLessThan(0.01);
    expect(objectives.svc(model, data) / model.report.objective).toBeCloseTo(1, 3);
    expect(accuracy(model.predict(data.x), data.y)).toBeGreaterThan(0.7);
  });
});
