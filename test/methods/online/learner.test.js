import { describe, expect, test } from "vitest";
import { createLearner, loadLearner, loadModel, train } from "../../../src/index";
import { METHOD_LIST } from "../../../src/methods/registry";
import { clouds, toRows, toSparse } from "../../support/data.js";
import { accuracy, largestDifference } from "../../support/maths.js";

// Its default loss overshoots at the default C, which has a test of its own.
const NEEDED = { linear: { loss: "hinge" } };

/** Every solver that offers to learn, so that a new one is tested at once; then some of their other forms. */
const LEARNERS = [
  ...[...METHOD_LIST].flatMap(([method, { solvers }]) =>
    Object.keys(solvers).flatMap((solver) => (solvers[solver].learning ? [{ method, solver, ...NEEDED[method] }] : [])),
  ),
  { method: "online", solver: "mira", kernel: "rbf" },
  { method: "online", solver: "romma", kernel: "poly", coef0: 1, average: false },
  { method: "online", solver: "nl-sgd", kernel: "rbf", multiclass: "ovo", epochs: 2 },
  { method: "online", solver: "winnow", normalisation: "matrix", bias: false },
  { method: "crammer-singer", solver: "larank", kernel: "rbf" },
  { method: "linear", loss: "hinge", multiclass: "ovo", batchSize: 3, average: "all" },
  { method: "top-k", k: 3, batchSize: 4 },
];

const data = clouds({ rows: 600, columns: 8, classes: 4, spread: 0.3 });
const part = ({ x, y }, first, end) => ({ x: x.slice(first, end), y: y.slice(first, end) });
const batchesOf = (rows, size) =>
  Array.from({ length: Math.ceil(rows.y.length / size) }, (_, i) => part(rows, i * size, (i + 1) * size));

async function taught(options, batches) {
  const learner = createLearner(options);
  for (const batch of batches) await learner.update(batch);
  return learner;
}

/** The first class, which moves all the others, comes late; so do the first and the last columns. */
function growingStream() {
  const isEarly = (_, row) => row < 200 && data.y[row] !== 0;
  const early = { x: data.x.filter(isEarly).map((row) => [0, ...row.slice(1, 6)]), y: data.y.filter(isEarly) };
  const batches = [part(early, 0, 1), part(early, 1, 2), ...batchesOf(part(early, 2), 70)];
  return [...batches, ...batchesOf(part(data, 200), 100)].map(({ x, y }) => ({ x: toSparse(x), y }));
}

describe.each(LEARNERS)("a learner of %j", (options) => {
  const classifies = METHOD_LIST.get(options.method).task === "classification";

  test("goes on from its bytes exactly as if it had never stopped", async () => {
    const unbroken = await taught(options, growingStream());
    let resumed = createLearner(options);
    for (const batch of growingStream()) await (resumed = await loadLearner(resumed.toBytes())).update(batch);
    expect(Buffer.compare(resumed.toBytes(), unbroken.toBytes())).toBe(0);
    expect(Buffer.compare(resumed.model().toBytes(), unbroken.model().toBytes())).toBe(0);
  });

  test("learns classes and features that come late, into a model like any other", async () => {
    const learner = await taught(options, growingStream());
    const model = await loadModel(learner.model().toBytes());
    expect(model.input.columns).toBe(8);
    expect(model.decisionFunction(data.x)).toEqual(learner.model().decisionFunction(data.x));
    expect((await train(data, model.options)).report.solver).toBe(model.report.solver);
    if (!classifies) return expect(accuracy(model.predict(data.x).map(Math.round), data.y)).toBeGreaterThan(0.5);
    expect(learner.classes).toEqual([0, 1, 2, 3]);
    const guesses = model.predictTopK(data.x, options.method === "top-k" ? (options.k ?? 2) : 1);
    expect(guesses.filter((own, row) => own.includes(data.y[row])).length).toBeGreaterThan(0.9 * data.y.length);
  });
});

