// widemargin/predict as it is built, with an engine of its own, against the full library.
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { WidemarginError, loadModel, train } from "../../src/index";
import { ROOT } from "../support/command.js";
import { fixture, fixturePath, toRows, toSparse } from "../support/data.js";
import { EVERY_MODEL } from "../support/every-model.js";
import { largestDifference } from "../support/maths.js";

const light = createRequire(import.meta.url)("../../dist/predict.cjs");

function expectSame(small, full, rows, groups) {
  const scores = full.decisionFunction(rows, groups).flat();
  const size = Math.max(...scores.map(Math.abs));
  expect(largestDifference(small.decisionFunction(rows, groups).flat(), scores)).toBeLessThanOrEqual(1e-12 * size);
  if (full.classes.length > 0) expect(small.predict(rows, groups)).toEqual(full.predict(rows, groups));
  if (full.hasProbabilities)
    expect(largestDifference(small.predictProbability(rows).flat(), full.predictProbability(rows).flat())).toBeLessThan(
      1e-12,
    );
}

describe("widemargin/predict", () => {
  test("is under 20 KB gzipped, with its WASM, and imports nothing", () => {
    const source = readFileSync(`${ROOT}/dist/predict.js`);
    expect(gzipSync(source, { level: 9 }).length).toBeLessThan(20_000);
    expect(String(source)).not.toMatch(/\bimport\s*[("{*]/);
  });

  test.each(EVERY_MODEL)("scores as the full library does: %s", async (_, data, options) => {
    const full = await train(data, options);
    const small = await light.loadModel(full.toBytes());
    expectSame(small, full, data.x, data.groups);
    if (data.x.rowStarts) expectSame(small, full, toRows(data.x));
    else if (Array.isArray(data.x[0])) expectSame(small, full, toSparse(data.x), data.groups);
    expect(small.toBytes()).toEqual(full.toBytes());
    expect([small.kind, small.classes, small.options]).toEqual([full.kind, full.classes, full.options]);
  });

  test.each(readdirSync(fixturePath("models")).filter((name) => name.endsWith(".wm")))("opens %s", async (name) => {
    const bytes = readFileSync(fixturePath(`models/${name}`));
    const { rows } = JSON.parse(readFileSync(fixturePath(`models/${name.replace(/wm$/, "json")}`), "utf8"));
    expectSame(await light.loadModel(bytes), await loadModel(bytes), rows);
  });

  test("counts a feature that training never saw, and takes no rows or a great many", async () => {
    const { x, y } = fixture("heart");
    const full = await train({ x: toSparse(x), y });
    const small = await light.loadModel(full.toBytes());
    expectSame(small, full, toSparse(x.map((row) => [...row, 0, 1])));
    expect(small.predict([])).toEqual([]);
    expect(small.predict(Array.from({ length: 300 }, () => x).flat()).slice(-x.length)).toEqual(full.predict(x));
  });

  test.each([
    ["of the wrong width", [[1, 2]]],
    ["with a NaN", [new Array(13).fill(NaN)]],
    ["with a repeated index", { rows: 1, columns: 13, rowStarts: [0, 2], indices: [3, 3], values: [1, 1] }],
    ["with an index out of range", { rows: 1, columns: 13, rowStarts: [0, 1], indices: [13], values: [1] }],
  ])("refuses rows %s with an error that the full library knows as its own", async (_, rows) => {
    const heart = await light.loadModel((await train(fixture("heart"))).toBytes());
    expect(() => heart.predict(rows)).toThrow(WidemarginError);
  });

  test("loads from a response, a blob and a URL, and names a failed request", async () => {
    const bytes = readFileSync(fixturePath("models/v1-tree.wm"));
    const url = `data:application/octet-stream;base64,${bytes.toString("base64")}`;
    for (const load of [light.loadModel, loadModel]) {
      for (const source of [new Response(bytes), fetch(url), new Blob([bytes]), url, new URL(url)])
        expect((await load(source)).kind).toBe("tree");
      await expect(load(new Response("", { status: 404 }))).rejects.toThrow("answered 404");
      await expect(load(new Response("<!doctype html><title>Home</title>"))).rejects.toThrow("not a widemargin model");
    }
  });
});
