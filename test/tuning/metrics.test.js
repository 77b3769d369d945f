import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { train } from "../../src/index";
import { Measurement } from "../../src/tuning/metrics/measure";
import { clouds, fixturePath } from "../support/data.js";

const { cases } = JSON.parse(readFileSync(fixturePath("metrics.json"), "utf8"));

function nearly(value) {
  if (typeof value === "number") return expect.closeTo(value, 8);
  if (Array.isArray(value)) return value.map(nearly);
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, nearly(part)]));
}

test.each(cases)(
  "figures equal scikit-learn's, over two batches: $classes classes, weighted $weighted",
  async ({ classes, y, weights, scores, figures }) => {
    const model = await train(clouds({ rows: 8, columns: 2, classes: classes || 2 }), {
      method: classes ? "softmax" : "svr",
    });
    const measurement = new Measurement(model);
    const width = scores.length / y.length;
    for (const [first, end] of [
      [0, 20],
      [20, y.length],
    ]) {
      const part = { y: y.slice(first, end), weights: weights.slice(first, end) };
      measurement.add(part, Float64Array.from(scores.slice(first * width, end * width)));
    }
    expect(measurement.evaluation()).toMatchObject(nearly(figures));
  },
);
