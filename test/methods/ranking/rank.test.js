import { describe, expect, test } from "vitest";
import { evaluate, train } from "../../../src/index";
import { fixture, toRows, toSparse } from "../../support/data.js";
import { dot, kernelValue, largestDifference } from "../../support/maths.js";
import { halfSquaredNorm } from "../../support/models.js";
import { gradedPairs, gradedRows, sumOverPairs } from "../../support/pairs.js";

const data = gradedRows({ rows: 60, columns: 4, groups: 3, grades: 4 });
const rank = (rows, options, runtime) => train(rows, { method: "rank", tolerance: 1e-8, ...options }, runtime);
const expectSameScores = (a, b, within = 2e-3) =>
  expect(largestDifference(a.decisionFunction(data.x), b.decisionFunction(data.x))).toBeLessThan(within);
const expectSameFit = (a, b) => expect(Buffer.compare(a.toBytes(), b.toBytes())).toBe(0);
const objectiveOf = (model, { x }, pairs) =>
  halfSquaredNorm(model) + sumOverPairs(pairs, model.decisionFunction(x), model.options).value;

describe("pairs from labels and groups", () => {
  test.each([
    [{}, "tron"],
    [{ loss: "hinge" }, "oca"],
    [{ loss: "logistic" }, "prsvm"],
    [{ pairs: [[0, 1]] }, "prsvm"],
    [{ sample: "query", tolerance: 0.1 }, "sgd"],
  ])("%j goes to %s", async (options, solver) => {
    expect((await rank(data, options)).report).toMatchObject({ solver, converged: true });
  });

  test("groups need not be contiguous, and a group with one label adds nothing", async () => {
    const order = [...data.x.keys()].sort((a, b) => data.groups[a] - data.groups[b]);
    const gathered = {
      x: [...order.map((row) => data.x[row]), [9, 9, 9, 9], [0, 5, 0, 5]],
      y: [...order.map((row) => data.y[row]), 7, 7],
      groups: [...order.map((row) => `query ${data.groups[row]}`), "alike", "alike"],
    };
    for (const kernel of ["linear", "rbf"])
      expectSameScores(await rank(gathered, { kernel }), await rank(data, { kernel }), 1e-12);
  });

  test("only the labels' order counts, and true is above false", async () => {
    expectSameScores(await rank({ ...data, y: data.y.map((label) => 10 ** label - 50) }), await rank(data), 1e-12);
    const y = data.y.map((label) => label > 1);
    expectSameScores(await rank({ ...data, y }), await rank({ ...data, y: y.map(Number) }), 1e-12);
  });

  test("without groups all rows are one group, and the fit is for the AUC", async () => {
    const heart = fixture("heart");
    const model = await rank(heart);
    expectSameFit(model, await rank({ ...heart, groups: heart.y.map(() => "all") }));
    expect(model.predict(heart.x)).toEqual(model.decisionFunction(heart.x));
    expect((await evaluate(model, heart)).auc).toBeGreaterThan(0.92);
  });

  test("a row of weight 2 equals the row twice in its group", async () => {
    const twice = Object.fromEntries(
      Object.entries(data).map(([name, list]) => [name, [...list, ...list.slice(0, 9)]]),
    );
    const weights = data.y.map((_, row) => (row < 9 ? 2 : 1));
    const options = { kernel: "rbf", gamma: 1 };
    expectSameScores(await rank({ ...data, weights }, options), await rank(twice, options));
  });

  test("features far from zero change nothing, dense or sparse", async () => {
    const { objective } = (await rank(data)).report;
    const dense = data.x.map((row, i) => row.map((value) => value + 1e7 * (1 + data.groups[i])));
    const sparse = toSparse(data.x.map((row) => row.map((value) => value + 1e7)));
    for (const x of [dense, sparse]) {
      const { report, bias } = await rank({ ...data, x });
      expect(report.converged).toBe(true);
      expect(report.objective / objective).toBeCloseTo(1, 6);
      expect([...bias]).toEqual([0]);
    }
  });

  test.each(["squared-hinge", "hinge"])("millions of pairs of distinct grades converge with the %s", async (loss) => {
    const { report } = await rank(gradedRows({ rows: 2500, columns: 12 }), { loss, tolerance: 1e-5 });
    expect(report.converged).toBe(true);
    expect(report.iterations).toBeLessThan(loss === "hinge" ? 120 : 10);
  });
});

