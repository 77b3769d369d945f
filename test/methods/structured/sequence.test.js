import { describe, expect, test } from "vitest";
import { readConll, readConllBatches } from "../../../src/data/conll/read";
import { evaluate, loadModel, predict, train } from "../../../src/index";
import { allPaths, chunkedText, markovChains, textSource } from "../../support/chains.js";
import { fixture, toSparse } from "../../support/data.js";
import { largestDifference } from "../../support/maths.js";
import objectives, { pathScore, runsOf } from "../../support/objectives/structured.js";

const SOLVERS = ["sdm", "stream", "cpa", "sgd"];
const fit = (data, options) => train(data, { method: "sequence", ...options });
const take = (data, rows) =>
  Object.fromEntries(Object.entries(data).map(([name, list]) => [name, rows.map((row) => list[row])]));
const expectNear = (value, expected, within) => expect(Math.abs(value / expected - 1)).toBeLessThan(within);
const chains = markovChains({ sequences: 25 });

describe("the solvers", () => {
  test.each([2, 7, 14])("bound one optimum from both sides, with %i classes", async (classes) => {
    const dense = markovChains({ sequences: 30, classes, columns: 12, seed: classes });
    const data = { ...dense, x: toSparse(dense.x.map((row, i) => row.map((value, j) => ((i + j) % 3 ? 0 : value)))) };
    const optimum = (await fit(data, { C: 0.3, tolerance: 1e-8 })).report.objective;
    for (const solver of SOLVERS) {
      const model = await fit(data, { C: 0.3, solver });
      const { objective, gap, converged } = model.report;
      expect(converged).toBe(true);
      expectNear(objective, objectives.sequence(model, data), 1e-9);
      expect(objective * (1 - gap)).toBeLessThan(optimum * (1 + 1e-8));
      expect(objective).toBeGreaterThan(optimum * (1 - 1e-8));
    }
  });

  test.each([
    ["sdm", 1e-7],
    ["sgd", 1e-2],
  ])("%s reaches the reference optimum with non-negative transitions", async (solver, tolerance) => {
    const model = await fit(fixture("chain"), { solver, tolerance, nonNegativeTransitions: true });
    expectNear(model.report.objective, 8.94132282, 1.1 * tolerance);
    expect(model.report.objective * (1 - model.report.gap)).toBeLessThan(8.9413229);
    expect(Math.min(...model.transitions.values)).toBe(0);
  });

  test("cpa reaches the optimum when there are so many weights that it keeps planes as mistakes", async () => {
    const narrow = markovChains({ sequences: 12, classes: 5 });
    const own = (row) => Array.from({ length: 7000 }, (_, j) => (j % narrow.y.length === row ? 0.02 : 0));
    const x = toSparse(narrow.x.map((values, row) => [...values, ...own(row)]));
    const data = { ...narrow, x, weights: narrow.groups.map((group) => 1 + (group % 2)) };
    const [cpa, sdm] = await Promise.all(
      ["cpa", "sdm"].map((solver) => fit(data, { solver, C: 0.1, tolerance: 1e-4 })),
    );
    expect(cpa.report.converged).toBe(true);
    expectNear(cpa.report.objective, sdm.report.objective, 1e-4);
    expect(cpa.report.objective * (1 - cpa.report.gap)).toBeLessThan(sdm.report.objective);
  });

  test("cpa refuses non-negative transitions, and names the solvers that take them", async () => {
    await expect(fit(chains, { solver: "cpa", nonNegativeTransitions: true })).rejects.toThrow(
      /"sdm", "stream" or "sgd"/,
    );
  });

  test("a sequence of weight 2 equals the sequence twice", async () => {
    const again = runsOf(chains).slice(0, 5).flat();
    const weighted = await fit(
      { ...chains, weights: chains.groups.map((group) => (group < 5 ? 2 : 1)) },
      { tolerance: 1e-7 },
    );
    const twice = await fit(take(chains, [...chains.y.keys(), ...again]), { tolerance: 1e-7 });
    expectNear(weighted.report.objective, twice.report.objective, 1e-6);
  });

  test.each(["sdm", "stream"])("for %s, a group that comes back is another sequence", async (solver) => {
    const alternating = await fit({ ...chains, groups: chains.groups.map((group) => group % 2) }, { solver });
    expect(alternating.toBytes()).toEqual((await fit(chains, { solver })).toBytes());
  });

  test.each(SOLVERS)("%s returns a model, with its true objective, when its time is up at once", async (solver) => {
    const model = await fit(chains, { solver, maxSeconds: 1e-9 });
    expect(model.report.converged).toBe(false);
    expect(model.report.warnings.join()).toMatch(/maxSeconds/);
    if (solver !== "stream") expectNear(model.report.objective, objectives.sequence(model, chains), 1e-9);
  });

  test("sdm gives the same bytes on two threads, with more outputs than its first store holds", async () => {
    const data = markovChains({ sequences: 300, classes: 6, longest: 12 });
    const [one, two] = await Promise.all([1, 2].map((threads) => train(data, { method: "sequence" }, { threads })));
    expect(Buffer.compare(one.toBytes(), two.toBytes())).toBe(0);
    expectNear(one.report.objective, objectives.sequence(one, data), 1e-9);
  });
});

