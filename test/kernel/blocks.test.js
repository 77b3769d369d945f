import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { clouds, randomNumbers, toSparse } from "../support/data.js";
import { gramOf } from "../support/gram.js";
import { dot, kernelValue, largestDifference } from "../support/maths.js";

const KERNELS = [
  { kind: "linear" },
  { kind: "rbf", gamma: 0.3 },
  { kind: "poly", gamma: 0.1, degree: 3, coef0: 0.5 },
  { kind: "sigmoid", gamma: 0.2, coef0: -0.3 },
];
const ALLOWED = { f32: 2e-5, f64: 1e-13 };

/** Sizes on both sides of every tile, and columns that are dense, sparse or a mix. */
const awkward = fc.record({
  rows: fc.integer({ min: 1, max: 75 }),
  columns: fc.integer({ min: 1, max: 33 }),
  density: fc.constantFrom(0.05, 0.6, 1),
  seed: fc.nat(1000),
  sparse: fc.boolean(),
});

const indicesOf = (rows) => rows.map((_, i) => i);

describe.each(KERNELS.flatMap((kernel) => ["f32", "f64"].map((precision) => ({ kernel, precision }))))(
  "the $kernel.kind kernel in $precision",
  ({ kernel, precision }) => {
    test("a block equals the plain loop, and is exactly symmetric", () => {
      fc.assert(
        fc.property(awkward, (shape) => {
          const { x } = clouds(shape);
          const gram = gramOf(shape.sparse ? toSparse(x) : x, kernel, { precision });
          const block = gram.block(gram.view(), indicesOf(x));
          const expected = x.map((a) => x.map((b) => kernelValue(kernel, a, b)));
          expect(largestDifference(block, expected)).toBeLessThan(ALLOWED[precision]);
          expect(
            largestDifference(
              block,
              block.map((row, i) => row.map((_, j) => block[j][i])),
            ),
          ).toBe(0);
        }),
        { numRuns: 15 },
      );
    });

    test("a product equals the plain loop", () => {
      fc.assert(
        fc.property(awkward, (shape) => {
          const { x } = clouds(shape);
          const gram = gramOf(shape.sparse ? toSparse(x) : x, kernel, { precision });
          const members = indicesOf(x).filter((i) => i % 3 !== 1);
          const weights = members.map(randomNumbers(shape.seed));
          const expected = x.map((a) =>
            dot(
              weights,
              members.map((j) => kernelValue(kernel, a, x[j])),
            ),
          );
          expect(largestDifference(gram.product(gram.view(), members, weights), expected)).toBeLessThan(
            10 * ALLOWED[precision],
          );
        }),
        { numRuns: 15 },
      );
    });
  },
);

test.each(["f32", "f64"])(
  "in %s, columns too many to spread out go through an index to the same values",
  (precision) => {
    const { x } = clouds({ rows: 61, columns: 700, density: 0.1 });
    const kernel = { kind: "rbf", gamma: 0.005 };
    const gram = gramOf(toSparse(x), kernel, { precision });
    expect(gram.layout).toMatchObject({ spreadColumns: 0, isMostlyIndexed: true });
    const expected = x.map((a) => x.map((b) => kernelValue(kernel, a, b)));
    expect(largestDifference(gram.block(gram.view(), indicesOf(x)), expected)).toBeLessThan(ALLOWED[precision]);
  },
);

describe("values on a grid", () => {
  const kernel = { kind: "rbf", gamma: 0.2 };
  /** As a file has them: with six digits, and with some columns that are mostly zero. */
  function pixels({ rows, columns, levels, seed }) {
    const random = randomNumbers(seed);
    const level = () => Math.floor((Math.abs(random()) * 1e4) % levels) / levels;
    const cell = (_, column) => (column < columns ? level() - 0.3 : level() > 0.8 ? random() : 0);
    const row = () => Array.from({ length: columns + 3 }, cell).map((value) => Number(value.toPrecision(6)));
    return Array.from({ length: rows }, row);
  }
  const shapes = fc.record({
    rows: fc.integer({ min: 130, max: 165 }),
    columns: fc.integer({ min: 14, max: 37 }),
    levels: fc.constantFrom(2, 15, 255),
    seed: fc.nat(1000),
  });

  test("are found, and their integers give the plain loop's block", () => {
    fc.assert(
      fc.property(shapes, (shape) => {
        const x = pixels(shape);
        x.push(x[7]);
        const gram = gramOf(x, kernel, { precision: "f32" });
        expect(gram.gridError).toBeLessThan(4e-6);
        const block = gram.block(gram.view(), indicesOf(x));
        const expected = x.map((a) => x.map((b) => kernelValue(kernel, a, b)));
        expect(largestDifference(block, expected)).toBeLessThan(2 * gram.gridError + 1e-6);
        expect(block[7].at(-1)).toBe(1);
      }),
      { numRuns: 12 },
    );
  });

  test.each([
    ["one value is off it", (value) => value + 1e-4],
    ["one value is too many steps away for 16 bits", (value) => value + 200],
  ])("are left as they are if %s", (_, change) => {
    const x = pixels({ rows: 2000, columns: 20, levels: 255, seed: 1 });
    expect(gramOf(x, kernel, { precision: "f32" }).gridError).toBeDefined();
    x[1001][19] = change(x[1001][19]);
    expect(gramOf(x, kernel, { precision: "f32" }).gridError).toBeUndefined();
  });
});

test.each([
  ["f32", 3e-7, 5],
  ["f64", 4e-16, 26],
])("exp in %s is right to its last digits", (precision, allowed, reach) => {
  const x = Array.from({ length: 129 }, (_, i) => [(reach * (i - 64)) / 64]);
  const gram = gramOf(x, { kind: "rbf" }, { precision });
  const values = gram.block(gram.view(), indicesOf(x))[64];
  values.forEach((value, i) =>
    expect(Math.abs(value / Math.exp(-(x[i][0] ** 2)) - 1)).toBeLessThan(allowed * (1 + x[i][0] ** 2)),
  );
});

test("a row's RBF value with its copy is exactly 1, even in f32 and far from the centre", () => {
  const { x } = clouds({ rows: 9, columns: 30, density: 0.3, spread: 20 });
  const gram = gramOf([...x, ...x], { kind: "rbf" }, { precision: "f32" });
  const block = gram.block(gram.view(), indicesOf([...x, ...x]));
  expect(x.map((_, i) => block[i][i + x.length])).toEqual(x.map(() => 1));
});

test("a huge column does not drown a small one", () => {
  const x = [
    [1e9, 0],
    [1e9, 1],
    [3e9, 0],
  ];
  const gram = gramOf(x, { kind: "rbf" });
  expect(gram.block(gram.view(), [0, 1, 2])[0][1]).toBeCloseTo(Math.exp(-1), 14);
});

test("each feature can have its own gamma", () => {
  const { x } = clouds({ rows: 40, columns: 6, density: 0.16 });
  const kernel = { kind: "rbf", gamma: [2, 0, 0.5, 1, 3, 0.1] };
  const gram = gramOf(toSparse(x), kernel);
  const expected = x.map((a) => x.map((b) => kernelValue(kernel, a, b)));
  expect(largestDifference(gram.block(gram.view(), indicesOf(x)), expected)).toBeLessThan(1e-14);
});