describe("with a kernel", () => {
  const gram = data.x.map((a) => data.x.map((b) => kernelValue({ kind: "linear" }, a, b)));

  test.each([
    ["tron", "huber"],
    ["prsvm-plus", "squared-hinge"],
    ["prsvm", "logistic"],
    ["oca", "hinge"],
  ])("%s with the %s loss reaches the linear optimum from the matrix of dot products", async (solver, loss) => {
    const linear = await rank(data, { solver, loss });
    const model = await rank({ ...data, x: gram }, { solver, loss, kernel: "precomputed" });
    expect(model.report.converged).toBe(true);
    expect(model.report.objective / linear.report.objective).toBeCloseTo(1, 7);
    expect(largestDifference(model.decisionFunction(gram), linear.decisionFunction(data.x))).toBeLessThan(0.01);
  });

  test("rows too wide to precondition reach the optimum of their dot products", async () => {
    const wide = gradedRows({ rows: 30, columns: 2100, groups: 2, grades: 3 });
    const products = wide.x.map((a) => wide.x.map((b) => dot(a, b)));
    const optimum = (await rank({ ...wide, x: products }, { kernel: "precomputed" })).report.objective;
    expect((await rank(wide)).report.objective / optimum).toBeCloseTo(1, 6);
  });

  test("the hinge loss reports the objective of its model", async () => {
    const model = await rank(data, { loss: "hinge", kernel: "rbf", tolerance: 1e-6 });
    expect(model.report.converged).toBe(true);
    expect(objectiveOf(model, data, gradedPairs(data)) / model.report.objective).toBeCloseTo(1, 9);
  });

  test("the matrix kept whole, in part or not at all gives one optimum, on any number of threads", async () => {
    const large = gradedRows({ rows: 620, columns: 5, groups: 20, grades: 3 });
    const fit = (cacheMB, threads) => rank(large, { kernel: "rbf", C: 0.1, cacheMB, tolerance: 1e-6 }, { threads });
    const [whole, part, none] = [await fit(100, 1), await fit(1, 1), await fit(0, 1)];
    for (const { report } of [part, none]) expect(report.objective / whole.report.objective).toBeCloseTo(1, 5);
    expectSameFit(part, await fit(1, 2));
  });

  test.each(["squared-hinge", "hinge"])(
    "an indefinite kernel ends with a warning and a finite model: %s",
    async (loss) => {
      const model = await rank(data, { loss, kernel: "sigmoid", gamma: 2, C: 10 });
      expect(model.decisionFunction(data.x).every(Number.isFinite)).toBe(true);
      expect(model.report).toMatchObject({ converged: false, gap: null });
      expect(model.report.warnings.join()).toMatch(/not positive definite/);
    },
  );
});

describe("given pairs", () => {
  const { x } = data;

  test.each(["squared-hinge", "logistic", "hinge"])("those of the labels give the labels' fit: %s", async (loss) => {
    const model = await rank({ x }, { loss, pairs: gradedPairs(data) });
    expect(model.report.objective / (await rank(data, { loss })).report.objective).toBeCloseTo(1, 7);
    expect(model.options).not.toHaveProperty("pairs");
  });

  test.each(["squared-hinge", "huber", "logistic"])(
    "weights and margins count, and the gradient is 0: %s",
    async (loss) => {
      const weights = x.map((_, row) => row % 4);
      const pairs = gradedPairs(data).map(([i, j], at) => [i, j, at % 3, (data.y[i] - data.y[j]) / 2]);
      const model = await rank({ x, weights }, { loss, pairs, tolerance: 1e-12 });
      const costed = pairs.map(([i, j, weight, margin]) => [i, j, weight * weights[i] * weights[j], margin]);
      expect(objectiveOf(model, data, costed) / model.report.objective).toBeCloseTo(1, 9);
      const { slopes } = sumOverPairs(costed, model.decisionFunction(x), model.options);
      const gradient = toRows(model.weights)[0].map(
        (w, j) =>
          w +
          dot(
            slopes,
            x.map((row) => row[j]),
          ),
      );
      expect(Math.hypot(...gradient)).toBeLessThan(1e-4);
    },
  );

  test.each([
    [[[0, 60]], /entry 0 is \[0, 60\]. x has 60 rows, so number them from 0 to 59/],
    [
      [
        [0, 1],
        [2, 2],
      ],
      /entry 1 .* two different rows/,
    ],
    [[[0, 1, -1]], /a weight from 0 up/],
    [[{ better: 0, worse: 1 }], /two to four finite numbers/],
    [[[0, 1, 0]], /Each of the pairs has weight 0/],
    [[], /must be a list of/],
  ])("%j is refused", async (pairs, message) => {
    await expect(rank({ x }, { pairs })).rejects.toMatchObject({
      code: "INVALID_OPTION",
      message: expect.stringMatching(message),
    });
  });
});

describe.each(["pair", "query"])("sgd by %s", (sample) => {
  const weighted = { ...data, weights: data.y.map((label) => 0.5 + label) };

  test.each(["squared-hinge", "hinge", "huber", "logistic"])("brackets the optimum of the %s loss", async (loss) => {
    const optimum = (await rank(weighted, { loss, C: 0.1 })).report.objective;
    const model = await rank(weighted, { loss, C: 0.1, solver: "sgd", sample, tolerance: 0.005 });
    const { objective, gap, converged } = model.report;
    expect(converged).toBe(true);
    expect(objectiveOf(model, data, gradedPairs(weighted)) / objective).toBeCloseTo(1, 9);
    expect(objective * (1 - gap)).toBeLessThan(optimum * (1 + 1e-9));
  });
});

describe("what it cannot do", () => {
  test.each([
    [{ solver: "tron", loss: "hinge" }, /Solver "oca" or "sgd" takes these options/],
    [{ solver: "prsvm-plus", loss: "logistic" }, /Solver "prsvm" or "sgd" takes these options/],
    [{ solver: "sgd", kernel: "rbf" }, /"linear" kernel only/],
    [{ solver: "tron", pairs: [[0, 1]] }, /would ignore the option "pairs"/],
  ])("%j names the solvers that can", async (options, message) => {
    await expect(rank(data, options)).rejects.toThrow(message);
  });

  test("data without a pair is refused", async () => {
    await expect(rank({ x: data.x, y: data.y.map(() => 2) })).rejects.toThrow(/no pair to rank: every row .* label 2/);
    await expect(rank({ ...data, groups: data.y })).rejects.toThrow(/no pair to rank: no group has two rows/);
  });

  test("too many grades for a pass each are refused at once", async () => {
    const y = [...Array(17_000).keys()];
    await expect(rank({ x: y.map((label) => [label]), y }, { solver: "prsvm-plus" })).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
      message: expect.stringMatching(/Use solver "tron"/),
    });
  });
});
