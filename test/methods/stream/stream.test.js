import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { train } from "../../../src/index";
import { clouds, toSparse } from "../../support/data.js";
import { largestDifference } from "../../support/maths.js";
import linear from "../../support/objectives/linear.js";
import slack from "../../support/objectives/stream.js";

const HINGE = { method: "linear", loss: "hinge" };
/** Room for some fifty rows. */
const TINY_MB = 0.008;

function slice(data, first, end) {
  return Object.fromEntries(Object.entries(data).map(([field, list]) => [field, list.slice(first, end)]));
}

/** A source that can be read again. */
function batchesOf(data, size = 37) {
  return async function* () {
    for (let first = 0; first < data.y.length; first += size) yield slice(data, first, first + size);
  };
}

function reordered({ x, y }, key) {
  const order = [...y.keys()].sort((a, b) => key(a) - key(b));
  return { x: order.map((row) => x[row]), y: order.map((row) => y[row]) };
}

async function expectOptimum(data, options, streamOptions) {
  const exact = await train(data, { ...options, solver: "dual-cd", tolerance: 1e-7 });
  const model = await train(batchesOf(data), { ...options, tolerance: 1e-5, passes: 500, ...streamOptions });
  expect(model.report).toMatchObject({ solver: "stream", converged: true });
  expect(model.classes).toEqual(exact.classes);
  const excess = model.report.objective / exact.report.objective - 1;
  expect(excess).toBeGreaterThan(-2e-7);
  expect(excess).toBeLessThan(model.report.gap * 1.001 + 2e-7);
  expect(largestDifference(model.decisionFunction(data.x), exact.decisionFunction(data.x))).toBeLessThan(0.1);
  return model;
}

const two = clouds({ rows: 400, columns: 4, classes: 2, spread: 2 });
const three = clouds({ rows: 300, columns: 4, classes: 3, spread: 2 });
const values = { x: two.x, y: two.x.map((row, i) => row[0] - 2 * row[1] + Math.sin(i)) };
const PRIOR = { signs: [1, -1, 0, 1], priorMean: [0.5, 0.5, -1, 0], priorScale: [2, 1, 3, 1] };

describe.each([
  ["the hinge", two, HINGE],
  ["the squared hinge", two, { method: "linear", C: 0.1 }],
  ["signs and a prior", two, { ...HINGE, ...PRIOR }],
  ["signs and a prior, the later class first", reordered(two, (row) => (row === 1 ? -1 : row)), { ...HINGE, ...PRIOR }],
  ["class weights and no bias", two, { ...HINGE, bias: false, classWeights: { 1: 3 } }],
  ["one against the rest", three, HINGE],
  ["a third class that comes late", reordered(three, (row) => Number(three.y[row] === 0)), HINGE],
  ["rows sorted by class", reordered(two, (row) => -two.y[row]), HINGE],
  ["regression", values, { method: "linear-svr" }],
  ["squared regression", values, { method: "linear-svr", loss: "squared-epsilon-insensitive", C: 0.05 }],
  ["Crammer and Singer's loss", reordered(three, (row) => -three.y[row]), { method: "crammer-singer", C: 0.2 }],
  ["it with signs, on two classes", two, { method: "crammer-singer", signs: [PRIOR.signs, [0, 1, -1, 0]] }],
])("a stream reaches the optimum for %s", (_, data, options) => {
  test("in one pass if the cache holds it", async () => {
    const model = await expectOptimum(data, options, { passes: 1, verify: false });
    expect(model.report.warnings).toEqual([]);
  });

  test("in many if the support vectors outgrow the cache, and says so", async () => {
    const model = await expectOptimum(data, options, { cacheMB: TINY_MB });
    expect(model.report.warnings.join()).toMatch(/outgrew the cache/);
  });
});

