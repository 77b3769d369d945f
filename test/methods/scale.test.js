import { describe, expect, test } from "vitest";
import { loadModel, train } from "../../src/index";
import { clouds, toSparse } from "../support/data.js";
import { largestDifference, sum } from "../support/maths.js";

const plain = clouds({ rows: 60, columns: 5, density: 0.7 });
const x = plain.x.map((row) => [row[0] * 1e4, row[1] + 300, 7, row[3] / 1e3, row[4]]);
const { y } = plain;
const options = { method: "linear", tolerance: 1e-10 };

/** The rows scaled by a plain loop. A constant column becomes zero. */
function scaled(kind) {
  const maps = x[0].map((_, column) => {
    const values = x.map((row) => row[column]);
    const mean = sum(values) / values.length;
    const [centre, size] =
      kind === "standard"
        ? [mean, Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / values.length)]
        : [Math.min(...values), Math.max(...values) - Math.min(...values)];
    return (value) => (size ? (value - centre) / size : 0);
  });
  return x.map((row) => row.map((value, column) => maps[column](value)));
}

describe.each(["standard", "minmax"])("scale %s", (scale) => {
  test.each([
    ["dense", x, toSparse(x)],
    ["sparse", toSparse(x), x],
  ])("on %s rows equals scaling them beforehand, and is saved", async (_, rows, otherForm) => {
    const expected = (await train({ x: scaled(scale), y }, options)).decisionFunction(scaled(scale));
    const model = await loadModel((await train({ x: rows, y }, { ...options, scale })).toBytes());
    expect(largestDifference(model.decisionFunction(rows), expected)).toBeLessThan(1e-4);
    expect(largestDifference(model.decisionFunction(otherForm), expected)).toBeLessThan(1e-4);
  });

  test("counts a row of weight 2 twice, and one of weight 0 not at all", async () => {
    const weighted = { x: [...x, [1e9, -1e9, 0, 5, 5]], y: [...y, 0], weights: [2, ...y.slice(1).fill(1), 0] };
    const [a, b] = [weighted, { x: [...x, x[0]], y: [...y, y[0]] }].map((data) => train(data, { ...options, scale }));
    expect(largestDifference((await a).decisionFunction(x), (await b).decisionFunction(x))).toBeLessThan(1e-4);
  });
});

test("wide sparse rows stay sparse", async () => {
  const wide = clouds({ rows: 40, columns: 3000, density: 0.05 });
  const rows = toSparse(wide.x);
  const model = await train({ x: rows, y: wide.y }, { scale: "standard" });
  expect(model.supportVectors.values.length).toBeLessThanOrEqual(rows.values.length);
});

test("rows of the wrong width, and a precomputed kernel, are refused", async () => {
  const model = await train({ x, y }, { scale: "standard" });
  expect(() => model.predict([[1, 2]])).toThrow(/2 columns, but the model was trained on 5/);
  await expect(train({ x, y }, { scale: "minmax", kernel: "precomputed" })).rejects.toThrow(/precomputed kernel/);
});
