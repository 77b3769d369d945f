import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { train } from "../../src/index";
import { fixture, fixturePath } from "../support/data.js";
import { largestDifference } from "../support/maths.js";

/** Per method: its objective, from a model's own scores and coefficients. */
const OBJECTIVES = Object.assign(
  {},
  ...Object.values(import.meta.glob("../support/objectives/*.js", { eager: true, import: "default" })),
);
const CASES = JSON.parse(readFileSync(fixturePath("optima.json"), "utf8"));
/** The oracles' own accuracy. */
const REFERENCE_ERROR = 2e-8;

function expectObjective(model, data, optimum, within) {
  const { objective, gap } = model.report;
  expect(Math.abs(OBJECTIVES[model.report.method](model, data) / objective - 1)).toBeLessThan(1e-6);
  expect(Math.abs(objective / optimum - 1)).toBeLessThan(within);
  if (gap !== null) expect(gap + REFERENCE_ERROR).toBeGreaterThanOrEqual((objective - optimum) / Math.abs(objective));
}

describe.each(CASES.map((entry, index) => ({ ...entry, index })))("$options.method on $data, case $index", (entry) => {
  const { options, objective, scores } = entry;

  for (const solver of entry.precise) {
    test(`${solver} reaches the optimum`, async () => {
      const data = fixture(entry.data);
      const model = await train(data, { ...options, solver, tolerance: 1e-6 });
      expect(model.report).toMatchObject({ converged: true, solver });
      if (objective !== null) expectObjective(model, data, objective, 1e-4);
      if (!scores) return;
      const allowed = 0.02 * Math.max(1, ...scores.flat().map(Math.abs));
      expect(largestDifference(model.decisionFunction(data.x.slice(0, 5)), scores)).toBeLessThan(allowed);
    });
  }
  for (const solver of entry.rough) {
    test(`${solver} comes within 2% of the optimum`, async () => {
      const data = fixture(entry.data);
      expectObjective(await train(data, { ...options, solver, tolerance: 1e-3 }), data, objective, 0.02);
    });
  }
});
