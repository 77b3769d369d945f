import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { exportModel, loadModel, train } from "../../../src/index";
import { exact, general } from "../../../src/models/exchange/printf";
import { loadModel as loadOwnModel } from "../../../src/predict";
import { clouds, toSparse } from "../../support/data.js";
import { FOREIGN_MODELS } from "../../support/foreign-models.js";

const load = (text) => loadModel(Buffer.from(text));
const refusal = (code, message) => ({ name: "WidemarginError", code, message: expect.stringMatching(message) });

describe("numbers as printf writes them", () => {
  test.each([
    [0.1015625, "0.101562"],
    [0.1171875, "0.117188"],
    [999999.5, "1e+06"],
    [1234565, "1.23456e+06"],
    [-0.0001, "-0.0001"],
    [0.00001234, "1.234e-05"],
    [100, "100"],
  ])("%d is %s", (value, text) => expect(general(value)).toBe(text));

  test("17 digits read back as the same number", () =>
    fc.assert(
      fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => Number(exact(value)) === value),
    ));
});

describe("an imported model", () => {
  test("gives tied votes to the label listed first, and still does as a .wm file", async () => {
    const model = await load(FOREIGN_MODELS.tied);
    for (const copy of [model, await loadOwnModel(model.toBytes())]) {
      expect(copy.classes).toEqual([2, 5, 9]);
      expect(copy.predictTopK([[0, 0, 0]], 3)).toEqual([[5, 9, 2]]);
      expect(
        copy.predict([
          [0, 0, 0, 4],
          [0, 3, 0, 0],
        ]),
      ).toEqual([5, 9]);
    }
  });

  test("has the probabilities of its file", async () => {
    const score = (0.5 * 3 + 1) ** 2 - (0.5 * -2 + 1) ** 2 - 0.25;
    const [[, later]] = (await load(FOREIGN_MODELS.calibrated)).predictProbability([[1, 2]]);
    expect(later).toBeCloseTo(1 / (1 + Math.exp(-2 * score + 0.5)), 12);
  });

  test.each(Object.keys(FOREIGN_MODELS).filter((name) => name !== "logistic"))(
    "%s exports as the text it came from",
    async (name) => {
      const text = FOREIGN_MODELS[name];
      const format = text.startsWith("svm") ? "libsvm" : "liblinear";
      expect(Buffer.from(await exportModel(await load(text), { format })).toString()).toBe(text);
    },
  );

  test.each(["tied", "logistic"])(
    "%s is the same with Windows line ends, a byte-order mark or UTF-16",
    async (name) => {
      const text = FOREIGN_MODELS[name];
      const windows = `\ufeff${text.replaceAll("\n", "\r\n")}\r\n`;
      for (const bytes of [Buffer.from(windows), Buffer.from(windows, "utf16le")])
        expect((await loadModel(bytes)).toBytes()).toEqual((await load(text)).toBytes());
    },
  );

  test.each(Object.keys(FOREIGN_MODELS))("%s is refused if it is cut anywhere", async (name) => {
    const text = FOREIGN_MODELS[name];
    for (let length = 0; length < text.length; length++)
      await expect(load(text.slice(0, length))).rejects.toMatchObject({ code: "INVALID_MODEL" });
  });

  test.each([
    ["tied", "nr_sv 1 1 1", "nr_sv 1 2 1", /nr_sv does not add up/],
    ["tied", "label 5 9 2", "label 5 9 5", /line 6: a label is listed twice/],
    ["tied", "2:1 ", "2:x ", /line 10: expected a finite number/],
    ["tied", "rho -1 1", "rho nan 1", /line 5: .* rho but found "nan"/],
    ["regression", "gamma 0.5\n", "", /no gamma/],
    ["regression", "total_sv 2", "total_sv 2000000000", /too short/],
    ["precomputed", "0:3", "0:2000000000", /line 8: .*0:N/],
    ["logistic", "nr_feature 2", "nr_feature 1", /goes on after/],
    ["logistic", "nr_feature 2", "nr_feature 2000000000", /too short/],
  ])("%s with %j as %j is refused by its cause", (name, from, to, message) =>
    expect(load(FOREIGN_MODELS[name].replace(from, to))).rejects.toMatchObject(refusal("INVALID_MODEL", message)),
  );

  test("that is gzipped is refused as such", () =>
    expect(loadModel(gzipSync(FOREIGN_MODELS.tied))).rejects.toMatchObject(refusal("INVALID_MODEL", /unzip/)));

  test("is not for widemargin/predict", () =>
    expect(loadOwnModel(Buffer.from(FOREIGN_MODELS.tied))).rejects.toMatchObject({ code: "INVALID_MODEL" }));
});

describe("an export says what the format cannot express", () => {
  const data = clouds({ rows: 45, columns: 2, classes: 3 });
  const linear = { method: "linear" };
  test.each([
    ["libsvm", data, { scale: "standard" }, /scaling in front of a kernel/],
    ["libsvm", data, { gamma: [1, 2] }, /a gamma for each feature/],
    ["libsvm", { ...data, y: data.y.map(String) }, {}, /the label "0"/],
    ["liblinear", data, {}, /the rbf kernel/],
    ["liblinear", data, { kernel: "linear" }, /each pair of classes/],
    ["liblinear", data, { ...linear, probability: true }, /probabilities/],
    ["liblinear", { ...data, x: { ...toSparse(data.x), indexBase: 0 } }, linear, /index 0/],
    ["onnx", data, { method: "tree-svc", ceiling: 20, C: 1, gamma: 1 }, /a tree model/],
    ["onnx", { ...data, x: data.x.map(([a, b]) => ({ a, b: b > 0 })) }, {}, /category column "b" into features/],
  ])("%s, case %#", async (format, rows, options, message) => {
    await expect(exportModel(await train(rows, options), { format })).rejects.toMatchObject(
      refusal("UNSUPPORTED", message),
    );
  });

  test.each([undefined, {}, { format: "svm" }, { format: "libsvm", precision: "f32" }, { format: "onnx", opset: 9 }])(
    "and refuses the options %j",
    async (options) =>
      expect(exportModel(await load(FOREIGN_MODELS.tied), options)).rejects.toMatchObject({ code: "INVALID_OPTION" }),
  );
});

test.each([
  ["liblinear", { method: "linear" }],
  ["libsvm", { scale: "none" }],
])("a table of numbers goes to %s as a matrix of its columns", async (format, options) => {
  const { x, y } = clouds({ rows: 40, columns: 2 });
  const records = x.map(([a, b]) => ({ a, b }));
  const model = await train({ x: records, y }, options);
  const copy = await loadModel(await exportModel(model, { format }));
  expect(copy.decisionFunction(x)).toEqual(model.decisionFunction(records).map((score) => expect.closeTo(score, 4)));
});
