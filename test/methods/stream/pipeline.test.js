import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { loadModel, train } from "../../../src/index";
import { readBatches, readDataset } from "../../../src/node";
import { clouds, toSparse } from "../../support/data.js";
import { largestDifference } from "../../support/maths.js";

const { x, y } = clouds({ rows: 200, columns: 3, classes: 2, spread: 2 });
const stretched = x.map(([a, b, c]) => [1000 * a + 5e4, b / 100, c]);
const records = stretched.map(([size, rate, c]) => ({ size, rate, side: c > 0 ? "left" : "right" }));

const times = (count, batch) =>
  async function* () {
    for (let i = 0; i < count; i++) yield batch;
  };

describe.each([
  ["stream", { method: "linear", solver: "stream", loss: "hinge", C: 0.1, tolerance: 1e-8 }],
  ["proximal", { method: "proximal" }],
])("%s fits its pipeline to the first batch", (_, options) => {
  // Every batch is the first again, so that its statistics are those of all rows.
  test.each([
    ["records", records, {}],
    ["dense rows", stretched, { scale: "standard" }],
    ["sparse rows", toSparse(stretched), { scale: "minmax" }],
  ])("of %s, says so, and keeps it in the model", async (_, rows, scaling) => {
    const model = await train(times(3, { x: rows, y }), { ...options, ...scaling });
    const whole = await train({ x: rows, y, weights: y.map(() => 3) }, { ...options, ...scaling });
    expect(model.report.warnings).toEqual([expect.stringMatching(/fitted to the first 200 rows only/)]);
    expect(model.options.scale).toBe(whole.options.scale);
    const copy = await loadModel(model.toBytes());
    expect(largestDifference(copy.decisionFunction(rows), whole.decisionFunction(rows))).toBeLessThan(1e-3);
  });

  test("and has nothing to say if that is all the data", async () => {
    const { report } = await train(times(1, { x: records, y }), options);
    expect(report.warnings).toEqual([]);
  });

  test("and later batches change nothing in it", async () => {
    async function* batches() {
      yield { x: records, y };
      yield { x: records.map(({ size, rate }) => ({ rate, size: -size, side: "middle" })), y };
    }
    const [model, first] = [await train(batches(), options), await train({ x: records, y }, options)];
    expect(model.pipeline.settings).toEqual(first.pipeline.settings);
  });
});

describe("a table of several batches", () => {
  // Long rows make megabytes of few cells.
  const ROWS = 2500;
  const padding = "x".repeat(1000);
  const tableOf = (labelOf) =>
    Array.from({ length: ROWS }, (_, row) => ({ ...records[row % 200], padding, kind: labelOf(y[row % 200], row) }));
  const asCsv = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n");
  const asJsonLines = (rows) => rows.map((row) => JSON.stringify(row)).join("\n");

  function pipeOf(text, chunkLength) {
    const bytes = Buffer.from(text);
    const starts = Array.from({ length: Math.ceil(bytes.length / chunkLength) }, (_, i) => i * chunkLength);
    return Readable.from(starts.map((start) => bytes.subarray(start, start + chunkLength)));
  }
  const fit = (text, format, chunkLength = 2 ** 16) =>
    train(readBatches(pipeOf(text, chunkLength), { label: "kind", format }), { method: "proximal" });

  test.each([
    ["csv", asCsv],
    ["jsonl", asJsonLines],
  ])("in %s gives one model however a pipe delivers it, and nearly that of the whole", async (format, write) => {
    const text = write(tableOf((label) => (label ? "yes" : "no")));
    const model = await fit(text, format);
    expect((await fit(text, format, 700_001)).toBytes()).toEqual(model.toBytes());
    const whole = await train(await readDataset(pipeOf(text, 2 ** 16), { label: "kind", format }), model.options);
    expect(largestDifference(model.decisionFunction(records), whole.decisionFunction(records))).toBeLessThan(1e-3);
  });

  test.each([
    ["spellings", "csv", (label, row) => (label ? (row < 1100 ? "yes" : "YES") : "no"), ["no", "yes"]],
    ["names that later look like numbers", "csv", (label, row) => (row < 1100 ? "other" : label), ["0", "1", "other"]],
    ["booleans, one of them late", "jsonl", (_, row) => row > 2000, [false, true]],
  ])("keeps the type and spelling of its labels: %s", async (_, format, labelOf, classes) => {
    const text = (format === "csv" ? asCsv : asJsonLines)(tableOf(labelOf));
    expect((await fit(text, format)).classes).toEqual(classes);
  });
});
