import { InferenceSession, Tensor, env } from "onnxruntime-web";
import { expect, test } from "vitest";
import { exportModel, loadModel, train } from "../../src/index";
import { clouds, toSparse } from "../support/data.js";
import { dot, largestDifference } from "../support/maths.js";

env.wasm.numThreads = 1;

const two = clouds({ rows: 80, columns: 5 });
const four = clouds({ rows: 120, columns: 5, classes: 4, spread: 1.5 });
const values = { x: two.x, y: two.x.map((row) => Math.sin(2 * row[0]) + row[1]) };
const unseen = clouds({ rows: 150, columns: 5, seed: 9 }).x.concat([[0, 0, 0, 0, 0]]);

async function runOnnx(model, rows, precision = "f64") {
  const session = await InferenceSession.create(await exportModel(model, { format: "onnx", precision }));
  const type = precision === "f64" ? "float64" : "float32";
  const outputs = await session.run({ x: new Tensor(type, rows.flat(), [rows.length, rows[0].length]) });
  await session.release();
  const listOf = ({ data, type }) =>
    Array.from(data, type === "int64" ? Number : type === "bool" ? Boolean : (item) => item);
  return Object.fromEntries(Object.entries(outputs).map(([name, tensor]) => [name, listOf(tensor)]));
}

async function expectSame(model, rows, slack = 1e-7) {
  const { prediction, scores, probabilities } = await runOnnx(model, rows);
  if (!scores) return expect(largestDifference(prediction, model.predict(rows))).toBeLessThan(slack);
  expect(prediction).toEqual(model.predict(rows));
  expect(largestDifference(scores, model.decisionFunction(rows).flat())).toBeLessThan(slack);
  expect(!!probabilities).toBe(model.hasProbabilities);
  if (probabilities)
    expect(largestDifference(probabilities, model.predictProbability(rows).flat())).toBeLessThan(slack);
}

const KERNELS = [
  { kernel: "linear", scale: "standard" },
  { kernel: "rbf", precision: "f64" },
  { kernel: "rbf", gamma: [1, 0, 0.5, 2, 0.1], scale: "minmax", precision: "f64" },
  { kernel: "poly", coef0: -0.2, precision: "f64" },
  { kernel: "sigmoid", gamma: 0.2, coef0: 0.1, precision: "f64" },
];

test.each(KERNELS)("with %j, classifiers and regressors give their own predictions", async (options) => {
  await expectSame(await train(two, options), unseen);
  await expectSame(await train(four, options), unseen);
  await expectSame(await train(values, { ...options, method: "svr" }), unseen);
});

test.each([
  [two, { method: "one-class", precision: "f64" }],
  [two, { method: "linear", bias: false }],
  [two, { method: "linear", penalty: "l1", C: 1e-6 }],
  [two, { probability: true, precision: "f64" }],
  [four, { probability: true, precision: "f64" }],
  [four, { method: "linear", probability: true }],
  [four, { method: "linear", multiclass: "ovo", bias: false }],
  [four, { method: "softmax" }],
  [four, { method: "crammer-singer", kernel: "rbf", precision: "f64" }],
  [values, { method: "svr", epsilon: 100 }],
])("model %# with its options gives its own scores and probabilities", async (data, options) => {
  await expectSame(await train(data, options), unseen, 1e-6);
});

test.each([[["no", "sí"]], [[false, true]], [[0.5, 1e20]]])(
  "the labels %j come back as they went in",
  async (labels) => {
    await expectSame(await train({ x: two.x, y: two.y.map((place) => labels[place]) }, { kernel: "linear" }), unseen);
  },
);

test("a sparse model counts the columns that no support vector has", async () => {
  const x = toSparse(two.x.map(([a, b, c]) => [a, 0, b, c, 0]));
  for (const kernel of ["rbf", "poly"])
    await expectSame(await train({ x, y: two.y }, { kernel, precision: "f64" }), unseen);
});

test("data far from the origin loses nothing", async () => {
  const far = (rows) => rows.map((row) => row.map((value) => value + 1e7));
  await expectSame(await train({ x: far(two.x), y: two.y }, { gamma: 0.5, precision: "f64" }), far(unseen));
});

test.each([{ precision: "f64" }, { method: "linear" }, { scale: "none", precision: "f64" }])(
  "a table of numbers with %j is a matrix of its columns, with NaN for a gap",
  async (options) => {
    const recordsOf = (rows) => rows.map(([a, b], row) => ({ a: row % 7 ? 100 + 9 * a : NaN, b }));
    const model = await train({ x: recordsOf(two.x), y: two.y }, options);
    const { scores } = await runOnnx(model, recordsOf(unseen).map(Object.values));
    expect(largestDifference(scores, model.decisionFunction(recordsOf(unseen)))).toBeLessThan(1e-7);
  },
);

test("a precomputed kernel takes the values against the training rows", async () => {
  const gram = (rows) => rows.map((row) => two.x.map((other) => dot(row, other)));
  await expectSame(
    await train({ x: gram(two.x), y: two.y }, { kernel: "precomputed", precision: "f64" }),
    gram(unseen),
  );
});

test("a model of LIBSVM keeps its tie rule, and takes rows wider than its support vectors", async () => {
  const header =
    "svm_type c_svc\nkernel_type rbf\ngamma 1\nnr_class 3\ntotal_sv 3\nrho 0.1 -0.1 0.1\nlabel 5 9 2\nnr_sv 1 1 1";
  const model = await loadModel(Buffer.from(`${header}\nSV\n1 1 1:1\n-1 1 2:1\n-1 -1 3:1\n`));
  await expectSame(model, unseen);
  await expectSame(
    model,
    unseen.map((row) => row.slice(0, 3)),
  );
});

test("by default the graph takes and gives 32-bit numbers", async () => {
  const model = await train(four);
  const rows = unseen.map((row) => row.map(Math.fround));
  expect((await runOnnx(model, rows, "f32")).prediction).toEqual(model.predict(rows));
  expect(await exportModel(model, { format: "onnx" })).toEqual(
    await exportModel(model, { format: "onnx", precision: "f32" }),
  );
});
