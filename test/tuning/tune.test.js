import { describe, expect, it } from "vitest";
import { crossValidate, train, tune } from "../../src/index";
import { clouds, fixture } from "../support/data.js";

const heart = fixture("heart");
const three = clouds({ rows: 120, columns: 4, classes: 3 });
const waves = { x: three.x, y: three.x.map(([a, b]) => Math.sin(3 * a) + b) };
const pointsOf = ({ trials }) => trials.map((trial) => trial.options);

describe("tune", () => {
  it.each([
    ["svc", three, {}, "auc"],
    ["svc on scaled folds", heart, { scale: "standard" }, "auc"],
    ["svr", waves, { method: "svr" }, "mse"],
    ["nu-svr", waves, { method: "nu-svr" }, "mse"],
  ])("warm-started trials of %s score as cold ones do", async (_, data, own, metric) => {
    const options = { ...own, tolerance: 1e-5 };
    const { trials } = await tune(data, options, { space: { C: [8, 0.125, 1], gamma: [0.1, 1] }, metric, folds: 2 });
    expect(trials).toHaveLength(6);
    for (const trial of trials) {
      const { folds } = await crossValidate(data, { ...options, ...trial.options }, { folds: 2 });
      folds.forEach((fold, at) => expect(trial.foldScores[at]).toBeCloseTo(fold[metric], 3));
    }
  });

  it("turns to f64 for the values of C that f32 is too rough for", async () => {
    const settings = { space: { C: [1, 1e6], gamma: [1e-4] }, metric: "auc", folds: 2 };
    const [auto, wide] = await Promise.all(["auto", "f64"].map((precision) => tune(heart, { precision }, settings)));
    expect(auto.trials[1].score).toBeCloseTo(wide.trials[1].score, 3);
  });

  it("returns the model that train gives for the best trial, and trials that are plain JSON", async () => {
    const { model, options, best, trials, strategy } = await tune(heart, {}, { space: { C: [0.01, 1, 1000] } });
    expect([strategy, best.score]).toEqual(["grid", Math.max(...trials.map((trial) => trial.score))]);
    expect(model.toBytes()).toEqual((await train(heart, options)).toBytes());
    expect(JSON.parse(JSON.stringify(trials))).toEqual(trials);
  });

  it("seeks the least of an error", async () => {
    const { best, trials, metric } = await tune(waves, { method: "linear-svr" }, { space: { C: [1e-5, 1] } });
    expect([metric, best]).toEqual(["mse", trials[1]]);
  });

  it("leaves out an option where another makes it idle, and keeps whole numbers whole", async () => {
    const space = { kernel: ["rbf", "poly"], degree: { min: 1, max: 3 } };
    expect(pointsOf(await tune(three, {}, { strategy: "grid", space, folds: 2 }))).toEqual([
      { kernel: "rbf" },
      ...[1, 2, 3].map((degree) => ({ kernel: "poly", degree })),
    ]);
  });

  it("pattern comes close to the whole lattice's best in a fraction of its trials, and restarts try more", async () => {
    const space = { C: { min: 2 ** -4, max: 2 ** 4, count: 9 }, gamma: { min: 2 ** -6, max: 2 ** 2, count: 9 } };
    const [grid, pattern, restarted] = await Promise.all(
      [{ strategy: "grid" }, {}, { restarts: 1 }].map((own) =>
        tune(waves, { method: "svr" }, { space, folds: 2, ...own }),
      ),
    );
    expect(pattern.trials[0].options).toEqual({ C: 1, gamma: 0.25 });
    expect(pattern.trials.length).toBeLessThan(grid.trials.length / 3);
    expect(pattern.best.score).toBeLessThan(1.05 * grid.best.score);
    expect(restarted.trials.length).toBeGreaterThan(pattern.trials.length);
  });

  it("random draws follow the seed, and stay inside the space", async () => {
    const settings = { strategy: "random", space: { C: { min: 0.1, max: 10 } }, maxTrials: 6, folds: 2 };
    const [a, b, c] = await Promise.all(
      [1, 1, 2].map(async (seed) => pointsOf(await tune(three, {}, { ...settings, seed }))),
    );
    expect(a).toEqual(b);
    expect(a).not.toEqual(c);
    expect(a.filter(({ C }) => C >= 0.1 && C <= 10)).toHaveLength(6);
  });

  it("by default, does as well on features in wild units as on scaled ones", async () => {
    const wild = ({ x, y }) => ({ x: x.map((row) => row.map((value, j) => 1e3 + value * 10 ** (j % 6))), y });
    const [plain, scaled] = [await tune(heart), await tune(wild(heart))];
    expect([plain.options.scale, scaled.options.scale]).toEqual([undefined, "standard"]);
    expect(scaled.best.score).toBeGreaterThan(plain.best.score - 0.02);
  });

  it("by default, searches only what the options leave open", async () => {
    expect(Object.keys((await tune(waves, { method: "svr", C: 1 }, { maxTrials: 1 })).space)).toEqual([
      "gamma",
      "epsilon",
    ]);
    await expect(tune(three, { C: 1, gamma: 1 })).rejects.toThrow(/nothing to tune/);
  });

  it("searches on a sample and refits on all the rows", async () => {
    const data = clouds({ rows: 400, columns: 3 });
    const { rows, model, options } = await tune(data, {}, { searchRows: 100, maxTrials: 2 });
    expect(rows).toBe(100);
    expect(model.toBytes()).toEqual((await train(data, options)).toBytes());
  });

  it("keeps a trial that fails, and goes on", async () => {
    const { trials, best, warnings } = await tune(heart, { method: "nu-svc" }, { space: { nu: [1, 0.5] } });
    expect(trials[0]).toMatchObject({ score: null, error: expect.stringMatching(/infeasible/) });
    expect([best, warnings]).toEqual([trials[1], [expect.stringMatching(/1 of 2 trials failed/)]]);
  });

  it("returns the best so far when it is aborted", async () => {
    const controller = new AbortController();
    const settings = { space: { gamma: [0.1, 1, 10] }, signal: controller.signal, onTrial: () => controller.abort() };
    const { stopped, trials, model } = await tune(three, {}, settings);
    expect([stopped, trials.length, model.options.gamma, model.report.converged]).toEqual(["aborted", 1, 0.1, true]);
  });

  it("returns a model, and says that it is not tuned, when there is no time for a trial", async () => {
    const { stopped, best, model, warnings } = await tune(three, {}, { maxSeconds: 1e-6 });
    expect([stopped, best, model.classes]).toEqual(["maxSeconds", null, [0, 1, 2]]);
    expect(warnings[0]).toMatch(/not tuned/);
  });

  it.each([
    [{ strategy: "gird" }, /Did you mean "grid"/],
    [{ space: { gama: [1] } }, /Did you mean "gamma"/],
    [{ space: { C: [1, -1] } }, /"C" must be a number above 0/],
    [{ space: { C: { min: 2, max: 1 } } }, /min is 2 and max is 1/],
    [{ space: { C: [] } }, /list of values/],
    [{ metric: "mse" }, /no metric "mse"/],
    [{ metric: "logLoss" }, /Set the option probability/],
    [{ strategy: "grid", restarts: 1 }, /would ignore restarts/],
  ])("refuses %j", async (settings, message) => {
    await expect(tune(three, {}, settings)).rejects.toThrow(message);
  });
});
