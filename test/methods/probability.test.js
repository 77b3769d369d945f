import { describe, expect, test } from "vitest";
import { evaluate, loadModel, train } from "../../src/index";
import { clouds, fixture, randomNumbers } from "../support/data.js";
import { dot, largestDifference, sum } from "../support/maths.js";

const [heart, glass] = [fixture("heart"), fixture("glass")];
const sigmoid = (odds) => 1 / (1 + Math.exp(-odds));

describe.each([
  ["two classes", heart, {}],
  ["one against one", glass, { C: 10 }],
  ["one against the rest", glass, { method: "linear" }],
  ["a direct multiclass machine", glass, { method: "crammer-singer" }],
  ["a tree", glass, { method: "tree-svc", C: 10, gamma: 1, ceiling: 100 }],
  ["scaled rows", glass, { scale: "standard" }],
])("probabilities of %s", (_, data, options) => {
  test("sum to 1, agree with the predictions and the scores, beat the priors, and are saved", async () => {
    const model = await train(data, { ...options, probability: true });
    const probabilities = model.predictProbability(data.x);
    for (const row of probabilities) expect(sum(row)).toBeCloseTo(1, 12);
    const best = (rows) => rows.map((row) => model.classes[row.indexOf(Math.max(...row))]);
    expect(model.predict(data.x)).toEqual(best(probabilities));
    const scores = model.decisionFunction(data.x).map((row) => (row.length ? row : [0, row]));
    expect(model.predict(data.x)).toEqual(best(scores));
    const shareOf = (label) => data.y.filter((other) => other === label).length / data.y.length;
    const priorLoss = -sum(data.y.map((label) => Math.log(shareOf(label)))) / data.y.length;
    expect((await evaluate(model, data)).logLoss).toBeLessThan(0.75 * priorLoss);
    expect((await loadModel(model.toBytes())).predictProbability(data.x)).toEqual(probabilities);
  });
});

test("calibration recovers the chances that the labels were drawn with", async () => {
  const random = randomNumbers(3);
  const x = Array.from({ length: 20_000 }, () => [4 * random() - 2, 4 * random() - 2]);
  const chances = x.map((row) => sigmoid(dot(row, [1.5, -1]) + 0.5));
  const model = await train(
    { x, y: chances.map((chance) => random() < chance) },
    { method: "linear", probability: true },
  );
  const found = model.predictProbability(x).map(([, yes]) => yes);
  expect(largestDifference(found, chances)).toBeLessThan(0.04);
});

test("coupled probabilities minimise their disagreement with the pairs", async () => {
  const model = await train(glass, { method: "linear", probability: true });
  const raw = (await train(glass, { method: "linear" })).decisionFunction(glass.x);
  const { slopes, offsets } = model.calibration;
  model.predictProbability(glass.x).forEach((p, row) => {
    const gradient = p.map(() => 0);
    for (let i = 0, pair = 0; i < p.length; i++) {
      for (let j = i + 1; j < p.length; j++, pair++) {
        const later = sigmoid(slopes[pair] * (raw[row][j] - raw[row][i]) + offsets[pair]);
        const miss = later * p[i] - (1 - later) * p[j];
        gradient[i] += later * miss;
        gradient[j] -= (1 - later) * miss;
      }
    }
    expect(Math.max(...gradient) - Math.min(...gradient)).toBeLessThan(1e-6);
  });
});

test("a class with one row, two rows in all, constant rows and very many classes give probabilities", async () => {
  const many = clouds({ rows: 630, columns: 6, classes: 210, spread: 0.05 });
  for (const [data, options] of [
    [{ x: [...glass.x, glass.x[0].map(() => 2)], y: [...glass.y, 9] }, {}],
    [{ x: [[0], [1]], y: ["a", "b"] }, {}],
    [{ x: heart.x.map(() => [1]), y: heart.y }, {}],
    [many, { method: "linear", tolerance: 0.1 }],
  ]) {
    const model = await train(data, { ...options, probability: true });
    for (const row of model.predictProbability(data.x)) expect(sum(row)).toBeCloseTo(1, 10);
  }
});

test("a precomputed kernel is calibrated as its features are", async () => {
  const gram = heart.x.map((a) => heart.x.map((b) => dot(a, b)));
  const options = { probability: true, tolerance: 1e-6 };
  const byGram = await train({ x: gram, y: heart.y }, { ...options, kernel: "precomputed" });
  const byRows = await train(heart, { ...options, kernel: "linear" });
  expect(largestDifference(byGram.predictProbability(gram), byRows.predictProbability(heart.x))).toBeLessThan(1e-3);
});

test("the caller may change its rows as soon as train returns, and threads change nothing", async () => {
  const data = clouds({ rows: 700, columns: 4, classes: 3 });
  const expected = (await train(data, { probability: true }, { threads: 1 })).toBytes();
  const fit = train(data, { probability: true }, { threads: 2 });
  for (const row of data.x) row.fill(0);
  expect(Buffer.compare((await fit).toBytes(), expected)).toBe(0);
});

test("logistic and softmax models have probabilities of their own; other models say how to get them", async () => {
  const logistic = await train(heart, { method: "linear", loss: "logistic" });
  expect(logistic.predictProbability([heart.x[0]])[0][1]).toBeCloseTo(
    sigmoid(logistic.decisionFunction([heart.x[0]])[0]),
    12,
  );
  expect((await train(glass, { method: "softmax" })).hasProbabilities).toBe(true);
  const model = await train(heart);
  expect(() => model.predictProbability(heart.x)).toThrow(/option probability/);
  await expect(train(heart, { method: "svr", probability: true })).rejects.toThrow(/would be ignored/);
});

test("a model that cannot be calibrated points to its scores", async () => {
  const model = await train(heart, { method: "svr" });
  expect(() => model.predictProbability(heart.x)).toThrow(/Use its scores/);
});