describe("where the batches end makes no difference", () => {
  test.each([
    ...["perceptron", "mira", "romma", "winnow", "ol-svm"].map((solver) => ({ solver })),
    { solver: "mira", kernel: "rbf", gamma: 1, precision: "f64" },
    { solver: "ol-svm", kernel: "rbf", gamma: 1, precision: "f64", multiclass: "ovo" },
  ])("to %j", async (own) => {
    const options = { method: "online", ...own };
    const scoresOf = async (settings, size) =>
      (await taught(settings, batchesOf(data, size))).model().decisionFunction(data.x);
    expect(largestDifference(await scoresOf(options, 37), await scoresOf(options, 600))).toBeLessThan(1e-8);
    const fitted = await train(data, { ...options, average: true, shuffle: false });
    const whole = await scoresOf({ ...options, average: true }, 37);
    expect(largestDifference(whole, fitted.decisionFunction(data.x))).toBeLessThan(1e-8);
  });
});

test.each([
  { method: "linear", loss: "logistic", C: 0.05 },
  { method: "linear-svr", C: 0.02 },
  { method: "softmax", C: 0.05 },
  { method: "crammer-singer", solver: "pegasos", C: 0.01 },
  { method: "crammer-singer", solver: "larank", C: 0.05 },
  { method: "crammer-singer", solver: "larank", C: 0.05, kernel: "rbf", gamma: 0.5 },
])("%j comes near the optimum for all the rows that it has seen", async (options) => {
  const long = clouds({ rows: 3000, columns: 5, classes: 3 });
  const probe = long.x.slice(0, 200);
  const best = (await train(long, { ...options, solver: "dual-cd" })).decisionFunction(probe).flat();
  const learnt = (await taught(options, batchesOf(long, 100))).model().decisionFunction(probe).flat();
  expect(Math.hypot(...learnt.map((score, i) => score - best[i]))).toBeLessThan(0.25 * Math.hypot(...best));
});

