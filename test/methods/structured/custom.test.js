import { describe, expect, test } from "vitest";
import { train, trainStructured } from "../../../src/index";
import { allPaths } from "../../support/chains.js";
import { clouds, fixture, randomNumbers } from "../../support/data.js";
import { dot, largestDifference, sum } from "../../support/maths.js";
import { runsOf } from "../../support/objectives/structured.js";

const SOLVERS = ["sdm", "stream"];
const bestOf = (items, value) => items.reduce((a, b) => (value(b) > value(a) ? b : a));
const expectNear = (value, expected, within) => expect(Math.abs(value / expected - 1)).toBeLessThan(within);

/** Three classes of rows with four columns, by dense features. */
const scoreOf = (weights, x, y) => dot(x, weights.slice(4 * y, 4 * y + 4));
const multiclass = {
  dimension: 12,
  features: (x, y) => [0, 1, 2].flatMap((own) => x.map((value) => (own === y ? value : 0))),
  loss: (truth, y) => Number(truth !== y),
  mostViolating: (weights, x, truth) => bestOf([0, 1, 2], (y) => Number(y !== truth) + scoreOf(weights, x, y)),
  predict: (weights, x) => bestOf([0, 1, 2], (y) => scoreOf(weights, x, y)),
};
const points = clouds({ rows: 45, columns: 4, classes: 3 });

describe.each(SOLVERS)("trainStructured by %s", (solver) => {
  test("classes as outputs give the Crammer–Singer machine, with weights too", async () => {
    const data = { ...points, weights: points.y.map((_, row) => row % 4) };
    const model = await trainStructured(data, multiclass, { solver, C: 2, tolerance: 1e-7 });
    const direct = await train(data, { method: "crammer-singer", bias: false, C: 2, tolerance: 1e-8 });
    expect(model.report).toMatchObject({ solver, converged: true, warnings: [] });
    expectNear(model.report.objective, direct.report.objective, 1e-6);
    expect(largestDifference([...model.weights], [...direct.weights.values])).toBeLessThan(1e-2);
    expect(model.predict(points.x)).toEqual(direct.predict(points.x));
  });

  test("chains by enumeration, with repeated indices, reach the reference optimum", async () => {
    const rows = fixture("chain");
    const runs = runsOf(rows);
    const features = (x, y) => ({
      indices: y.flatMap((own, t) => [...x[t].map((_, j) => 4 * own + j), ...(t > 0 ? [12 + 3 * y[t - 1] + own] : [])]),
      values: x.flatMap((row, t) => (t > 0 ? [...row, 1] : row)),
    });
    const loss = (truth, y) => sum(y.map((own, t) => Number(own !== truth[t])));
    const mostViolating = (weights, x, truth) => {
      const scores = x.map((row, t) => [0, 1, 2].map((own) => scoreOf(weights, row, own) + Number(own !== truth[t])));
      const total = (y) => y.reduce((all, own, t) => all + scores[t][own] + (t && weights[12 + 3 * y[t - 1] + own]), 0);
      return bestOf(allPaths(x.length, 3), total);
    };
    const data = {
      x: runs.map((run) => run.map((row) => rows.x[row])),
      y: runs.map((run) => run.map((row) => rows.y[row] - 1)),
    };
    const options = { solver, C: 0.1, tolerance: 1e-6 };
    const { report } = await trainStructured(data, { dimension: 21, features, loss, mostViolating }, options);
    expectNear(report.objective, 2.289535252, 2e-6);
  });

  test("a fit that is cut short says so, and an abort rejects", async () => {
    const { report } = await trainStructured(points, multiclass, { solver, maxIterations: 1, tolerance: 1e-9 });
    expect(report.converged).toBe(false);
    expect(report.warnings.join()).toMatch(/maxIterations/);
    const controller = new AbortController();
    const runtime = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(trainStructured(points, multiclass, { solver }, runtime)).rejects.toMatchObject({ code: "ABORTED" });
  });
});

