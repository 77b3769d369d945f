// Our commands and model files beside those of Debian's liblinear-tools.
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { exportModel, loadModel, train } from "../../src/index";
import { readDataset } from "../../src/node";
import { temporaryFolder } from "../support/command.js";
import { largestDifference } from "../support/maths.js";
import { expectAlike, expectSamePredictions, ours, textOf, theirs, writeSplit } from "../support/tools.js";

const path = temporaryFolder();
const FILES = Object.fromEntries(["heart", "glass", "diabetes"].map((name) => [name, writeSplit(path, name)]));
const [THEIR_MODEL, OUR_MODEL] = [path("their.model"), path("our.model")];
const LOGISTIC_TYPES = [0, 6, 7];

const linesOf = (text) => text.trim().split("\n").map(Number);
const objectives = (stdout) => (stdout.match(/^(Objective value|#nonzeros).*$/gm) ?? []).join("\n");

describe.each([
  ...[0, 1, 2, 3, 4, 5, 6, 7].flatMap((type) => [
    [type, "heart", type === 1 ? ["", "-B 1 -w-1 2", "-B 0 -c 0.25"] : ["-w-1 2"]],
    // With a larger C, LIBLINEAR's -s 3 and -s 5 run out of iterations, and are no oracle.
    [type, "glass", [type % 2 ? "-B 1 -c 0.05" : "-B 2.5 -c 0.5 -w1 3 -w3 0.5"]],
  ]),
  ...[11, 12, 13].map((type) => [type, "diabetes", [type === 12 ? "" : "-B 3 -p 0.3 -c 0.25"]]),
])("liblinear-train -s %d on %s", (type, name, variants) => {
  test.each(variants)("with '%s' finds LIBLINEAR's weights, and each side reads the other's model", async (flags) => {
    const [training, held] = FILES[name];
    // A row with no features scores exactly 0 without a bias, which only the order of labels decides.
    writeFileSync(path("held"), `${textOf(held)}1\n1 1:0.5 99:1\n`);
    const line = `liblinear-train -s ${type} -e 1e-7 ${flags}`;
    const expected = theirs(line, training, THEIR_MODEL).stdout;
    const { stdout } = await ours(line, training, OUR_MODEL);
    expect(expected).not.toMatch("reaching max number");
    expectAlike(textOf(OUR_MODEL), textOf(THEIR_MODEL), 0.01);
    if (objectives(expected)) expectAlike(objectives(stdout), objectives(expected), 1e-4);
    for (const model of [OUR_MODEL, THEIR_MODEL]) {
      if (LOGISTIC_TYPES.includes(type)) await expectSamePredictions("liblinear-predict -b 1", path("held"), model);
      const predictions = linesOf(await expectSamePredictions("liblinear-predict", path("held"), model));
      const copy = await loadModel((await loadModel(readFileSync(model))).toBytes());
      expect(largestDifference(copy.predict((await readDataset(path("held"))).x), predictions)).toBeLessThan(1e-11);
    }
  });
});

test.each([
  ["-v 5", "heart"],
  ["-v 3 -s 0 -B 1", "glass"],
  ["-v 4 -s 11", "diabetes"],
])("liblinear-train %s on %s gives LIBLINEAR's figure", async (flags, name) => {
  const line = `liblinear-train -q -e 1e-7 ${flags}`;
  expectAlike((await ours(line, FILES[name][0])).stdout, theirs(line, FILES[name][0]).stdout, 2e-5);
});

test.each([
  ["-C -v 2", "heart"],
  ["-C -s 0 -v 2 -c 3 -B 1", "heart"],
  ["-C -s 11 -v 2 -p 0.15 -c 0.01", "diabetes"],
])("liblinear-train %s on %s starts where LIBLINEAR does, and finds its best", async (flags, name) => {
  const line = `liblinear-train -e 1e-7 ${flags}`;
  const ends = ({ stdout }) => stdout.replace(/(?<=^.*\n.*\n)[^]*(?=Best C = )/, "");
  expectAlike(ends(await ours(line, FILES[name][0])), ends(theirs(line, FILES[name][0])), 2e-5);
});

test.each([
  ["heart", { kernel: "linear", scale: "standard" }],
  ["heart", { method: "linear", probability: true }],
  ["heart", { method: "softmax" }],
  ["heart", { method: "crammer-singer" }],
  ["heart", { method: "one-class", kernel: "linear", nu: 0.3 }],
  ["glass", { method: "linear", penalty: "l1", scale: "minmax" }],
  ["glass", { method: "top-k", k: 2, bias: false }],
  ["diabetes", { method: "svr", kernel: "linear", scale: "standard" }],
])("liblinear-predict on an export of %s with %j gives the model's predictions", async (name, options) => {
  const [training, held] = await Promise.all(FILES[name].map((file) => readDataset(file)));
  const model = await train(training, options);
  writeFileSync(OUR_MODEL, await exportModel(model, { format: "liblinear" }));
  theirs("liblinear-predict", FILES[name][1], OUR_MODEL, path("out"));
  expect(largestDifference(linesOf(textOf(path("out"))), model.predict(held.x))).toBeLessThan(1e-9);
  if (!model.hasProbabilities) return;
  theirs("liblinear-predict -b 1", FILES[name][1], OUR_MODEL, path("out"));
  const lines = model.predictProbability(held.x).map(([no, yes]) => `${yes > no ? 1 : -1} ${yes} ${no}\n`);
  expectAlike(textOf(path("out")), `labels 1 -1\n${lines.join("")}`, 1e-6);
});
