// What every solver of every method must do. It derives from the registry, so a new solver is tested at once.
import { describe, expect, test } from "vitest";
import { loadModel, train } from "../../src/index";
import { METHOD_LIST } from "../../src/methods/registry";
import { clouds, toSparse } from "../support/data.js";
import { largestDifference } from "../support/maths.js";

/**
 * Per "method" or "method/solver": `options` that it cannot run without; `lenient` options for degenerate data;
 * and `inexact` if it has no unique optimum or only comes near it, so that two fits of one problem may differ.
 */
const TRAITS = Object.assign(
  {},
  ...Object.values(import.meta.glob("../support/traits/*.js", { eager: true, import: "default" })),
);

const SOLVERS = [...METHOD_LIST].flatMap(([method, { task, solvers }]) =>
  Object.entries(solvers).map(([solver, { options }]) => ({ method, task, solver, own: options })),
);

describe.each(SOLVERS)("$method by $solver", ({ method, task, solver, own }) => {
  const traits = { ...TRAITS[method], ...TRAITS[`${method}/${solver}`] };
  const options = { method, solver, ...traits.options };
  const tight = traits.inexact || !own.tolerance ? options : { ...options, tolerance: 1e-7 };
  const classifies = task === "classification";
  const data = clouds({ rows: 45, columns: 4, classes: 3, spread: 0.5 });
  const scoresOf = async (rows, settings = tight) => (await train(rows, settings)).decisionFunction(data.x);
  const expectSameFit = (a, b) =>
    expect(largestDifference(a, b)).toBeLessThan(0.01 * Math.max(1, ...a.flat().map(Math.abs)));

  test("a saved model gives the same scores and the same bytes", async () => {
    const model = await train(data, options);
    const copy = await loadModel(model.toBytes());
    expect(copy.decisionFunction(data.x)).toEqual(model.decisionFunction(data.x));
    expect(copy.toBytes()).toEqual(model.toBytes());
    expect(copy.report).toEqual({ ...model.report, seconds: 0 });
  });

  test("a model's options train the same model again", async () => {
    const model = await train(data, options);
    expect((await train(data, model.options)).toBytes()).toEqual(model.toBytes());
  });

  test("one and two threads give the same bytes", async () => {
    const large = clouds({ rows: 700, columns: 6, classes: 3, spread: 0.5 });
    const brief = own.maxIterations ? { ...options, maxIterations: 200 } : options;
    const [one, two] = [await train(large, brief, { threads: 1 }), await train(large, brief, { threads: 2 })];
    expect(Buffer.compare(one.toBytes(), two.toBytes())).toBe(0);
  });

  test.runIf(own.maxIterations)("a fit that is cut short says so, and says what to change", async () => {
    const { report } = await train(data, { ...options, ...(own.tolerance && { tolerance: 1e-12 }), maxIterations: 1 });
    expect(report.converged).toBe(false);
    expect(report.warnings.join()).toMatch(/maxIterations/);
  });

  test.skipIf(traits.inexact)("sparse and dense rows give the same fit", async () => {
    const x = data.x.map((row, i) => row.map((value, j) => ((i + j) % 3 ? value : 0)));
    expectSameFit(await scoresOf({ x, y: data.y }), await scoresOf({ x: toSparse(x), y: data.y }));
  });

  test.skipIf(traits.inexact)("a row of weight 2 equals the row twice", async () => {
    const twice = { x: [...data.x, ...data.x.slice(0, 7)], y: [...data.y, ...data.y.slice(0, 7)] };
    // A row that is repeated within a sequence would make another sequence of it.
    const apart = (rows) => (task === "sequence" ? { ...rows, groups: [...rows.y.keys()] } : rows);
    expectSameFit(
      await scoresOf(apart({ ...data, weights: data.y.map((_, row) => (row < 7 ? 2 : 1)) })),
      await scoresOf(apart(twice)),
    );
  });

  test("rows of weight 0 are left out, even a whole class", async () => {
    const isKept = (_, row) => row > 4 && data.y[row] !== 1;
    const weighted = await scoresOf({ ...data, weights: data.y.map((...row) => Number(isKept(...row))) }, options);
    expect(weighted).toEqual(await scoresOf({ x: data.x.filter(isKept), y: data.y.filter(isKept) }, options));
  });

  test.each([
    ["a class with one row", { x: [...data.x, [3, 3, 3, 3]], y: [...data.y, 7] }],
    [
      "duplicate rows with opposite labels",
      { x: [...data.x, ...data.x], y: [...data.y, ...data.y.map((label) => (label + 1) % 3)] },
    ],
    ["all-zero rows", { x: data.x.map((row, i) => row.map((value) => (i % 4 ? value : 0))), y: data.y }],
    ["nothing but zeros", { x: data.x.map((row) => row.map(() => 0)), y: data.y }],
    ["a constant column", { x: data.x.map((row) => [...row, 5]), y: data.y }],
    ["one feature", { x: data.x.map((row) => row.slice(0, 1)), y: data.y }],
  ])("%s gives a finite model", async (_, odd) => {
    const model = await train(odd, { ...options, ...traits.lenient });
    expect(model.decisionFunction(odd.x).flat().every(Number.isFinite)).toBe(true);
    expect(model.report.converged || model.report.warnings.length > 0).toBe(true);
  });

  test.runIf(classifies)("labels come back as they went in, and the largest score is the prediction", async () => {
    const names = ["__proto__", 1, "1"];
    const model = await train({ x: data.x, y: data.y.map((label) => names[label]) }, options);
    expect(model.classes).toEqual([1, "1", "__proto__"]);
    const best = model.decisionFunction(data.x).map((scores) => model.classes[scores.indexOf(Math.max(...scores))]);
    expect(model.predict(data.x)).toEqual(best);
  });

  test("an abort rejects the fit", async () => {
    const controller = new AbortController();
    const fit = train(data, options, { signal: controller.signal, onProgress: () => controller.abort() });
    await expect(fit).rejects.toMatchObject({ code: "ABORTED" });
  });
});
