import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadModel, train } from "../../../src/index";
import { checkerboard } from "../../support/checkerboard.js";
import { clouds, randomNumbers, toSparse } from "../../support/data.js";
import { accuracyOn, boardGrid, square } from "../../support/knowledge.js";
import { dot, largestDifference } from "../../support/maths.js";
import objectives from "../../support/objectives/programming.js";

const method = "lp-svc";
const NONE = { x: [], y: [] };
const data = clouds({ rows: 40, columns: 3 });
const XOR = [square(0, 0, 0, 0.45), square(0, 0.55, 0.55, 0.45), square(1, 0, 0.55, 0.45), square(1, 0.55, 0, 0.45)];

function pointsIn(ranges, count = 100) {
  const random = randomNumbers(7);
  return Array.from({ length: count }, () => ranges.map(([low, high]) => low + (high - low) * random()));
}

describe("linear knowledge", () => {
  test("points drawn from a set get its label at a high weight, whatever the rows say", async () => {
    const face = fc
      .array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 })
      .filter((row) => row.some(Boolean));
    const faces = fc.array(face, { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(
      faces,
      fc.constantFrom(0, 1),
      fc.constantFrom("none", "standard"),
      async (A, label, scale) => {
        const b = A.map((row) => dot(row, [1, -1, 1]) + 1);
        const model = await train(data, { method, scale, knowledge: [{ label, A, b }], knowledgeWeight: 1e5 });
        const drawn = [
          [1, -1, 1],
          ...pointsIn(
            [
              [-4, 4],
              [-4, 4],
              [-4, 4],
            ],
            300,
          ),
        ];
        const inside = drawn.filter((point) => A.every((row, at) => dot(row, point) <= b[at]));
        expect(model.report.converged).toBe(true);
        for (const score of model.decisionFunction(inside)) expect(label ? score : -score).toBeGreaterThan(1 - 1e-6);
      },
    );
    await fc.assert(property, { numRuns: 20, seed: 1 });
  });

  test("a set that the model may break costs its least violation", async () => {
    const knowledge = [
      {
        label: 1,
        A: [
          [1, 0, 0],
          [0, -2, 0],
        ],
        b: [0.2, 0.5],
      },
      { label: 0, A: [[0, 1, 1]], b: [0] },
    ];
    const model = await train(data, { method, knowledge, knowledgeWeight: 0.7 });
    expect(objectives[method](model, data) / model.report.objective).toBeCloseTo(1, 6);
  });

  test.each([
    [
      ["x1 >= 0.5", "x3 < -1"],
      [
        [-1, 0, 0],
        [0, 0, 1],
      ],
      [-0.5, -1],
    ],
    [
      ["-1 <= x[1] <= 2e-1"],
      [
        [0, -1, 0],
        [0, 1, 0],
      ],
      [1, 0.2],
    ],
    [["2*x1 - x2 + 1 ≥ 0.5 x3 - x1"], [[-3, 1, 0.5]], [1]],
    [
      ["`x2` == 1"],
      [
        [0, 1, 0],
        [0, -1, 0],
      ],
      [1, -1],
    ],
  ])("the conditions %j are their matrix", async (when, A, b) => {
    const fit = (set) => train(data, { method, knowledge: [{ label: 1, ...set }], knowledgeWeight: 3 });
    expect((await fit({ when })).report.objective).toBeCloseTo((await fit({ A, b })).report.objective, 6);
  });

  test("rules are in the user's units when the data is scaled", async () => {
    const fit = (x, when) => train({ x, y: data.y }, { method, scale: "standard", knowledge: [{ label: 1, when }] });
    const inGrams = data.x.map(([a, b, c]) => [1000 * a + 50, b, c]);
    const [plain, stretched] = [await fit(data.x, ["x1 + x2 >= 1"]), await fit(inGrams, ["0.001*x1 + x2 >= 1.05"])];
    expect(largestDifference(plain.decisionFunction(data.x), stretched.decisionFunction(inGrams))).toBeLessThan(1e-6);
  });

  test("a set may use a column that no sparse row does, and name a class that no row has", async () => {
    const rows = {
      x: toSparse([
        [1, 0, 0],
        [2, 0, 0],
      ]),
      y: ["well", "well"],
    };
    const model = await train(rows, { method, C: 10, knowledge: [{ label: "ill", when: ["x3 >= 2"] }] });
    expect(
      model.predict([
        [1, 0, 0],
        [1, 0, 2],
        [9, 0, 3],
      ]),
    ).toEqual(["well", "ill", "ill"]);
  });

  test("with no data, the model is the smallest that parts the sets, and it loads again", async () => {
    const knowledge = [
      { label: "high", when: ["x2 >= 4"] },
      { label: "low", A: [[0, 1, 0]], b: [2] },
    ];
    const model = await loadModel((await train(NONE, { method, knowledge })).toBytes());
    expect(model.report.objective).toBeCloseTo(1, 9);
    expect(
      largestDifference(
        model.decisionFunction([
          [7, 4, 1],
          [0, 2, -5],
        ]),
        [-1, 1],
      ),
    ).toBeLessThan(1e-9);
  });

  test("a set that leaves a machine no useful column is pointed out, and each cure works", async () => {
    const y = [0, 0, 0, 1, 1, 1, 2, 2, 2];
    const rows = { x: y.map((label, row) => (label === 2 ? [row - 1, 0] : [0, (label - 0.5) * (2 + (row % 3))])), y };
    const fit = (when, options) => train(rows, { method, C: 3, knowledge: [{ label: 2, when }], ...options });
    const { warnings } = (await fit(["x1 >= 4"])).report;
    expect(warnings).toContainEqual(expect.stringMatching(/class 0 against the rest, .* wrong side from 0 to 3\./));
    for (const model of [
      await fit(["x1 >= 4", "-2 <= x2 <= 2"]),
      await fit(["x1 >= 4"], { multiclass: "ovo" }),
      await fit(["x1 >= 4"], { knowledgeWeight: 0.5 }),
    ])
      expect([model.report.warnings, accuracyOn(model, rows)]).toEqual([[], 1]);
  });

  test.each(["ovo", "ovr"])("three classes by %s each keep their set", async (multiclass) => {
    const corners = [
      [0, 0],
      [3, 0],
      [0, 3],
    ];
    const knowledge = corners.map(([left, bottom], label) => square(label, left, bottom, 1));
    const model = await train(NONE, { method, multiclass, knowledge });
    corners.forEach(([left, bottom], label) =>
      expect(
        new Set(
          model.predict(
            pointsIn([
              [left, left + 1],
              [bottom, bottom + 1],
            ]),
          ),
        ),
      ).toEqual(new Set([label])),
    );
  });
});

