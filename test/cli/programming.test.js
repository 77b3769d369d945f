import { readFileSync, writeFileSync } from "node:fs";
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

test("a report measures only the rows that have labels, of which there may be none", () => {
  const train = (...rest) => widemargin(["train", "-o", pathOf("m.wm"), "--report", pathOf("page.html"), ...rest]);
  writeFileSync(pathOf("some.svm"), "1 1:1\n? 1:2\n-1 1:-1\n? 1:-2\n");
  expect(train(pathOf("some.svm"), "--method", "semi-supervised")).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(pathOf("page.html"), "utf8")).toContain("2 of 2");
  const knowledge = '[{ "label": 1, "when": ["x1 >= 4"] }, { "label": -1, "when": ["x1 <= 2"] }]';
  expect(train("--method", "lp-svc", "--knowledge", knowledge)).toMatchObject({ status: 0, stderr: "" });
});

test("select tells a table from its content", () => {
  writeFileSync(pathOf("pool"), "size,colour\n1.5,red\n1.5,red\n9,blue\n");
  expect(widemargin(["select", pathOf("pool"), "--count", 2]).stdout).toMatch(/^[23]\n4\n$/);
});

test("the example of rules gives the patients inside them their labels", () => {
  const { stdout } = run(process.execPath, ["examples/knowledge.js"], { cwd: ROOT });
  expect(stdout).toMatch(/^{"size":5.5,"nodes":8}: recur\n[^]*{"size":1.2,"nodes":0}: clear\n$/);
});
