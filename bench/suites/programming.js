// The linear programs beside SciPy's HiGHS, and the demonstrations of Fung's dissertation beside its own figures.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { selectForLabelling, train } from "widemargin";
import { checkerboard } from "../../test/support/checkerboard.js";
import { fixture, randomNumbers, toLibsvm } from "../../test/support/data.js";
import { accuracyOn, boardGrid, keepLabels, square } from "../../test/support/knowledge.js";
import { sum } from "../../test/support/maths.js";
import { WIDEMARGIN, findScikitLearn, measure } from "../support/processes.js";
import { megabytes, percent, printTable, printTarget, seconds } from "../support/report.js";

const SCIPY = fileURLToPath(new URL("../peers/linear-program.py", import.meta.url));
const MOST_SECONDS = 15;
const FOLDS = 10;
const BOARD_GAMMAS = [4, 8, 16];
const SEEDS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

/** 100 rows of 28,000 features, of which ten tell the classes apart. */
function writeWide(workspace) {
  const random = randomNumbers(3);
  const y = Array.from({ length: 100 }, (_, row) => row % 2);
  const value = (label, feature) => random() + random() + random() - 1.5 + (feature < 10 ? 0.6 * label - 0.3 : 0);
  const x = y.map((label) => Array.from({ length: 28_000 }, (_, feature) => Number(value(label, feature).toFixed(3))));
  writeFileSync(workspace.path("wide.svm"), toLibsvm({ x, y }));
  return { name: "100 × 28,000", train: workspace.path("wide.svm") };
}

function solvers(workspace) {
  const python = workspace.dataDirectory && findScikitLearn();
  const wide = (workspace.sets?.includes("wide") ?? true) ? [writeWide(workspace)] : [];
  const rows = [];
  let newtonMegabytes;
  for (const set of [...wide, ...workspace.dataSets(["spambase", "a9a", "mail"], [])]) {
    const contenders = ["highs", "newton"].map((solver) => {
      const options = JSON.stringify({ method: "lp-svc", solver, maxSeconds: MOST_SECONDS });
      return [
        solver,
        [...WIDEMARGIN, "train", set.train, "-o", workspace.path("lp.wm"), "--options", options, "--json"],
      ];
    });
    if (python) contenders.push(["SciPy linprog", [python, SCIPY, set.train]]);
    for (const [name, command] of contenders) {
      const result = measure(command, MOST_SECONDS + 2);
      if (set === wide[0] && name === "newton") newtonMegabytes = result.megabytes;
      const report = result.failure ? undefined : JSON.parse(result.stdout);
      const figures = report && [
        seconds(report.seconds),
        megabytes(result.megabytes),
        report.objective.toFixed(4),
        report.gap?.toExponential(0),
      ];
      rows.push([set.name, name, ...(figures ?? [result.failure])]);
    }
  }
  if (rows.length) printTable("lp-svc, C = 1", ["Set", "Solver", "Fit", "Peak memory", "Objective", "Gap"], rows);
  if (newtonMegabytes) printTarget("newton fits 100 rows of 28,000 features in under 300 MB", newtonMegabytes < 300);
}

async function knowledge() {
  const [centres, grid] = [boardGrid(4), boardGrid(199)];
  const squares = centres.x.map(([a, b], at) => square(centres.y[at], a - 0.25, b - 0.25, 0.5));
  const two = [squares[5], squares[9]];
  const rows = [];
  for (const [name, theirs, data, options] of [
    ["16 points", "89.66%", centres, {}],
    ["16 points, by newton", "", centres, { solver: "newton" }],
    ["16 points, 2 squares as conditions", "98.50%", centres, { knowledge: two, knowledgeSamples: 0 }],
    ["16 points, 2 squares as samples", "", centres, { knowledge: two, knowledgeSamples: 100 }],
    ["no points, 16 squares as samples", "", { x: [], y: [] }, { knowledge: squares, knowledgeSamples: 40 }],
  ]) {
    const accuracies = [];
    for (const gamma of BOARD_GAMMAS) {
      const model = await train(data, { method: "lp-svc", kernel: "rbf", gamma, C: 1e4, ...options });
      accuracies.push(percent(accuracyOn(model, grid)));
    }
    rows.push([name, ...accuracies, theirs]);
  }
  const header = ["From", ...BOARD_GAMMAS.map((gamma) => `gamma ${gamma}`), "Dissertation"];
  printTable("The checkerboard from knowledge: accuracy on a grid of 199 × 199", header, rows);
}

