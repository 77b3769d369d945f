import { describe, expect, test } from "vitest";
import { loadModel, train } from "../../../src/index";
import { clouds, randomNumbers, toRows, toSparse } from "../../support/data.js";
import { accuracy, dot, kernelValue, largestDifference, sum } from "../../support/maths.js";

const fit = (data, options) => train(data, { method: "proximal", ...options });
const RBF = { kernel: "rbf", gamma: 0.7 };

function without(data, row) {
  return Object.fromEntries(Object.entries(data).map(([name, list]) => [name, list.filter((_, i) => i !== row)]));
}

/** The gradient of one machine's objective, given its features and the loss's slope by the score. */
function gradient(features, weights, slopeOf) {
  const slopes = features.map((row, i) => slopeOf(dot(row, weights), i));
  return weights.map((weight, j) => weight + sum(features.map((row, i) => slopes[i] * row[j])));
}

const largest = (values) => Math.max(...values.map(Math.abs));
const planesOf = (model) => toRows(model.weights).map((weights, machine) => [...weights, model.bias[machine]]);
const withConstant = (x) => x.map((row) => [...row, 1]);

describe("leave-one-out accuracy equals brute force", () => {
  test.each([
    ["two classes", { rows: 40, columns: 9, spread: 4 }, {}],
    ["four classes, no bias", { rows: 45, columns: 7, classes: 4, spread: 3 }, { bias: false, C: 20 }],
    ["more features than rows", { rows: 37, columns: 60, classes: 3, spread: 6 }, { C: 5 }],
    ["sparse rows", { rows: 50, columns: 35, density: 0.1, spread: 3 }, { classWeights: { 0: 2 } }],
    ["a kernel, whose column leaves with the row", { rows: 41, columns: 3, spread: 4 }, { ...RBF, C: 100 }],
    ["a kernel and three classes", { rows: 39, columns: 2, classes: 3, spread: 3 }, { ...RBF, C: 3 }],
  ])("with %s", async (_, shape, options) => {
    // Uneven weights make the accuracy tell which rows are right, not only how many.
    const random = randomNumbers(5);
    const data = { ...clouds(shape), weights: Array.from({ length: shape.rows }, () => 0.5 + random()) };
    let right = 0;
    for (const [row, label] of data.y.entries())
      if ((await fit(without(data, row), options)).predict([data.x[row]])[0] === label) right += data.weights[row];
    const model = await fit(data, options);
    expect(model.report.leaveOneOutAccuracy).toBeCloseTo(right / sum(data.weights), 12);
    expect(model.report.leaveOneOutAccuracy).toBeLessThan(accuracy(model.predict(data.x), data.y));
    expect((await loadModel(model.toBytes())).report.leaveOneOutAccuracy).toBe(model.report.leaveOneOutAccuracy);
  });

  test.each([{ refine: true }, { multiclass: "ovo" }, { leaveOneOut: false }])(
    "and is absent with %o",
    async (options) => {
      const { report } = await fit(clouds({ rows: 30, columns: 3, classes: 3 }), options);
      expect(report).not.toHaveProperty("leaveOneOutAccuracy");
    },
  );
});

test("one factorisation gives each class's own optimum", async () => {
  const { x, y } = clouds({ rows: 80, columns: 5, classes: 4 });
  planesOf(await fit({ x, y }, { C: 3 })).forEach((plane, own) => {
    const slope = (score, i) => 6 * (score - (y[i] === own ? 1 : -1));
    expect(largest(gradient(withConstant(x), plane, slope))).toBeLessThan(1e-9);
  });
});

test("a pair's machine is that of its rows alone", async () => {
  const { x, y } = clouds({ rows: 60, columns: 4, classes: 3 });
  const pair = { x: x.filter((_, i) => y[i] > 0), y: y.filter((label) => label > 0) };
  const [all, alone] = [await fit({ x, y }, { multiclass: "ovo" }), await fit(pair)];
  expect(largestDifference(planesOf(all)[2], planesOf(alone)[0])).toBeLessThan(1e-12);
});

test("balanceSides balances each class against the rest", async () => {
  const { x, y } = clouds({ rows: 70, columns: 4, classes: 5 });
  const alone = await fit({ x, y: y.map((label) => label === 2) }, { classWeights: "balanced" });
  expect(largestDifference(planesOf(await fit({ x, y }, { balanceSides: true }))[2], planesOf(alone)[0])).toBeLessThan(
    1e-12,
  );
});