describe("what a stream may hold", () => {
  test("costs and signs for each class go by ascending label, whatever comes first", async () => {
    const costMatrix = [0, 1, 2].map((truth) =>
      [0, 1, 2].map((rival) => (truth === rival ? 0 : 1 + truth + rival / 2)),
    );
    const signs = [PRIOR.signs, [0, 0, 1, 1], [-1, -1, 0, 0]];
    const data = reordered(three, (row) => -three.y[row]);
    await expectOptimum(data, { method: "crammer-singer", costMatrix });
    await expectOptimum(data, { ...HINGE, signs });
  });

  test("index 0 and the highest index may come late", async () => {
    const x = two.x.map((row, i) => (i < 200 ? [0, row[1], row[2], 0] : row));
    const early = { ...toSparse(x.slice(0, 200).map((row) => row.slice(1, 3))), indexBase: 1 };
    async function* batches() {
      yield { x: early, y: two.y.slice(0, 200) };
      yield { x: { ...toSparse(x.slice(200)), indexBase: 0 }, y: two.y.slice(200) };
    }
    const options = { ...HINGE, ...PRIOR, tolerance: 1e-7 };
    const [model, exact] = [await train(batches(), options), await train({ x, y: two.y }, options)];
    expect(model.input).toEqual({ columns: 4, indexBase: 0 });
    expect(largestDifference(model.decisionFunction(x), exact.decisionFunction(x))).toBeLessThan(0.01);
  });

  test("an index in the billions costs one weight", async () => {
    const x = { rows: 2, columns: 2e9, values: [1, 1], indices: [2e9 - 1, 5], rowStarts: [0, 1, 2] };
    const model = await train(async function* () {
      yield { x, y: ["b", "a"] };
    }, HINGE);
    expect(model.predict(x)).toEqual(["b", "a"]);
  });
});