describe.each(SOLVERS)("latent values, by %s", (solver) => {
  // A bag of four rows is positive if one of them, at an unknown place, has a large first value.
  const random = randomNumbers(4);
  const places = Array.from({ length: 60 }, (_, bag) => (bag % 2 ? (bag >> 1) % 4 : -1));
  const x = places.map((place) => [0, 1, 2, 3].map((at) => [random() + 2 * (at === place), random() - 0.5, 1]));
  const data = { x, y: places.map((place) => ({ isPositive: place >= 0, at: 0 })) };
  const features = (bag, { isPositive, at }) => (isPositive ? bag[at] : [0, 0, 0]);
  const loss = (truth, y) => Number(truth.isPositive !== y.isPositive);
  const outputs = [{ isPositive: false, at: 0 }, ...[0, 1, 2, 3].map((at) => ({ isPositive: true, at }))];
  const score = (weights, bag) => (y) => dot(features(bag, y), weights);
  const fixed = {
    dimension: 3,
    features,
    loss,
    mostViolating: (weights, bag, truth) => bestOf(outputs, (y) => loss(truth, y) + score(weights, bag)(y)),
    predict: (weights, bag) => bestOf(outputs, score(weights, bag)),
  };
  const complete = (weights, bag, truth) => bestOf(outputs.filter((y) => loss(truth, y) === 0), score(weights, bag)); // prettier-ignore

  test("are found, and the objective is that of the weights returned", async () => {
    const { weights, report, predict } = await trainStructured(
      data,
      { ...fixed, complete },
      { solver, tolerance: 1e-4 },
    );
    expect(predict(x).map(({ isPositive, at }) => (isPositive ? at : -1))).toEqual(places);
    const slacks = x.map((bag, row) => {
      const [truth, own] = [complete(weights, bag, data.y[row]), score(weights, bag)];
      return Math.max(...outputs.map((y) => loss(truth, y) + own(y))) - own(truth);
    });
    expect(report).toMatchObject({ converged: true, gap: null });
    expectNear(report.objective, dot(weights, weights) / 2 + sum(slacks), 1e-9);
    expect(report.objective).toBeLessThan((await trainStructured(data, fixed, { solver })).report.objective / 2);
    expect(data.y.every(({ at }) => at === 0)).toBe(true);
  });

  test("that have not settled are reported", async () => {
    const { report } = await trainStructured(data, { ...fixed, complete }, { solver, maxRounds: 1 });
    expect(report).toMatchObject({ converged: false, warnings: [expect.stringMatching(/Raise maxRounds/)] });
  });
});

test.each([
  [{ dimension: 0 }, {}, /"dimension" must be its number of weights/],
  [{ mostViolating: undefined }, {}, /"mostViolating" must be a function/],
  [{ mostViolating: async () => 0 }, {}, /Example \d+: mostViolating returned a promise/],
  [{ features: () => [1] }, {}, /features returned an array of length 1\. Return 12 numbers/],
  [{ features: () => ({ indices: [12], values: [1] }) }, {}, /the index 12\. Indices go from 0 to 11/],
  [{ features: () => ({ indices: [3], values: [NaN] }) }, {}, /NaN at index 3/],
  [{ loss: () => 1 }, {}, /for the truth itself/],
  [{ loss: (truth, y) => (truth === y ? 0 : -1) }, {}, /loss returned -1/],
  [{}, { tolerence: 1 }, /no option "tolerence".*"tolerance"/],
  [{}, { C: -1 }, /"C" must be a number above 0/],
  [{}, { solver: "cpa" }, /"solver" must be/],
  [{}, { solver: "sdm", cacheMB: 1 }, /would ignore the option "cacheMB"/],
  [{}, { passes: 2 }, /"sdm" would ignore the option "passes". Solver "stream" takes it/],
  [{}, { maxRounds: 2 }, /no function "complete"/],
])("a faulty problem or option is an error that says what to change: %#", async (change, options, message) => {
  await expect(trainStructured(points, { ...multiclass, ...change }, options)).rejects.toThrow(message);
});

test.each([
  [{ x: [], y: [] }, /at least one input/],
  [{ x: points.x, y: [0] }, /x has 45 inputs but y is/],
  [{ ...points, weights: points.y.map(() => 0) }, /Every row has weight 0/],
])("faulty data is an error: %#", async (data, message) => {
  await expect(trainStructured(data, multiclass)).rejects.toThrow(message);
});

test("an inference that misses outputs is noticed", async () => {
  let calls = 0;
  const mostViolating = (weights, x, truth) => (calls++ < 45 ? multiclass.mostViolating(weights, x, truth) : truth);
  const { report } = await trainStructured(points, { ...multiclass, mostViolating });
  expect(report).toMatchObject({ converged: false, gap: null });
  expect(report.warnings.join()).toMatch(/mostViolating missed outputs/);
});
