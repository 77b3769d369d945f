import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { crossValidate, evaluate, train, tune } from "../../src/index";
import { minimiseWithLeaps } from "../../src/tuning/gradient/bfgs";
import { clouds, fixture, randomNumbers } from "../support/data.js";
import { largestDifference } from "../support/maths.js";

const heart = fixture("heart");
const three = clouds({ rows: 90, columns: 4, classes: 3 });
const waves = { x: three.x, y: three.x.map(([a, b]) => Math.sin(3 * a) + b) };

/** Rows of even noise, labelled by a rule. */
function labelled(rows, columns, seed, rule) {
  const random = randomNumbers(seed);
  const x = Array.from({ length: rows }, () => Array.from({ length: columns }, () => 2 * random() - 1));
  return { x, y: x.map((row) => rule(row, random)) };
}

it("BFGS finds the least of a quadratic in a box, and never leaves the box", () => {
  const within = (min, max) => fc.double({ min, max, noNaN: true });
  const axis = fc.record({ centre: within(-5, 5), curvature: within(0.3, 3) });
  return fc.assert(
    fc.asyncProperty(fc.array(axis, { minLength: 1, maxLength: 4 }), async (axes) => {
      const valueAt = (place) => axes.reduce((sum, own, at) => sum + own.curvature * (place[at] - own.centre) ** 2, 1);
      const probe = async (place) => {
        expect(Math.max(...place.map(Math.abs))).toBeLessThanOrEqual(3);
        const gradient = axes.map(({ centre, curvature }, at) => 2 * curvature * (place[at] - centre));
        return { place, value: valueAt(place), gradient };
      };
      const box = { low: axes.map(() => -3), high: axes.map(() => 3) };
      const { value } = await minimiseWithLeaps(probe, await probe(axes.map(() => 0)), box, []);
      expect(value).toBeLessThan(1.05 * valueAt(axes.map(({ centre }) => Math.max(-3, Math.min(3, centre)))));
    }),
    { seed: 1, numRuns: 100 },
  );
});

