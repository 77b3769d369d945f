import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { train } from "../../../src/index";
import { STEP_RULES } from "../../../src/methods/linear/bqo/step";
import { clouds, fixture, fixturePath } from "../../support/data.js";

const BQO = { method: "linear", solver: "bqo" };
const CASES = JSON.parse(readFileSync(fixturePath("optima.json"), "utf8")).filter(
  ({ data, precise }) => data === "heart.svm" && precise.includes("bqo"),
);

test.each(CASES)("every step rule reaches the optimum of the $options.loss loss with four blocks", async (entry) => {
  for (const step of Object.keys(STEP_RULES)) {
    const { report } = await train(fixture(entry.data), { ...entry.options, ...BQO, step, blocks: 4, tolerance: 1e-6 });
    expect(report.converged).toBe(true);
    expect(Math.abs(report.objective / entry.objective - 1)).toBeLessThan(1e-6 + 2e-8);
  }
});

test("the steps in closed form are those of a search along the line", () => {
  const size = (min, max) => fc.double({ min, max, noNaN: true });
  const anyLine = fc.record({ slope: size(-100, -0.01), curvature: size(0.01, 1000), reach: size(1, 5) });
  const property = fc.property(anyLine, (line) => {
    const dual = (step) => line.slope * step + (line.curvature * step ** 2) / 2;
    let halved = 1;
    while (dual(halved) > 0.1 * halved * line.slope) halved /= 2;
    expect(STEP_RULES.armijo(line)).toBe(halved);
    const exact = STEP_RULES.exact(line);
    expect(exact).toBeLessThanOrEqual(line.reach);
    for (let at = 0; at <= 20; at++) expect(dual(exact)).toBeLessThanOrEqual(dual((line.reach * at) / 20) + 1e-12);
  });
  fc.assert(property);
});

test("more rounds never give a worse model", async () => {
  const objectives = [];
  for (let maxIterations = 1; maxIterations <= 20; maxIterations++)
    objectives.push(
      (await train(fixture("heart.svm"), { ...BQO, loss: "hinge", blocks: 4, maxIterations })).report.objective,
    );
  expect(objectives).toEqual(objectives.toSorted((a, b) => b - a));
  expect(objectives.at(-1)).toBeLessThan(objectives[0] / 2);
});

test("blocks on two threads give the bytes of one thread", async () => {
  const [data, options] = [clouds({ rows: 3000, columns: 100, spread: 4 }), { ...BQO, blocks: 4, maxIterations: 100 }];
  const [one, two] = [await train(data, options, { threads: 1 }), await train(data, options, { threads: 2 })];
  expect(two.toBytes()).toEqual(one.toBytes());
});