describe("rules over a table's columns", () => {
  const patients = data.x.map(([a, b], row) => ({
    "tumour size": 2 + a,
    nodes: 30 + 20 * b,
    site: row % 3 ? "left" : "right",
  }));
  const table = { x: patients, y: data.y.map((label) => (label ? "recur" : "clear")) };
  const fit = (when) => train(table, { method, knowledge: [{ label: "recur", when }], knowledgeWeight: 1e4 });

  test("they hold in the user's units, and for a category", async () => {
    const model = await fit(["tumour size >= 2.5", "nodes <= 20", "site = right"]);
    const inside = pointsIn([
      [2.5, 9],
      [-50, 20],
    ]).map(([size, nodes]) => ({ "tumour size": size, nodes, site: "right" }));
    expect(Math.min(...model.decisionFunction(inside))).toBeGreaterThan(1 - 1e-6);
    expect(new Set(model.predict(patients)).size).toBe(2);
  });

  test.each(["linear", "rbf"])("with no data and the %s kernel, they give a model of records", async (kernel) => {
    const knowledge = [
      { label: "recur", when: ["size >= 4", "nodes >= 5"] },
      { label: "clear", when: ["size <= 1.9", "nodes <= 0"] },
    ];
    const model = await loadModel((await train(NONE, { method, kernel, knowledge })).toBytes());
    expect(
      model.predict([
        { size: 4.2, nodes: 6 },
        { nodes: 0, size: 1 },
      ]),
    ).toEqual(["recur", "clear"]);
  });

  test("a misspelt label is a class of its own, with a warning", async () => {
    const model = await train(table, { method, knowledge: [{ label: "recurs", when: ["nodes >= 90"] }] });
    expect(model.classes).toEqual(["clear", "recur", "recurs"]);
    expect(model.report.warnings).toContainEqual(expect.stringMatching(/no row of .* Did you mean "recur"/));
  });

  test("with no data, a category is refused and not taken for a column", async () => {
    const knowledge = [
      { label: "recur", when: ["size >= 4", "site = left"] },
      { label: "clear", when: ["size <= 2"] },
    ];
    await expect(train(NONE, { method, knowledge })).rejects.toThrow(
      /when\[1\]: with no data, there are no categories/,
    );
  });

  test("a misspelt column or category is named", async () => {
    await expect(fit(["ndoes > 3"])).rejects.toThrow(/Did you mean "nodes"/);
    await expect(fit(["site = rihgt"])).rejects.toThrow(/Did you mean "right"/);
  });
});