/** Means over ten folds: the test accuracy, and the training rows inside the margin or beyond it. */
async function tenfold({ x, y }, options) {
  let [right, inside] = [0, 0];
  for (let fold = 0; fold < FOLDS; fold++) {
    const [training, test] = [false, true].map((isTest) => {
      const isIn = (_, row) => (row % FOLDS === fold) === isTest;
      return { x: x.filter(isIn), y: y.filter(isIn) };
    });
    const model = await train(training, options);
    right += accuracyOn(model, test) * test.y.length;
    inside += model.decisionFunction(training.x).filter((score, row) => score * training.y[row] < 1 - 1e-6).length;
  }
  return { accuracy: right / y.length, inside: inside / FOLDS };
}

/** Table 4.1. */
async function minimalLinear() {
  const rows = [];
  for (const [name, options, theirs] of [
    ["heart", { method: "lp-svc" }, "109.8 at 85.8%"],
    ["heart", { method: "minimal-svc", countWeight: 10 }, "38.5 at 86.9%"],
    ["ionosphere", { method: "lp-svc" }, "179.9 at 84.2%"],
    ["ionosphere", { method: "minimal-svc", countWeight: 10 }, "34.2 at 88.9%"],
  ]) {
    const { accuracy, inside } = await tenfold(fixture(name), { C: 0.1, ...options });
    rows.push([name, options.method, `${inside.toFixed(1)} at ${percent(accuracy)}`, theirs]);
  }
  printTable("Rows short of the margin, and tenfold accuracy", ["Set", "Method", "Ours", "Dissertation"], rows);
}

async function minimalKernel() {
  const [data, test] = [checkerboard({ rows: 1000 }), checkerboard({ rows: 39_601, seed: 2 })];
  const rows = [];
  for (const method of ["svc", "lp-svc", "minimal-svc"]) {
    const model = await train(data, { method, kernel: "rbf", gamma: 16, C: 100 });
    rows.push([method, model.supportIndices.length, percent(accuracyOn(model, test))]);
  }
  printTable("1,000 points of the checkerboard", ["Method", "Rows kept", "Accuracy"], [...rows, ["Dissertation", 27]]);
}

/** The accuracy on the rows that were given no label, of three ways to use so many labels. */
async function labellingTrial(data, count, seed) {
  const random = randomNumbers(seed + 1);
  const shuffled = data.y.map((_, row) => [random(), row]).sort(([a], [b]) => a - b);
  const [drawn, selected] = [
    shuffled.slice(0, count).map(([, row]) => row),
    await selectForLabelling(data, { count, seed }),
  ];
  const score = async (rows, options) => {
    const partial = keepLabels(data, rows);
    const model = await train(partial, { method: "semi-supervised", C: 1000 / data.y.length, ...options });
    const isHidden = (_, row) => partial.y[row] === null;
    return accuracyOn(model, { x: data.x.filter(isHidden), y: data.y.filter(isHidden) });
  };
  const alone = { unlabelledWeight: 0 };
  return [await score(drawn, alone), await score(selected, alone), await score(selected, {})];
}

async function unlabelledRows() {
  const rows = [];
  for (const [name, share, theirs] of [
    ["heart", 0.05, ["69.0%", "73.3%", "76.0%"]],
    ["ionosphere", 0.1, ["78.3%", "78.5%", "84.2%"]],
  ]) {
    const data = fixture(name);
    const count = Math.round(share * data.y.length);
    const trials = [];
    for (const seed of SEEDS) trials.push(await labellingTrial(data, count, seed));
    const means = theirs.map(
      (figure, way) => `${percent(sum(trials.map((trial) => trial[way])) / trials.length)} (${figure})`,
    );
    rows.push([name, count, ...means]);
  }
  const header = ["Set", "Labels", "Random rows", "Selected rows", "Selected and unlabelled rows"];
  printTable("Few labels: mean accuracy over 10 seeds, and the dissertation's", header, rows);
}

export default async function (workspace) {
  solvers(workspace);
  if (workspace.sets && !workspace.sets.includes("dissertation")) return;
  for (const part of [knowledge, minimalLinear, minimalKernel, unlabelledRows]) await part();
}
