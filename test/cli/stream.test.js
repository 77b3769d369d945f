import { existsSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { temporaryFolder, widemargin } from "../support/command.js";
import { clouds } from "../support/data.js";

const path = temporaryFolder();
const STREAM = ["--method", "linear", "--solver", "stream", "--loss", "hinge"];
const { x, y } = clouds({ rows: 400, columns: 4, classes: 2, spread: 2 });
const svm = x.map((row, i) => `${y[i]} ${row.map((value, j) => `${j + 1}:${value}`).join(" ")}\n`).join("");
const note = "x".repeat(1000);
const csv = `a,b,c,d,note,kind\n${x
  .map((row, i) => `${row},${note},${y[i] ? "yes" : "no"}\n`)
  .join("")
  .repeat(4)}`;

const fit = (data, flags, input) => widemargin(["train", data, "-o", path("model.wm"), ...flags], { input });
const reportOf = (data, flags, input) => JSON.parse(fit(data, [...flags, "--json"], input).stdout);

test("a file is read again until the gap closes, and a pipe is read once", () => {
  writeFileSync(path("data.svm.gz"), gzipSync(svm));
  const { objective } = reportOf("-", ["--method", "linear", "--loss", "hinge"], svm);
  const flags = [...STREAM, "--cache-mb", 0.01];
  const file = reportOf(path("data.svm.gz"), flags);
  expect(file.converged).toBe(true);
  expect(file.objective / objective).toBeCloseTo(1, 2);
  expect(reportOf("-", flags, svm)).toMatchObject({ objective: null, converged: false });
});

test.each([[STREAM], [["--method", "proximal"]]])("a table streams through a pipe with %j", (flags) => {
  const { stdout, stderr } = fit("-", [...flags, "--label", "kind"], csv);
  expect(stdout).toMatch(/Numbers, standardised: a, b, c, d\.[^]* on 1,600 rows/);
  expect(stderr).toMatch(/fitted to the first [\d,]+ rows only/);
});

test("a small file that needs a pipeline has it fitted to all its rows", () => {
  writeFileSync(path("data.csv"), csv);
  expect(reportOf(path("data.csv"), [...STREAM, "--label", "kind"]).warnings).toEqual([]);
});

test("a bad line late in a stream is named, and no model is written", () => {
  const input = `${svm.repeat(40)}1 3:x\n`;
  const { status, stderr } = widemargin(["train", "-", "-o", path("none.wm"), ...STREAM], { input });
  expect([status, existsSync(path("none.wm"))]).toEqual([1, false]);
  expect(stderr).toMatch(/line 16001/);
});
