import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { temporaryFolder, widemargin } from "../support/command.js";
import { fixturePath } from "../support/data.js";

const path = temporaryFolder();
const data = fixturePath("data/heart.svm");

it("tune writes the best model, and cv finds its trial's scores again", () => {
  const space = ["--space", "C=0.5,2", "--space", "gamma=0.01..1:3", "--strategy", "grid"];
  const { trials, best, report } = JSON.parse(
    widemargin(["tune", data, "-o", path("m.wm"), ...space, "--json"]).stdout,
  );
  expect(trials.map(({ options }) => options.gamma)).toEqual([0.01, 0.1, 1, 0.01, 0.1, 1]);
  expect(report.converged).toBe(true);
  expect(widemargin(["predict", path("m.wm"), data]).status).toBe(0);
  const { folds } = JSON.parse(widemargin(["cv", data, "--options", JSON.stringify(best.options), "--json"]).stdout);
  expect(folds.map(({ accuracy }) => accuracy)).toEqual(best.foldScores);
});

it("the flags that tune prints train the model that it wrote", () => {
  const search = ["--metric", "f1", "--also", "class-weights,margins", "--also", "threshold", "--max-trials", 10];
  const [, flags] = /^Best: (.*)$/m.exec(widemargin(["tune", data, "-o", path("a.wm"), ...search]).stdout);
  expect(flags).toMatch(/--class-weights .* --margins .* --threshold /);
  widemargin(["train", data, "-o", path("b.wm"), ...flags.replaceAll("'", "").split(" ")]);
  expect(readFileSync(path("b.wm")).equals(readFileSync(path("a.wm")))).toBe(true);
});

it("a bad space is bad usage, found before the data is read", () => {
  const { status, stderr } = widemargin(["tune", path("missing.svm"), "--space", "C=big"]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/"C" must be a number above 0/)]);
});
