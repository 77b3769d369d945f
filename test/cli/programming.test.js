import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT, run, temporaryFolder, widemargin } from "../support/command.js";
import { clouds, toLibsvm } from "../support/data.js";
import { accuracy } from "../support/maths.js";

const pathOf = temporaryFolder();
const predictions = (data) =>
  JSON.parse(widemargin(["predict", pathOf("m.wm"), pathOf(data), "--json"]).stdout).predictions;

test("train needs no data file if it has knowledge", () => {
  const knowledge = JSON.stringify([
    { label: 1, when: ["x2 >= 4"] },
    { label: -1, when: ["x2 <= 2"] },
  ]);
  const command = ["train", "-o", pathOf("m.wm"), "--method", "lp-svc"];
  expect(widemargin(command).status).toBe(2);
  expect(widemargin([...command, "--knowledge", knowledge])).toMatchObject({ status: 0, stderr: "" });
  writeFileSync(pathOf("new.svm"), "? 1:9 2:5\n? 2:1\n");
  expect(predictions("new.svm")).toEqual([1, -1]);
});

test("select names the lines to label, and semi-supervised learns from them among rows with ? or no label", () => {
  const { x, y } = clouds({ rows: 60, columns: 5, spread: 0.2 });
  writeFileSync(pathOf("pool.svm"), `# a pool\n${toLibsvm({ x, y: y.map(() => "?") })}`);
  const lines = widemargin(["select", pathOf("pool.svm"), "--count", 4])
    .stdout.trim()
    .split("\n")
    .map(Number);
  expect(lines).toHaveLength(4);
  const labels = y.map((label, row) => (lines.includes(row + 2) ? label : row % 3 ? "?" : ""));
  writeFileSync(pathOf("pool.svm"), toLibsvm({ x, y: labels }));
  widemargin(["train", pathOf("pool.svm"), "-o", pathOf("m.wm"), "--method", "semi-supervised", "-C", 10]);
  expect(accuracy(predictions("pool.svm"), y)).toBe(1);
});

test("the example of rules gives the patients inside them their labels", () => {
  const { stdout } = run(process.execPath, ["examples/knowledge.js"], { cwd: ROOT });
  expect(stdout).toMatch(/^{"size":5.5,"nodes":8}: recur\n[^]*{"size":1.2,"nodes":0}: clear\n$/);
});
