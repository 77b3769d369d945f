import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { loadModel, quantizeModel, train } from "../../src/index";
import { temporaryFolder, widemargin } from "../support/command.js";
import { clouds, fixture, fixturePath, toRows, toSparse } from "../support/data.js";
import { EVERY_MODEL } from "../support/every-model.js";
import { largestDifference } from "../support/maths.js";

const light = createRequire(import.meta.url)("../../dist/predict.cjs");
const NAMES = [
  "votes",
  "sparse support vectors",
  "regression",
  "scaled rows",
  "coupled probabilities",
  "a tree",
  "a table",
];

describe("a quantized model", () => {
  test.each(EVERY_MODEL.filter(([name]) => NAMES.includes(name)))(
    "counts what it changes: %s",
    async (_, data, options) => {
      const model = await train(data, options);
      const { bytes, rows, changed, largestChange } = await quantizeModel(model, { rows: data.x });
      const small = await loadModel(bytes);
      const [before, after] = [model.predict(data.x), small.predict(data.x)];
      expect([rows, changed]).toEqual([before.length, before.filter((label, row) => label !== after[row]).length]);
      expect(largestChange).toBe(
        largestDifference(model.decisionFunction(data.x).flat(), small.decisionFunction(data.x).flat()),
      );
      if (model.classes.length > 0) expect(changed / rows).toBeLessThan(0.03);
      expect(bytes.length).toBeLessThan(model.toBytes().length);
      expect((await light.loadModel(bytes)).predict(data.x)).toEqual(after);
      expect((await quantizeModel(model)).rows).toBe((model.machines ?? model).supportVectors.rows);
    },
  );

  test.each([8, 16])("of %i bits moves a value by at most half a step, and leaves zeros alone", async (bits) => {
    const model = await train(clouds({ rows: 400, columns: 60, density: 0.7 }));
    const { bytes } = await quantizeModel(model, { bits });
    const [before, after] = [model, await loadModel(bytes)].map(({ supportVectors }) => toRows(supportVectors).flat());
    expect(largestDifference(before, after)).toBeLessThan(4 / (2 ** bits - 2) / 2);
    expect(Math.max(...after.filter((_, at) => before[at] === 0).map(Math.abs))).toBeLessThan(1e-15);
    expect(bytes.length).toBeLessThan(((bits + 4) / 64) * model.toBytes().length);
  });

  test("keeps counts exactly, however far from zero", async () => {
    const { x, y } = clouds({ rows: 200, columns: 8 });
    const counts = x.map((row) => row.map((value, column) => 1e6 * (column % 2) + Math.round(10 * value)));
    const model = await train({ x: toSparse(counts), y }, { gamma: 0.01 });
    const small = await loadModel((await quantizeModel(model)).bytes);
    expect(toRows(small.supportVectors)).toEqual(toRows(model.supportVectors));
  });

  test("is refused where there are no support vectors", async () => {
    const model = await train(fixture("heart"), { method: "linear" });
    await expect(quantizeModel(model)).rejects.toMatchObject({ code: "UNSUPPORTED" });
    await expect(quantizeModel(model, { bits: 4 })).rejects.toThrow("8 or 16");
  });
});

describe("export --quantize", () => {
  const path = temporaryFolder();
  const heart = fixturePath("data/heart.svm");

  test("writes a model that predicts, and says how many predictions changed", () => {
    widemargin(["train", heart, "-o", path("model.wm")]);
    const { stdout } = widemargin(["export", path("model.wm"), "--quantize", "--data", heart, "-o", path("small.wm")]);
    const [before, after] = ["model.wm", "small.wm"].map((name) =>
      widemargin(["predict", path(name), heart]).stdout.split("\n"),
    );
    const changed = before.filter((line, row) => line !== after[row]).length;
    expect(stdout).toMatch(new RegExp(`\\. ${changed} predictions? changed, among 270 rows`));
  });

  test.each([[[]], [["--quantize", "--format", "onnx"]]])("with the flags %j is bad usage", (flags) => {
    expect(widemargin(["export", path("model.wm"), "-o", path("none"), ...flags]).status).toBe(2);
    expect(existsSync(path("none"))).toBe(false);
  });
});
