import fc from "fast-check";
import { expect, test } from "vitest";
import { selectForLabelling } from "../../../src/index";
import { clouds, toSparse } from "../../support/data.js";

test.each([1, 0.1])("it takes one row from each of some far clusters, at density %d", async (density) => {
  const { x, y } = clouds({ rows: 200, columns: 40, classes: 5, spread: 0.01 });
  const thinned = x.map((row, i) => row.map((value, j) => (density === 1 || j % 10 === y[i] ? value : 0)));
  const rows = await selectForLabelling(toSparse(thinned), { count: 5 });
  expect(rows.map((row) => y[row]).sort()).toEqual([0, 1, 2, 3, 4]);
});

test("a single row is the nearest to the median in the 1-norm, which an outlier does not move", async () => {
  const problems = fc.record({
    rows: fc.integer({ min: 2, max: 30 }),
    density: fc.constantFrom(1, 0.15),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(problems, async (shape) => {
    const x = [
      ...clouds({ ...shape, columns: 9 }).x.map((row, i) => [...row, i + 1]),
      [1e6, 0, 0, 0, 0, 0, 0, 0, 0, 0],
    ];
    const columns = x[0].map((_, j) => x.map((row) => row[j]).sort((a, b) => a - b));
    const median = columns.map((values) => (values[(x.length - 1) >> 1] + values[x.length >> 1]) / 2);
    const distances = x.map((row) => row.reduce((total, value, j) => total + Math.abs(value - median[j]), 0));
    const [row] = await selectForLabelling(x, 1);
    expect(distances[row]).toBeCloseTo(Math.min(...distances), 9);
  });
  await fc.assert(property, { numRuns: 30, seed: 1 });
});

test("it gives as many different rows as asked, even of equal rows, and none of weight 0", async () => {
  const x = Array.from({ length: 12 }, (_, row) => [row % 2]);
  const rows = await selectForLabelling({ x, weights: x.map((_, row) => Number(row > 3)) }, { count: 8 });
  expect(rows).toEqual([4, 5, 6, 7, 8, 9, 10, 11]);
});

test("it takes a tenth by default, and the same rows on any number of threads", async () => {
  const data = clouds({ rows: 900, columns: 8 });
  const rows = await selectForLabelling(data, {}, { threads: 1 });
  expect(new Set(rows).size).toBe(90);
  expect(await selectForLabelling(data, { share: 0.1 }, { threads: 2 })).toEqual(rows);
});

test("with scale, the units of a column do not matter", async () => {
  const { x } = clouds({ rows: 80, columns: 3 });
  const select = (rows) => selectForLabelling(rows, { count: 1, scale: "standard" });
  expect(await select(x.map(([a, b, c]) => [1024 * a, b, c]))).toEqual(await select(x));
});

test.each([
  [{ count: 4 }, /only 3 rows/],
  [{ count: 0 }, /whole number from 1/],
  [{ count: 1, share: 0.5 }, /Give one of them/],
  [{ cout: 1 }, /Did you mean "count"/],
])("%j is refused", async (options, message) => {
  await expect(selectForLabelling([[1], [2], [3]], options)).rejects.toThrow(message);
});