describe("knowledge with a kernel", () => {
  const options = { method, kernel: "rbf", gamma: 4, C: 100 };
  const board = checkerboard({ rows: 400, cells: 2 });
  const isInSet = (_, row) => board.x[row].every((value) => Math.abs(value - 0.5) > 0.06);
  const inSets = { x: board.x.filter(isInSet), y: board.y.filter(isInSet) };

  test("four squares and no data teach exclusive or", async () => {
    expect(accuracyOn(await train(NONE, { ...options, knowledge: XOR }), inSets)).toBe(1);
  });

  test.each([(x) => x, toSparse])("where the kernelised conditions break the sets, samples take over", async (form) => {
    const rows = {
      x: form([
        [0.1, 0],
        [0.4, 0.6],
        [0.5, 0.5],
      ]),
      y: [0, 1, 1],
    };
    const [kept, mended] = [
      await train(rows, { ...options, knowledge: XOR, knowledgeSamples: 0 }),
      await train(rows, { ...options, knowledge: XOR }),
    ];
    expect(accuracyOn(kept, inSets)).toBeLessThan(0.9);
    expect(accuracyOn(mended, inSets)).toBe(1);
    expect([kept.report.warnings, mended.report.warnings]).toEqual([[], [expect.stringMatching(/knowledgeSamples/)]]);
  });

  test("where they spoil the fit to the rows, samples take over, or a warning names them", async () => {
    const rows = clouds({ rows: 60, columns: 3, spread: 0.3 });
    const top = Math.max(...rows.x.map(([first]) => first));
    const knowledge = [{ label: 1, when: [`x1 >= ${top}`, "x2 >= 0"] }];
    const fit = (own) => train(rows, { method, kernel: "rbf", knowledge, ...own });
    const [kept, mended] = [await fit({ knowledgeSamples: 0 }), await fit({})];
    expect(accuracyOn(mended, rows)).toBeGreaterThan(accuracyOn(kept, rows) + 0.05);
    expect(kept.report.warnings).toEqual([expect.stringMatching(/wrong side .* Set knowledgeSamples to 100/)]);
    expect(mended.report.warnings).toEqual([expect.stringMatching(/gets many more rows wrong/)]);
  });

  test("where they are too hard for the simplex method, samples take over", async () => {
    const own = { gamma: 30, C: 10, knowledge: [square(1, 0.1, 0.1, 0.5)], knowledgeWeight: 1e4, seed: 3 };
    const { report } = await train(checkerboard({ rows: 150, seed: 3 }), { ...options, ...own });
    expect(report).toMatchObject({ converged: true, warnings: [expect.stringMatching(/conditions did not converge/)] });
  });

  test("two squares that touch are obeyed, and leave the rest of the board as the rows have it", async () => {
    const [centres, grid] = [boardGrid(4), boardGrid(40)];
    const knowledge = [square(0, -0.5, -0.5, 0.5), square(1, 0, -0.5, 0.5)];
    const [plain, informed] = [await train(centres, options), await train(centres, { ...options, knowledge })];
    expect(
      new Set(
        informed.predict(
          pointsIn([
            [-0.47, -0.03],
            [-0.47, -0.03],
          ]),
        ),
      ),
    ).toEqual(new Set([0]));
    expect(accuracyOn(informed, grid)).toBeGreaterThan(accuracyOn(plain, grid) - 0.05);
  });

  test.each([1, 2, 3])("points drawn from a set get its label against the rows in it, with seed %d", async (seed) => {
    const rows = checkerboard({ rows: 60, cells: 2, seed });
    const knowledge = [square(1, 0.1, 0.1, 0.3)];
    const model = await train(rows, { ...options, C: 10, knowledge, knowledgeWeight: 1e4, seed });
    expect(
      new Set(
        model.predict(
          pointsIn(
            [
              [0.1, 0.4],
              [0.1, 0.4],
            ],
            1000,
          ),
        ),
      ),
    ).toEqual(new Set([1]));
  });

  test("the kernelised conditions reach the optimum that SciPy finds for the primal program", async () => {
    const knowledge = [square(0, -0.5, -0.5, 0.5), square(1, 0, -0.5, 0.5)];
    const { report } = await train(boardGrid(4), { ...options, knowledge, knowledgeWeight: 2, knowledgeSamples: 0 });
    expect(report.objective).toBeCloseTo(151.6199877, 5);
  });
});