describe("the gradient search", () => {
  it.each([
    ["gradient", three, {}, {}],
    ["gradient", waves, { method: "svr" }, { space: { C: { min: 0.1, max: 10 } } }],
    ["gradient", three, { method: "l2-svc" }, {}],
    ["gradient", three, { method: "proximal", kernel: "rbf" }, {}],
    ["pattern", three, { kernel: "poly" }, {}],
    ["pattern", three, { method: "nu-svc" }, {}],
    ["pattern", three, {}, { metric: "topKAccuracy@2" }],
  ])("is the default where it applies: %s in case %#", async (expected, data, options, settings) => {
    expect((await tune(data, options, { ...settings, maxTrials: 1, folds: 2 })).strategy).toBe(expected);
  });

  it("does as well as a fine grid, in a fraction of its trials", async () => {
    const space = { C: { min: 2 ** -4, max: 2 ** 4 }, gamma: { min: 2 ** -6, max: 2 ** 2 } };
    const lattice = { C: { ...space.C, count: 9 }, gamma: { ...space.gamma, count: 9 } };
    const grid = await tune(waves, { method: "svr" }, { strategy: "grid", space: lattice, folds: 2 });
    const { best, trials } = await tune(waves, { method: "svr" }, { space, folds: 2 });
    expect(trials.length).toBeLessThanOrEqual(20);
    expect(best.score).toBeLessThan(1.05 * grid.best.score);
  });

  it("reports the scores of plain cross-validation, and the same on any number of threads", async () => {
    const [one, two] = await Promise.all(
      [1, 2].map((threads) => tune(heart, { tolerance: 1e-6 }, { metric: "auc", maxTrials: 4, folds: 3, threads })),
    );
    expect(two.trials).toEqual(one.trials);
    const { folds } = await crossValidate(heart, one.options, { folds: 3 });
    expect(
      largestDifference(
        folds.map(({ auc }) => auc),
        one.best.foldScores,
      ),
    ).toBeLessThan(1e-3);
  });

  it("finds the features that matter", async () => {
    const ring = (seed) => labelled(200, 16, seed, ([a, b]) => a * a + b * b < 0.6);
    const plain = await tune(ring(1), {}, { folds: 3 });
    const { model, options } = await tune(ring(1), {}, { also: ["featureGammas"], maxTrials: 20, folds: 3 });
    expect(Math.min(...options.gamma.slice(0, 2))).toBeGreaterThan(3 * Math.max(...options.gamma.slice(2)));
    const [before, after] = [await evaluate(plain.model, ring(2)), await evaluate(model, ring(2))];
    expect(after.accuracy).toBeGreaterThan(before.accuracy + 0.05);
  });

  it.each([[undefined], [["classWeights", "margins"]]])("gives a rare class its due with also: %j", async (also) => {
    const rare = (rows, seed) => labelled(rows, 2, seed, ([a], random) => random() < 0.3 * Math.max(a, 0) + 0.02);
    const settings = {
      metric: "balancedAccuracy",
      also,
      folds: 3,
      space: { C: { min: 0.1, max: 10 } },
      maxTrials: 15,
    };
    const { model } = await tune(rare(400, 1), { gamma: 0.3 }, settings);
    expect((await evaluate(model, rare(2000, 2))).balancedAccuracy).toBeGreaterThan(0.65);
  });

  it("keeps to its space when also is empty", async () => {
    const { trials } = await tune(three, {}, { metric: "macroF1", also: [], maxTrials: 5, folds: 2 });
    expect(new Set(trials.flatMap(({ options }) => Object.keys(options)))).toEqual(new Set(["C", "gamma"]));
  });

  it("leaves a plateau on which every row gets the common class", async () => {
    const spots = labelled(1600, 2, 1, ([a, b]) => Math.sin(7 * a) * Math.sin(7 * b) > 0.6);
    const { trials, best } = await tune(spots, {}, { folds: 2, maxTrials: 6 });
    expect(trials[0].score).toBeCloseTo(spots.y.filter((label) => !label).length / 1600, 3);
    expect(best.score).toBeGreaterThan(trials[0].score + 0.05);
  });

  it("has a log loss in a fold whose fit lacks a class", async () => {
    const lone = { x: [...three.x, [9, 9, 9, 9]], y: [...three.y, 7] };
    const { best } = await tune(lone, { probability: true }, { metric: "logLoss", maxTrials: 2, folds: 3 });
    expect(best.foldScores.map(Number.isFinite)).toEqual([true, true, true]);
  });

  it("returns the best so far when it is aborted", async () => {
    const controller = new AbortController();
    const { stopped, trials, best } = await tune(
      three,
      {},
      { signal: controller.signal, onTrial: () => controller.abort() },
    );
    expect([stopped, trials]).toEqual(["aborted", [best]]);
  });

  it.each([
    [{ method: "linear" }, { strategy: "gradient" }, /needs method "svc"/],
    [{ kernel: "poly" }, { also: ["classWeights"] }, /needs the "rbf" kernel/],
    [{}, { strategy: "gradient", space: { C: [1, 2] } }, /intervals above 0/],
    [{}, { strategy: "grid", sigmoid: "fitted" }, /would ignore sigmoid/],
    [{}, { also: ["threshold"] }, /two classes/],
    [{ gamma: 1 }, { also: ["featureGammas"] }, /gamma is not in its space/],
    [{}, { also: ["gammas"] }, /featureGammas/],
  ])("refuses %j with %j", async (options, settings, message) => {
    await expect(tune(three, options, settings)).rejects.toThrow(message);
  });
});

describe("svc", () => {
  const scoresOf = async (options) => (await train(heart, { ...options, tolerance: 1e-7 })).decisionFunction(heart.x);

  it("with margins a and b is the plain machine at C/m, stretched by their mean m and moved to lie between them", async () => {
    const expected = (await scoresOf({ C: 1 })).map((score) => 2 * score + 1.5);
    expect(largestDifference(await scoresOf({ C: 2, margins: [0.5, 3.5] }), expected)).toBeLessThan(1e-4);
  });

  it("takes the threshold off every score", async () => {
    const expected = (await scoresOf({})).map((score) => score - 0.4);
    expect(largestDifference(await scoresOf({ threshold: 0.4 }), expected)).toBeLessThan(1e-4);
  });
});
