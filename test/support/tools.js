// Debian's tools, and our commands that stand in for them.
import { readFileSync, writeFileSync } from "node:fs";
import { Command } from "commander";
import { expect, vi } from "vitest";
import * as liblinearPredict from "../../src/cli/compatible/liblinear-predict";
import * as liblinearTrain from "../../src/cli/compatible/liblinear-train";
import * as svmPredict from "../../src/cli/compatible/svm-predict";
import * as svmScale from "../../src/cli/compatible/svm-scale";
import * as svmTrain from "../../src/cli/compatible/svm-train";
import { run } from "./command.js";
import { fixture, toLibsvm } from "./data.js";

const MODULES = [liblinearPredict, liblinearTrain, svmPredict, svmScale, svmTrain];

/** The first argument is a tool's name and its flags; the others are files. */
const wordsOf = (line, files) => [...line.trim().split(/\s+/), ...files];

/** Runs one of our commands in this process. It rejects with the command's error. */
export async function ours(line, ...files) {
  const printed = { stdout: "", stderr: "" };
  const spies = Object.keys(printed).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      printed[name] += Buffer.from(text).toString();
      return true;
    }),
  );
  const program = new Command();
  for (const { addCommand } of MODULES) addCommand(program);
  try {
    await program.parseAsync(svmTrain.prepareArguments(wordsOf(line, files)), { from: "user" });
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return printed;
}

export function theirs(line, ...files) {
  const [program, ...args] = wordsOf(line, files);
  const result = run(program, args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

export const textOf = (path) => readFileSync(path, "utf8");

/** Expects the same text, but for numbers, which may differ by `slack`, and by that share if they are large. */
export function expectAlike(actual, expected, slack) {
  const number = /-?\d+\.?\d*(?:e[-+]?\d+)?/g;
  expect(actual.replace(number, "#")).toBe(expected.replace(number, "#"));
  const [found, wanted] = [actual, expected].map((text) => (text.match(number) ?? []).map(Number));
  const worst = Math.max(0, ...wanted.map((value, i) => Math.abs(found[i] - value) / Math.max(1, Math.abs(value))));
  expect(worst).toBeLessThanOrEqual(slack);
}

/** Part of a fixture as two files, in an order in which the labels do not first appear ascending. */
export function writeSplit(path, name, change = (data) => data) {
  const { x, y } = change(fixture(name));
  return ["train", "test"].map((part, half) => {
    const rows = Array.from({ length: 100 }, (_, i) => ((2 * i + half) * 37 + 120) % x.length);
    writeFileSync(path(`${name}.${part}`), toLibsvm({ x: rows.map((row) => x[row]), y: rows.map((row) => y[row]) }));
    return path(`${name}.${part}`);
  });
}

/** Runs their predicting tool and ours on one model, expects the same of both, and returns the predictions. */
export async function expectSamePredictions(line, testPath, modelPath) {
  const [their, our] = [`${modelPath}.theirs`, `${modelPath}.ours`];
  const expected = theirs(line, testPath, modelPath, their).stdout;
  expectAlike((await ours(line, testPath, modelPath, our)).stdout, expected, 0);
  // Probabilities have six digits, of which rounding may move the last.
  expectAlike(textOf(our), textOf(their), line.includes("-b 1") ? 1.1e-6 : 1e-11);
  return textOf(our);
}