test.each([
  [{ knowledge: [{ label: 1, when: ["x1 >= 2", "x1 + x2 <= 0", "x2 >= 0"] }] }, /knowledge\[0\] is empty/],
  [
    {
      knowledge: [
        {
          label: 1,
          A: [
            [1, 0, 0],
            [0, 0, 0],
          ],
          b: [1, -1],
        },
      ],
    },
    /is empty/,
  ],
  [{ knowledge: [{ label: 1, when: ["x1 >= 2", "x2 != 3"] }] }, /knowledge\[0\].when\[1\]: cannot read/],
  [{ knowledge: [{ label: 1, when: ["x1 * x2 > 3"] }] }, /cannot read/],
  [{ knowledge: [{ label: 1, when: ["x1 >="] }] }, /cannot read/],
  [{ knowledge: [{ label: 1, when: ["size > 1"] }] }, /no column "size". Its columns are x1 to x3/],
  [{ knowledge: [{ label: 1, when: ["x4 > 1"] }] }, /no column "x4"/],
  [{ knowledge: [{ label: 1, A: [[1, 0]], b: [1] }] }, /2 numbers but x has 3 features/],
  [{ knowledge: [{ label: 1, A: [[1, 0, 0]], b: [1, 2] }] }, /1 row but b has 2 numbers/],
  [{ knowledge: [{ when: ["x1 > 1"] }] }, /must be a list of/],
  [{ knowledge: [XOR[0], { label: 1, if: ["x1 > 1"] }] }, /knowledge\[1\] does not fit: .* keys \["label", "if"\]/],
  [{ knowledge: XOR, solver: "newton" }, /Solver "highs" takes these options/],
  [{ knowledge: XOR, kernel: "precomputed" }, /not a precomputed kernel/],
  [{ knowledgeWeight: 2 }, /without the option "knowledge"/],
])("%j is refused", async (options, message) => {
  const error = { code: "INVALID_OPTION", message: expect.stringMatching(message) };
  await expect(train(data, { method, ...options })).rejects.toMatchObject(error);
});

test("no data needs sets of two labels", async () => {
  await expect(train(NONE, { method })).rejects.toThrow(/no rows/);
  await expect(train(NONE, { method, knowledge: XOR.slice(0, 2) })).rejects.toThrow(/at least two labels/);
});