describe("a learner", () => {
  const KERNEL = { method: "online", kernel: "rbf", gamma: 1 };

  test("has no model before two classes, and loses no row while it waits", async () => {
    const learner = createLearner(KERNEL);
    expect(() => learner.model()).toThrow(/no rows/);
    const ofClass = (label) => ({ x: data.x.filter((_, row) => data.y[row] === label), y: Array(150).fill(label) });
    await learner.update(ofClass(1));
    expect(() => learner.model()).toThrow(/all its rows so far have the class 1/);
    await learner.update(ofClass(0));
    const both = { x: [...ofClass(1).x, ...ofClass(0).x], y: [...ofClass(1).y, ...ofClass(0).y] };
    expect(learner.toBytes()).toEqual((await taught(KERNEL, [both])).toBytes());
  });

  test("copies each batch at once, and runs updates in the order of their calls", async () => {
    const [learner, batches] = [createLearner(KERNEL), structuredClone(batchesOf(data, 200))];
    const updates = batches.map((batch) => learner.update(batch));
    for (const { x, y } of batches) for (const values of [y, ...x]) values.fill(0);
    await Promise.all(updates);
    expect(learner.rows).toBe(600);
    expect(learner.toBytes()).toEqual((await taught(KERNEL, batchesOf(data, 200))).toBytes());
  });

  test("is unchanged by an update that fails or is aborted, and by changes to its models", async () => {
    const options = { method: "online", kernel: "poly" };
    const learner = await taught(options, [part(data, 0, 100)]);
    const before = learner.toBytes();
    await expect(learner.update({ x: [[1, NaN]], y: ["new"] })).rejects.toThrow(/row 0, column 1/);
    await expect(learner.update({ x: [{ age: 1 }], y: ["new"] })).rejects.toThrow(/records.*array of numbers/);
    await expect(learner.update({ x: [[1, 2]], y: ["new"] })).rejects.toThrow(/2 columns, but the learner has 8/);
    await expect(learner.update({ x: [Array(8).fill(1e200)], y: ["new"] })).rejects.toThrow(/overflow/);
    const controller = new AbortController();
    const aborted = learner.update(data, { signal: controller.signal });
    controller.abort();
    await expect(aborted).rejects.toMatchObject({ code: "ABORTED" });
    learner.model().supportVectors.values.fill(0);
    expect(learner.toBytes()).toEqual(before);
    await learner.update(part(data, 100, 200));
    expect(learner.toBytes()).toEqual((await taught(options, batchesOf(part(data, 0, 200), 100))).toBytes());
  });

  test("gives the same bytes on one and two threads", async () => {
    const on = async (threads) => {
      const learner = createLearner({ method: "crammer-singer", kernel: "rbf" });
      await learner.update(data, { threads });
      return learner.toBytes();
    };
    expect(Buffer.compare(await on(1), await on(2))).toBe(0);
  });

  test("numbers support vectors by all the rows given, dense or sparse, and skips those of weight 0", async () => {
    const [first, second, third] = batchesOf(data, 200);
    const batches = [first, { ...second, weights: second.y.map(() => 0) }, { ...third, x: toSparse(third.x) }];
    const model = (await taught({ ...KERNEL, classWeights: { 3: 0, later: 2 } }, batches)).model();
    expect(model.classes).toEqual([0, 1, 2]);
    expect(model.supportIndices.some((row) => row >= 200 && row < 400)).toBe(false);
    expect(toRows(model.supportVectors)).toEqual(Array.from(model.supportIndices, (row) => data.x[row]));
  });

  test("lines up files of which only some have an index 0", async () => {
    const [first, second, third] = batchesOf(data, 200);
    const fromOne = ({ x, y }) => ({ x: { ...toSparse(x.map((row) => row.slice(1))), indexBase: 1 }, y });
    const fromZero = ({ x, y }) => ({ x: { ...toSparse(x), indexBase: 0 }, y });
    const blanked = ({ x, y }) => fromZero({ x: x.map((row) => [0, ...row.slice(1)]), y });
    for (const options of [KERNEL, { method: "online" }]) {
      const mixed = await taught(options, [fromOne(first), fromZero(second), fromOne(third)]);
      const plain = await taught(options, [blanked(first), fromZero(second), blanked(third)]);
      expect(mixed.toBytes()).toEqual(plain.toBytes());
    }
  });

  test("warns when the steps of a squared loss overshoot, and names a C at which they do not", async () => {
    const modelAt = async (C) => (await taught({ method: "linear", C }, batchesOf(data, 50))).model();
    const [warning] = (await modelAt(5)).report.warnings;
    const calm = await modelAt(Number(/under ([\d.]+),/.exec(warning)[1]) / 2);
    expect(calm.report.warnings).toEqual([]);
    expect(accuracy(calm.predict(data.x), data.y)).toBeGreaterThan(0.95);
  });

  test.each(["linear", "softmax"])("of %s keeps to the signs", async (method) => {
    const signs = [1, -1, 1, -1, 1, -1, 1, -1];
    const weights = toRows((await taught({ method, signs }, batchesOf(data, 50))).model().weights);
    expect(weights.every((row) => row.every((weight, j) => weight * signs[j] >= 0))).toBe(true);
    expect(weights.flat().some((weight) => weight !== 0)).toBe(true);
  });

  test.each([
    [{ method: "svc" }, /Method "svc" cannot learn batch by batch.*"online"/],
    [{ method: "linear", solver: "newton" }, /Solver "newton".*cannot learn batch by batch/],
    [{ method: "linear", tolerance: 0.1 }, /would ignore the option "tolerance"/],
    [{ method: "online", shuffle: true }, /would ignore the option "shuffle"/],
    [{ method: "online", kernel: "precomputed" }, /"precomputed"/],
    [{ method: "online", classWeights: "balanced" }, /cannot balance/],
    [{ method: "crammer-singer", costMatrix: [[0]] }, /costMatrix/],
    [{ method: "softmax", signs: [[1], [1]] }, /signs for each class/],
  ])("refuses %j", (options, message) => {
    expect(() => createLearner(options)).toThrow(message);
  });
});