describe("the report", () => {
  test("has no objective and no gap after one pass that dropped rows", async () => {
    const { report } = await train(batchesOf(two)(), { ...HINGE, cacheMB: TINY_MB });
    expect(report).toMatchObject({ objective: null, gap: null, converged: false });
    expect(report.warnings.join()).toMatch(/without measuring its gap/);
  });

  test("has the model's own objective and a true gap, whatever the cache and the passes", async () => {
    const optimum = (await train(two, { ...HINGE, tolerance: 1e-8 })).report.objective;
    const cases = [
      fc.constantFrom(0, 0.002, 0.01, 0.03),
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 20, max: 400 }),
    ];
    const property = fc.asyncProperty(...cases, async (cacheMB, passes, size) => {
      const model = await train(batchesOf(two, size), { ...HINGE, cacheMB, passes });
      const { objective, gap, converged } = model.report;
      expect(linear.linear(model, two) / objective).toBeCloseTo(1, 9);
      expect(objective * (1 - gap)).toBeLessThan(optimum * (1 + 1e-9));
      expect(converged).toBe(gap <= 1e-3);
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test("has a true gap when later passes evict examples that lie ahead of them", async () => {
    const options = { method: "crammer-singer", C: 0.2 };
    const optimum = (await train(three, { ...options, tolerance: 1e-8 })).report.objective;
    const cases = [fc.integer({ min: 2, max: 30 }), fc.integer({ min: 2, max: 6 })];
    const property = fc.asyncProperty(...cases, async (kibibytes, passes) => {
      const { report } = await train(batchesOf(three), { ...options, cacheMB: kibibytes / 1024, passes });
      expect(report.objective * (1 - report.gap)).toBeLessThan(optimum * (1 + 1e-9));
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test("says that time ran out on an endless stream", async () => {
    async function* endless() {
      for (;;) yield two;
    }
    const { report } = await train(endless(), { ...HINGE, maxSeconds: 0.05 });
    expect(report).toMatchObject({ objective: null, converged: false });
    expect(report.warnings.join()).toMatch(/maxSeconds/);
  });
});

describe("shared slacks", () => {
  const grouped = {
    x: two.x,
    y: values.y,
    groups: two.y.map((_, row) => Math.floor(row / 4)),
    weights: two.y.map((_, row) => 1 + (row % 3)),
  };
  const options = { method: "shared-slack", C: 0.1, tolerance: 1e-6 };

  test("groups of one row, with its class folded in, are the hinge", async () => {
    const folded = { x: two.x.map((row, i) => row.map((value) => (two.y[i] ? value : -value))), y: two.y.map(() => 1) };
    const { report } = await train(folded, { ...options, ...PRIOR });
    const hinge = await train(two, { ...options, ...PRIOR, ...HINGE, bias: false });
    expect(report.objective / hinge.report.objective).toBeCloseTo(1, 5);
  });

  test.each([200, 0.04, 0.002])("a stream with a cache of %f MiB brackets the optimum", async (cacheMB) => {
    const optimum = (await train(grouped, options)).report.objective;
    const model = await train(batchesOf(grouped, 40), { ...options, cacheMB, passes: 100 });
    const { objective, gap, converged } = model.report;
    expect(slack["shared-slack"](model, grouped) / objective).toBeCloseTo(1, 9);
    expect(objective * (1 - gap)).toBeLessThan(optimum * (1 + 1e-9));
    expect(converged).toBe(cacheMB > 0.002);
  });

  test("in memory, a group's rows need not be neighbours", async () => {
    const order = [...two.y.keys()].sort((a, b) => (a % 4) - (b % 4));
    const mixed = Object.fromEntries(
      Object.entries(grouped).map(([name, list]) => [name, order.map((row) => list[row])]),
    );
    const [a, b] = [await train(grouped, options), await train(mixed, options)];
    expect(a.report.objective / b.report.objective).toBeCloseTo(1, 5);
  });
});

describe("the automatic solver", () => {
  test("streams batches, and not data in memory", async () => {
    expect((await train(batchesOf(two), HINGE)).report.solver).toBe("stream");
    expect((await train(two, HINGE)).report.solver).not.toBe("stream");
  });

  test("refuses a stream's option for data in memory, and names the solver that takes it", async () => {
    await expect(train(two, { ...HINGE, passes: 3 })).rejects.toThrow(/ignore the option "passes".*"stream" takes/);
    expect((await train(two, { ...HINGE, passes: 3, solver: "stream" })).report.solver).toBe("stream");
  });
});

describe("train on batches", () => {
  test("gives a learner one pass", async () => {
    const [streamed, whole] = [
      await train(batchesOf(three), { method: "proximal" }),
      await train(three, { method: "proximal" }),
    ];
    expect(largestDifference(streamed.decisionFunction(three.x), whole.decisionFunction(three.x))).toBeLessThan(1e-8);
  });

  let calls = 0;
  const shrinking = () => batchesOf(slice(two, 0, 400 - calls++))();
  const widening = async function* () {
    yield two;
    yield { x: [[1, 2]], y: [0] };
  };
  test.each([
    ["a method that needs all rows", batchesOf(two), { method: "svc" }, /needs all rows at once.*"linear" \(/],
    ["balancing", batchesOf(two), { ...HINGE, classWeights: "balanced" }, /"balanced" needs all rows/],
    ["scaling by one row", batchesOf(two, 1), { ...HINGE, scale: "standard" }, /no column varies in its 1 row/],
    ["two passes over a pipe", batchesOf(two)(), { ...HINGE, passes: 2 }, /"passes" needs data that can be read again/],
    ["no rows", batchesOf({ x: [], y: [] }), HINGE, /has no rows/],
    ["one class", batchesOf({ x: two.x, y: two.y.map(() => 1) }), HINGE, /only one class/],
    ["a weight for no class", batchesOf(two), { ...HINGE, classWeights: { 7: 2 } }, /label "7", which no row has/],
    ["too few signs", batchesOf(two), { ...HINGE, signs: [1] }, /"signs" has 1 entry/],
    ["dense batches of two widths", widening, HINGE, /2 columns, but the first had 4/],
    ["passes that differ", shrinking, { ...HINGE, cacheMB: TINY_MB }, /Pass 2 .* had 399 examples/],
    ["a function that returns no batches", () => two, HINGE, /must return an async iterable/],
  ])("refuses %s", async (_, batches, options, message) => {
    await expect(train(batches, options)).rejects.toThrow(message);
  });

  test("an abort rejects the fit and closes the source", async () => {
    const controller = new AbortController();
    let isClosed = false;
    async function* source() {
      try {
        yield two;
        controller.abort();
        for (;;) yield two;
      } finally {
        isClosed = true;
      }
    }
    await expect(train(source(), HINGE, { signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
    expect(isClosed).toBe(true);
  });
});
