// Our commands and model files beside those of Debian's libsvm-tools.
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { exportModel, loadModel, train } from "../../src/index";
import { readDataset } from "../../src/node";
import { COMMAND, run, temporaryFolder, widemargin } from "../support/command.js";
import { fixture } from "../support/data.js";
import { dot, largestDifference } from "../support/maths.js";
import { expectAlike, expectSamePredictions, ours, textOf, theirs, writeSplit } from "../support/tools.js";

const path = temporaryFolder();
const FILES = Object.fromEntries(["heart", "glass", "diabetes"].map((name) => [name, writeSplit(path, name)]));
const KERNELS = ["-t 0", "-t 1 -d 2 -r 1", "-t 2 -g 0.5", "-t 3 -r -0.5 -g 0.05", "-t 4"];
const [THEIR_MODEL, OUR_MODEL] = [path("their.model"), path("our.model")];

function precomputed(name) {
  const { x, y } = fixture(name);
  const rows = Array.from({ length: 120 }, (_, i) => (i * 37 + 120) % x.length);
  const [known, unseen] = [rows.slice(0, 60), rows.slice(60)];
  const values = (row) => known.map((other, j) => `${j + 1}:${(1 + dot(x[row], x[other]) / 4) ** 2}`).join(" ");
  return [known, unseen].map((part, half) => {
    writeFileSync(path(`kernel.${half}`), part.map((row, i) => `${y[row]} 0:${i + 1} ${values(row)}\n`).join(""));
    return path(`kernel.${half}`);
  });
}