test.each([true, false])(
  "refining keeps the direction and minimises the squared hinge along it, bias %s",
  async (bias) => {
    const { x, y } = clouds({ rows: 90, columns: 4, spread: 0.5 });
    const [[plain], [refined]] = [
      planesOf(await fit({ x, y }, { bias })),
      planesOf(await fit({ x, y }, { bias, refine: true })),
    ];
    const stretch = refined[0] / plain[0];
    expect(stretch).toBeGreaterThan(1.05);
    expect(
      largestDifference(
        refined.slice(0, 4),
        plain.slice(0, 4).map((w) => w * stretch),
      ),
    ).toBeLessThan(1e-12);
    const slope = (score, i) => -2 * (2 * y[i] - 1) * Math.max(0, 1 - (2 * y[i] - 1) * score);
    const full = gradient(withConstant(x), refined, slope);
    expect(Math.abs(dot(full.slice(0, 4), plain))).toBeLessThan(1e-5);
    expect(Math.abs(bias ? full[4] : refined[4])).toBeLessThan(1e-5);
  },
);

test("a reduced kernel draws from each class by the seed, and is optimal over those columns", async () => {
  const { x, y } = clouds({ rows: 200, columns: 3 });
  const model = await fit({ x, y }, { ...RBF, reduced: 0.1 });
  const drawn = Array.from(model.supportIndices);
  for (const label of [0, 1])
    expect(drawn.filter((row) => y[row] === label)).toHaveLength(
      Math.round(y.filter((own) => own === label).length / 10),
    );
  const features = withConstant(x.map((row) => drawn.map((other) => kernelValue(model.kernel, row, x[other]))));
  const weights = [...model.coefficients.values, ...model.bias];
  expect(largest(gradient(features, weights, (score, i) => 2 * (score - 2 * y[i] + 1)))).toBeLessThan(1e-9);
  expect((await fit({ x, y }, { ...RBF, reduced: 0.1, seed: 1 })).supportIndices).not.toEqual(model.supportIndices);
});

test("a precomputed kernel gives the same scores, past one panel of columns", async () => {
  const { x, y } = clouds({ rows: 530, columns: 2 });
  const gram = x.map((a) => x.map((b) => kernelValue({ kind: "rbf", gamma: RBF.gamma }, a, b)));
  const [own, given] = [await fit({ x, y }, RBF), await fit({ x: gram, y }, { kernel: "precomputed" })];
  expect(largestDifference(own.decisionFunction(x), given.decisionFunction(gram))).toBeLessThan(1e-8);
});

test("a column far from zero, which ruins the factor, is mended by further solves", async () => {
  const { x, y } = clouds({ rows: 300, columns: 3 });
  const moved = (offset) => ({ x: x.map(([a, b, c]) => [a + offset, b + offset, c]), y });
  const [near, far] = [await fit(moved(1e4)), await fit(moved(1e7), { tolerance: 1e-4 })];
  expect(far.report).toMatchObject({ converged: true, objective: expect.closeTo(near.report.objective, 1) });
  expect(far.report.iterations).toBeGreaterThan(1);
});

test("a kernel of low rank and huge values gives a model that fits", async () => {
  const { x, y } = clouds({ rows: 200, columns: 5 });
  const large = x.map((row) => row.map((value) => 100 * value));
  const model = await fit({ x: large, y }, { kernel: "poly", gamma: 1 });
  expect(accuracy(model.predict(large), y)).toBeGreaterThan(0.7);
  expect(model.report.converged || model.report.warnings.length > 0).toBe(true);
});

test("many sparse rows of many features converge without a factor", async () => {
  const size = 30_000;
  const random = randomNumbers(2);
  const indices = Int32Array.from({ length: 3 * size }, (_, at) => Math.floor(((at % 3) + random()) * (size / 3)));
  const rowStarts = Int32Array.from({ length: size + 1 }, (_, row) => 3 * row);
  const x = { rows: size, columns: size, rowStarts, indices, values: Float64Array.from(indices, random) };
  const { report } = await fit({ x, y: Array.from({ length: size }, (_, row) => indices[3 * row] % 2) });
  expect(report.converged).toBe(true);
  expect(report).not.toHaveProperty("leaveOneOutAccuracy");
});

test("rows with no values and no bias give a model of zeros", async () => {
  const x = toSparse([[0], [0]]);
  expect((await fit({ x, y: [0, 1] }, { bias: false, refine: true })).decisionFunction(x)).toEqual([0, 0]);
});

test("a kernel too large for memory is refused beforehand, with a pointer to reduced", async () => {
  await expect(fit(clouds({ rows: 25_000, columns: 1 }), RBF)).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(/25,000 rows.*Set reduced/),
  });
});
