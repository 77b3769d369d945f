import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { train } from "../../src/index";
import { run, temporaryFolder, widemargin } from "../support/command.js";
import { fixture, fixturePath } from "../support/data.js";
import { differenceObjective, gradedPairs, toDifferenceFile } from "../support/pairs.js";

const path = temporaryFolder();
const data = fixture("diabetes-rank");
const pairs = gradedPairs(data);
/** With a C of 1, LIBLINEAR runs out of iterations on the hinge loss. */
const C = 0.1;

test.each([
  ["squared-hinge", 2],
  ["logistic", 0],
  ["hinge", 3],
])("the %s loss has the optimum of liblinear-train -s %d on the pairs' differences", async (loss, type) => {
  writeFileSync(path("pairs.svm"), toDifferenceFile(data.x, pairs));
  const peer = run("liblinear-train", ["-s", type, "-c", C, "-e", 1e-6, path("pairs.svm"), path("pairs.model")]);
  expect(peer.status).toBe(0);
  expect(peer.stdout).not.toMatch(/WARNING/);
  const theirs = differenceObjective(readFileSync(path("pairs.model"), "utf8"), data.x, pairs, { loss, C });
  const { report } = await train(data, { method: "rank", loss, C, tolerance: 1e-7 });
  expect(report.objective / theirs).toBeCloseTo(1, 5);
  expect(report.objective * (1 - report.gap)).toBeLessThan(theirs * (1 + 1e-12));
});

test("the command trains on a file with qid, or on given pairs, and evaluates by group", () => {
  const file = fixturePath("data/diabetes-rank.svm");
  const objectiveWith = (...flags) =>
    JSON.parse(widemargin(["train", file, "-o", path("rank.wm"), "--method", "rank", "--json", ...flags]).stdout)
      .objective;
  writeFileSync(path("options.json"), JSON.stringify({ pairs }));
  expect(objectiveWith("--options", `@${path("options.json")}`) / objectiveWith()).toBeCloseTo(1, 3);
  const { stdout } = widemargin(["evaluate", path("rank.wm"), file, "--top-k", 4]);
  expect(stdout).toMatch(new RegExp(`groups +${new Set(data.groups).size}\n`));
  expect(stdout).toMatch(/^NDCG@4 +0\.\d+\nLETOR NDCG@4 +0\.\d+\nMAP +0\.\d+\npairwise accuracy +\d/m);
});