describe("batches", () => {
  const batchesOf = (data, parts) =>
    async function* () {
      for (const rows of parts) yield { ...take(data, rows), x: toSparse(take(data, rows).x) };
    };

  test.each([false, true])("classes and columns may come late (non-negative: %s)", async (nonNegativeTransitions) => {
    const early = markovChains({ sequences: 10, classes: 2, seed: 2 });
    const late = markovChains({ sequences: 20, classes: 6, columns: 6 });
    const data = {
      x: [...early.x.map((row) => [0, 0, ...row]), ...late.x],
      y: [...early.y.map((label) => 4 - label), ...late.y],
      groups: [...early.groups, ...late.groups.map((group) => group + 10)],
    };
    const options = { nonNegativeTransitions, tolerance: 1e-4 };
    const streamed = await fit(batchesOf(data, runsOf(data)), { ...options, passes: 1000 });
    expect(streamed.report).toMatchObject({ solver: "stream", converged: true });
    expectNear(streamed.report.objective, objectives.sequence(streamed, data), 1e-9);
    expectNear(streamed.report.objective, (await fit(data, options)).report.objective, 2e-4);
  });

  test("one pass says that its gap is unknown, and does not blame a cache that had room", async () => {
    const data = markovChains({ sequences: 5, classes: 3, columns: 4 });
    const { report } = await fit(batchesOf(data, runsOf(data))(), {});
    expect(report.warnings).toEqual([expect.stringMatching(/without measuring its gap\. .* read again\.$/)]);
  });

  test("batches without groups are an error", async () => {
    const batches = batchesOf({ x: chains.x, y: chains.y }, [[0, 1, 2, 3]]);
    await expect(fit(batches)).rejects.toThrow(/groups/);
  });

  test("tokens stream through the window, which the model keeps", async () => {
    const model = await fit(() => readConllBatches(textSource(chunkedText(60)), {}, 100));
    const held = await readConll(textSource(chunkedText(30, { seed: 2 })));
    expect((await evaluate(await loadModel(model.toBytes()), held)).chunkF1).toBeGreaterThan(0.9);
  });
});

describe("a chain model", () => {
  test("predicts each run of one group by its best path, and all rows as one without groups", async () => {
    const model = await fit(chains);
    const scores = model.decisionFunction(chains.x);
    const best = (rows) => {
      const total = (path) => pathScore(rows.map((row) => scores[row]), model.transitions.values, path); // prettier-ignore
      return allPaths(rows.length, 3).reduce((a, b) => (total(b) > total(a) ? b : a));
    };
    const expected = runsOf(chains).flatMap(best);
    expect(model.predict(chains.x, chains.groups)).toEqual(expected);
    expect(await predict(model, chains.x, { groups: chains.groups })).toEqual(expected);
    expect(model.predict(chains.x.slice(0, 7))).toEqual(best([0, 1, 2, 3, 4, 5, 6]));
    expect(model.predict([])).toEqual([]);
    expect(() => model.predict(chains.x, [1, 2])).toThrow(/groups must name the sequence of each of the \d+ rows/);
  });

  test("of tokens needs no label column, and reads none", async () => {
    const model = await fit(await readConll(textSource(chunkedText(60))));
    const copy = await loadModel(model.toBytes());
    const text = chunkedText(30, { seed: 2 });
    const [held, bare] = [await readConll(textSource(text)), await readConll(textSource(text.replace(/ \S+$/gm, "")))];
    expect((await evaluate(copy, held)).chunkF1).toBeGreaterThan(0.9);
    expect(
      largestDifference(copy.decisionFunction(bare.x, bare.groups), model.decisionFunction(held.x, held.groups)),
    ).toBe(0);
    await expect(evaluate(model, bare)).rejects.toThrow(/Add the labels as a last column/);
    expect(() => model.predict([["word1"]])).toThrow(/row 0: expected a token as 2 columns of text/);
  });

  test("CoNLL columns with another method, or with a scale, are an error that names the cure", async () => {
    const data = await readConll(textSource(chunkedText(2)));
    await expect(train(data)).rejects.toThrow(/Use method "sequence"/);
    await expect(fit(data, { scale: "standard" })).rejects.toThrow(/Leave it out/);
  });
});
