import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { chunkedText } from "../support/chains.js";
import { ROOT, run, temporaryFolder, widemargin } from "../support/command.js";
import { fixturePath } from "../support/data.js";

const path = temporaryFolder();

test("the commands train on CoNLL columns, give the chunk F1 and tag a file with no labels", () => {
  const text = chunkedText(60);
  writeFileSync(path("train.txt"), text);
  writeFileSync(path("bare.txt"), text.replace(/ \S+$/gm, ""));
  const trained = widemargin(["train", path("train.txt"), "-o", path("chunks.wm"), "--method", "sequence", "-C", 10]);
  expect(trained.stdout).toMatch(/6 × 6 transitions/);
  expect(widemargin(["evaluate", path("chunks.wm"), path("train.txt")]).stdout).toMatch(/chunk F1 +100\.00%/);
  const { predictions } = JSON.parse(widemargin(["predict", path("chunks.wm"), path("bare.txt"), "--json"]).stdout);
  expect(predictions).toEqual(text.match(/\S+$/gm));
});

test("a file that does not suit a model of tokens is refused by its name", () => {
  writeFileSync(path("few.txt"), chunkedText(5));
  widemargin(["train", path("few.txt"), "-o", path("few.wm"), "--method", "sequence"]);
  const refusal = (name, text) => {
    writeFileSync(path(name), text);
    return widemargin(["predict", path("few.wm"), path(name)]).stderr;
  };
  expect(refusal("wide.txt", "\n\na b c d e\n")).toMatch(/wide\.txt, line 3: it has 5 columns, but the model reads \d/);
  expect(refusal("table.csv", "word,tag\na,b\n")).toMatch(/trained on tokens, but .*table\.csv was read in another/);
});

test("the commands train on a file with a qid for each sequence, and describe the model", () => {
  const flags = ["--method", "sequence", "--non-negative-transitions"];
  expect(widemargin(["train", fixturePath("data/chain.svm"), "-o", path("chain.wm"), ...flags]).status).toBe(0);
  const { kind, transitions } = JSON.parse(widemargin(["inspect", path("chain.wm"), "--json"]).stdout);
  expect([kind, transitions.length, Math.min(...transitions.flat())]).toEqual(["chain", 3, 0]);
});

test("the example of a matching learns to seat people", () => {
  const { stdout } = run(process.execPath, ["examples/matching.js"], { cwd: ROOT });
  expect(stdout).toMatch(/converged: true\n.*: (9\d|100)\.\d%/);
});