const headerOf = (model) => textOf(model).split("\nSV\n")[0];
const resultLines = (stdout) => stdout.replace(/^[.*]*\n|#iter = \d+/gm, "");
const linesOf = (text) => text.trim().split("\n").map(Number);

async function expectCrossing(flags, [training, held]) {
  const expected = theirs(`svm-train -e 1e-8 ${flags}`, training, THEIR_MODEL).stdout;
  const { stdout } = await ours(`svm-train -e 1e-8 ${flags}`, training, OUR_MODEL);
  // LIBSVM keeps its kernel values in 32 bits.
  expectAlike(resultLines(stdout), resultLines(expected), 2e-3);
  expectAlike(headerOf(OUR_MODEL), headerOf(THEIR_MODEL), 2e-3);
  const byTheirs = await expectSamePredictions("svm-predict", held, THEIR_MODEL);
  expectAlike(await expectSamePredictions("svm-predict", held, OUR_MODEL), byTheirs, 2e-3);

  const copy = await loadModel((await loadModel(readFileSync(THEIR_MODEL))).toBytes());
  expect(largestDifference(copy.predict((await readDataset(held)).x), linesOf(byTheirs))).toBeLessThan(1e-11);
}

describe.each([
  ["-s 0 -c 2", "heart"],
  ["-s 0 -c 3 -w1 2 -w3 0.5 -w1 1.5", "glass"],
  ["-s 1 -n 0.6", "heart"],
  ["-s 2 -n 0.305", "heart"],
  ["-s 3 -p 0.2", "diabetes"],
  ["-s 4 -n 0.405 -c 0.5 -h 0 -m 5", "diabetes"],
])("svm-train %s on %s", (type, name) => {
  test.each(KERNELS)("with %s prints LIBSVM's lines, and each side reads the other's model", (kernel) =>
    expectCrossing(`${type} ${kernel}`, kernel === "-t 4" ? precomputed(name) : FILES[name]),
  );
});

test("nu-SVC with many classes crosses both ways", () => expectCrossing("-s 1 -n 0.1 -g 4", FILES.glass));

test.each([
  ["-1 1", "1 -1"],
  ["2 7", "2 7"],
  ["7 2", "7 2"],
  ["3", "3"],
])("labels that come as %s are listed as %s, and a score of 0 means the second", async (given, listed) => {
  const labels = given.split(" ");
  writeFileSync(path("few"), labels.map((label, i) => `${label} 1:${2 * i - 1}\n`).join(""));
  writeFileSync(path("zero"), `${labels[0]}\n${labels[0]} 1:1\n`);
  await ours("svm-train -t 0", path("few"), OUR_MODEL);
  expect(textOf(OUR_MODEL)).toContain(`\nlabel ${listed}\n`);
  expect(await expectSamePredictions("svm-predict", path("zero"), OUR_MODEL)).toMatch(`${listed.split(" ").at(-1)}\n`);
});

test.each([
  ["-v 5", "heart"],
  ["-v 3 -c 8 -g 1", "glass"],
  ["-v 4 -s 2", "heart"],
  ["-v 3 -s 3", "diabetes"],
])("svm-train %s on %s gives LIBSVM's figure", async (flags, name) => {
  const line = `svm-train -q -e 1e-7 ${flags}`;
  expectAlike((await ours(line, FILES[name][0])).stdout, theirs(line, FILES[name][0]).stdout, 2e-6);
});

test.each([
  ["-s 0", "heart"],
  ["-s 0 -c 8 -g 1", "glass"],
  ["-s 1 -n 0.05 -g 2", "glass"],
  ["-s 3", "diabetes"],
])("probabilities of %s on %s cross both ways, and are near LIBSVM's", async (flags, name) => {
  const [training, held] = FILES[name];
  theirs(`svm-train -b 1 ${flags}`, training, THEIR_MODEL);
  await ours(`svm-train -b 1 ${flags}`, training, OUR_MODEL);
  const outputs = [];
  for (const model of [THEIR_MODEL, OUR_MODEL]) {
    await expectSamePredictions("svm-predict", held, model);
    outputs.push((await expectSamePredictions("svm-predict -b 1", held, model)).match(/-?\d+\.\S+/g).map(Number));
  }
  const meanDifference =
    outputs[0].reduce((sum, value, i) => sum + Math.abs(value - outputs[1][i]), 0) / outputs[0].length;
  expect(meanDifference).toBeLessThan(0.05);
  if (name === "diabetes") expectAlike(headerOf(OUR_MODEL), headerOf(THEIR_MODEL), 2e-3);
});

test.each([
  ["heart", { gamma: 0.2 }],
  ["heart", { method: "linear", loss: "logistic", scale: "standard" }],
  ["heart", { method: "one-class", nu: 0.3 }],
  ["glass", { multiclass: "ovr", C: 10 }],
  ["glass", { method: "crammer-singer", kernel: "poly", coef0: 1 }],
  ["glass", { method: "linear", scale: "minmax" }],
  ["glass", { method: "softmax" }],
  ["glass", { kernel: "linear", probability: true }],
  ["diabetes", { method: "linear-svr", scale: "standard" }],
  ["diabetes", { method: "nu-svr", precision: "f64" }],
])("svm-predict on an export of %s with %j gives the model's predictions", async (name, options) => {
  const [training, held] = await Promise.all(FILES[name].map((file) => readDataset(file)));
  const model = await train(training, options);
  writeFileSync(OUR_MODEL, await exportModel(model, { format: "libsvm" }));
  theirs(`svm-predict -b ${Number(model.hasProbabilities)}`, FILES[name][1], OUR_MODEL, path("out"));
  const lines = textOf(path("out"))
    .trim()
    .split("\n")
    .map((line) => line.split(" ").map(Number));
  const labels = model.hasProbabilities ? lines.shift().slice(1) : [];
  expect(
    largestDifference(
      lines.map(([value]) => value),
      model.predict(held.x),
    ),
  ).toBeLessThan(1e-9);
  if (!model.hasProbabilities) return;
  const expected = model
    .predictProbability(held.x)
    .flatMap((row) => labels.map((label) => row[model.classes.indexOf(label)]));
  expect(
    largestDifference(
      lines.flatMap((line) => line.slice(1)),
      expected,
    ),
  ).toBeLessThan(0.01);
});

test.each(["", "-l 0", "-l 2 -u 1e7 -y -3 5"])(
  "svm-scale %s writes the very bytes that LIBSVM's does",
  async (flags) => {
    const [training, held] = FILES.diabetes;
    const line = `svm-scale ${flags} -s`;
    expect((await ours(line, path("our.range"), training)).stdout).toBe(
      theirs(line, path("their.range"), training).stdout,
    );
    expect(textOf(path("our.range"))).toBe(textOf(path("their.range")));
    for (const file of [held, FILES.heart[0], FILES.glass[0]]) {
      const args = ["svm-scale -r", path("their.range"), file];
      expect((await ours(...args)).stdout).toBe(theirs(...args).stdout);
    }
  },
);

test("the built command names the model after the data, and predict reads it", () => {
  expect(widemargin(["svm-train", "-q", "-h", "0", "-w-1", "2", FILES.heart[0]], { cwd: path() })).toMatchObject({
    status: 0,
    stdout: "",
  });
  theirs("svm-predict", FILES.heart[1], path("heart.train.model"), path("out"));
  expect(widemargin(["predict", path("heart.train.model"), FILES.heart[1]]).stdout).toBe(textOf(path("out")));
});

test("svm-grid finds the same figures with our svm-train behind a wrapper", () => {
  writeFileSync(path("wrapper"), `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" svm-train "$@"\n`, {
    mode: 0o755,
  });
  const flags = "-log2c 0,2,2 -log2g -3,-3,2 -gnuplot null -out null -v 3 -svmtrain".split(" ");
  const [found, expected] = [path("wrapper"), "/usr/bin/svm-train"].map(
    (tool) => run("svm-grid", [...flags, tool, FILES.heart[0]]).stdout,
  );
  expect(found.trim().split("\n")).toHaveLength(3);
  expect(found).toBe(expected);
});
