import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { crossValidate, evaluate, train } from "../../src/index";
import { clouds, fixture } from "../support/data.js";

const heart = fixture("heart");
const three = clouds({ rows: 150, columns: 4, classes: 3 });
const waves = { x: three.x, y: three.x.map(([a, b]) => Math.sin(3 * a) + b) };

function rowsWhere(data, keep) {
  return Object.fromEntries(Object.entries(data).map(([field, list]) => [field, list.filter((_, row) => keep(row))]));
}

/** Holds a result against a plain `train` and `evaluate` for each of its folds. */
async function expectPlainFits(data, options, result, slack) {
  for (const [fold, figures] of result.folds.entries()) {
    const isHeldOut = (row) => result.foldOfRow[row] === fold;
    const model = await train(
      rowsWhere(data, (row) => !isHeldOut(row)),
      options,
    );
    const heldOut = rowsWhere(data, isHeldOut);
    const expected = model.decisionFunction(heldOut.x, heldOut.groups).flat();
    const found = result.scores.filter((_, row) => isHeldOut(row)).flat();
    expect(found).toHaveLength(expected.length);
    expect(Math.max(...found.map((score, at) => Math.abs(score - expected[at])))).toBeLessThanOrEqual(slack);
    if (slack === 0) expect(figures).toEqual(await evaluate(model, heldOut));
  }
}

describe("crossValidate", () => {
  it.each([
    ["svc", three, { C: 4, gamma: 0.5 }],
    ["svc with each fold's own gamma", heart, {}],
    ["svc with each fold's own scaling", three, { scale: "standard", gamma: 0.2, multiclass: "ovr" }],
    ["svc with each fold's own class weights", heart, { classWeights: "balanced", kernel: "poly", gamma: 0.1 }],
    ["svc with row weights", { ...three, weights: three.y.map((_, row) => row % 4) }, { gamma: 1 }],
    ["svc with no room for the Gram matrix", three, { gamma: 1, cacheMB: 0 }],
    ["svc with room for some rows", clouds({ rows: 200, columns: 120 }), { gamma: 0.02, cacheMB: 0.1 }],
    ["nu-svc", heart, { method: "nu-svc", nu: 0.4, gamma: 0.1 }],
    ["svr", waves, { method: "svr", gamma: 1 }],
    ["nu-svr", waves, { method: "nu-svr", gamma: 1 }],
    ["one-class", { x: three.x }, { method: "one-class", gamma: 1 }],
  ])("on a shared Gram matrix, %s has the scores of plain fits", async (_, data, own) => {
    const options = { ...own, tolerance: 1e-6 };
    await expectPlainFits(data, options, await crossValidate(data, options, { folds: 3 }), 1e-4);
  });

  it.each([
    ["linear", three, { method: "linear", scale: "minmax" }],
    ["calibrated svc", three, { probability: true }],
    ["rank", fixture("diabetes-rank"), { method: "rank" }],
    ["sequence", fixture("chain"), { method: "sequence", C: 0.01 }],
  ])("%s has exactly the scores and figures of plain fits", async (_, data, options) => {
    await expectPlainFits(data, options, await crossValidate(data, options, { folds: 2 }), 0);
  });

  it("takes a precomputed kernel's rows and columns apart", async () => {
    const x = three.x.map((a) => three.x.map((b) => Math.exp(-a.reduce((sum, v, j) => sum + (v - b[j]) ** 2, 0))));
    const given = await crossValidate({ x, y: three.y }, { kernel: "precomputed" });
    expect(given.predictions).toEqual((await crossValidate(three, { gamma: 1 })).predictions);
  });

  it("measures all the held-out predictions together", async () => {
    const { accuracy, predictions, folds } = await crossValidate(heart);
    expect(accuracy).toBeCloseTo(
      predictions.filter((label, row) => label === heart.y[row]).length / heart.y.length,
      12,
    );
    expect(folds.reduce((rows, fold) => rows + fold.rows, 0)).toBe(heart.y.length);
  });

  it("spreads each class evenly and keeps each group together, whatever the seed", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer({ min: 2, max: 6 }), async (seed, folds) => {
        const { foldOfRow } = await crossValidate(three, {}, { folds, seed });
        for (let fold = 0; fold < folds; fold++) {
          const own = three.y.filter((label, row) => label === 0 && foldOfRow[row] === fold);
          expect(Math.abs(own.length - 50 / folds)).toBeLessThan(1);
        }
        const groups = three.y.map((_, row) => `g${row % 11}`);
        const grouped = await crossValidate({ ...three, groups }, {}, { folds, seed });
        expect(new Set(groups.map((group, row) => `${group} ${grouped.foldOfRow[row]}`)).size).toBe(11);
      }),
      { seed: 1, numRuns: 4 },
    ));

  it("gives the same on any number of threads, and other folds for another seed", async () => {
    const data = clouds({ rows: 700, columns: 5, classes: 3 });
    const [one, two, other] = await Promise.all(
      [{ threads: 1 }, { threads: 2 }, { seed: 1 }].map((settings) => crossValidate(data, { gamma: 1 }, settings)),
    );
    expect({ ...two, seconds: 0 }).toEqual({ ...one, seconds: 0 });
    expect(other.foldOfRow).not.toEqual(one.foldOfRow);
  });

  it("counts the only row of a class as wrong", async () => {
    const result = await crossValidate({ x: heart.x, y: heart.y.map((label, row) => (row === 0 ? 7 : label)) });
    expect(result.perClass.at(-1)).toMatchObject({ label: 7, support: 1, recall: 0 });
    expect(result.scores.every((scores) => scores.length === 3)).toBe(true);
  });

  it("takes given folds, and never holds out a row of fold -1", async () => {
    const result = await crossValidate(three, {}, { folds: three.y.map((_, row) => (row < 30 ? 0 : -1)) });
    expect([result.rows, result.folds.length, result.predictions[30]]).toEqual([30, 1, null]);
  });

  it("says when a fold's fit did not converge", async () => {
    const { converged, warnings } = await crossValidate(heart, { maxIterations: 3 });
    expect([converged, warnings]).toEqual([false, [expect.stringMatching(/Raise maxIterations/)]]);
  });

  it.each([
    [three, {}, { folds: 1 }, /folds must be a whole number from 2/],
    [three, {}, { folds: 151 }, /150 rows to hold out, too few for 151 folds/],
    [three, {}, { folds: three.y.map((label) => 2 * label) }, /without gaps/],
    [three, {}, { fold: 3 }, /field "fold"/],
    [{ ...three, y: three.y.map((_, row) => row === 3) }, {}, {}, /holds every row of class true/],
    [three, { method: "sequence" }, {}, /no groups/],
    [heart, { method: "nu-svc", nu: 1 }, {}, /infeasible/],
    [{ ...three, x: three.x.with(41, [0, NaN, 0, 0]) }, {}, {}, /row 41, column 1/],
    [{ ...three, y: three.y.with(41, NaN) }, { method: "linear" }, {}, /row 41/],
    [three, {}, { signal: AbortSignal.abort() }, /aborted/],
  ])("refuses bad input, case %#", async (data, options, settings, message) => {
    await expect(crossValidate(data, options, settings)).rejects.toThrow(message);
  });
});
