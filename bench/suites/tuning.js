// A grid against scikit-learn's on the same folds, and the search that needs no settings.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { crossValidate, evaluate, train, tune } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import { findScikitLearn, isInstalled, measure } from "../support/processes.js";
import { race } from "../support/race.js";
import { percent, printTable, printTarget, seconds, times } from "../support/report.js";

const PEER = fileURLToPath(new URL("../peers/grid-search.py", import.meta.url));
const GRIDS = {
  satimage: { C: [0.25, 1, 4, 16, 64], gamma: [0.0625, 0.25, 1, 4, 16] },
  "dense-clouds": { C: [1, 4], gamma: [0.004] },
};
/** Two solvers that stop at the same tolerance still put a few rows on different sides. */
const SAME_SCORE = 0.001;

async function grid(workspace, set) {
  const data = await readDataset(set.train);
  const space = GRIDS[set.name];
  const { foldOfRow: folds } = await crossValidate(data, { maxIterations: 1 });
  const contenders = {
    async widemargin() {
      const result = await tune(data, {}, { space, folds, threads: 2 });
      return { seconds: result.seconds, scores: result.trials.map(({ score }) => score) };
    },
  };
  const python = workspace.dataDirectory && (workspace.peers?.includes("scikit-learn") ?? true) && findScikitLearn();
  if (python) {
    writeFileSync(workspace.path("grid.json"), JSON.stringify({ space, folds }));
    contenders["scikit-learn"] = () => {
      const { stdout, failure } = measure([python, PEER, set.train, workspace.path("grid.json")], workspace.timeout);
      return failure ? { failure } : JSON.parse(stdout);
    };
  }
  const results = await race(contenders, workspace.runs);
  printTable(
    `A grid on ${set.name}, ${JSON.stringify(space)}, with five folds, two threads and the refit`,
    ["library", "time", "best accuracy"],
    Object.entries(results).map(([name, own]) => [
      name,
      own.failure ?? seconds(own.seconds),
      percent(Math.max(...(own.scores ?? []))),
    ]),
  );
  const { widemargin: ours, "scikit-learn": theirs } = results;
  if (!theirs?.scores) return;
  const difference = Math.max(...ours.scores.map((score, at) => Math.abs(score - theirs.scores[at])));
  printTarget(
    `10× faster than GridSearchCV: ${times(theirs.seconds / ours.seconds)}`,
    theirs.seconds >= 10 * ours.seconds,
  );
  printTarget(`the same scores: they differ by ${percent(difference)} at most`, difference <= SAME_SCORE);
}

/** One fit by LIBSVM, told the options that the search found. */
function oneLibsvmFit(workspace, set, { C, gamma, scale }) {
  if (scale || !isInstalled("svm-train") || workspace.peers?.includes("libsvm") === false) return "";
  const flags = ["-q", "-m", 1000, "-c", C, "-g", gamma];
  const run = measure(["svm-train", ...flags, set.train, workspace.path("theirs.model")], workspace.timeout);
  return run.failure ?? seconds(run.seconds);
}

async function withoutSettings(workspace, set) {
  const [data, test] = [await readDataset(set.train), await readDataset(set.test)];
  const result = await tune(data);
  const accuracy = async (model) => percent((await evaluate(model, test)).accuracy);
  const found = Object.entries(result.options).map((entry) => entry.join(" "));
  return [
    set.name,
    result.trials.length,
    seconds(result.seconds),
    oneLibsvmFit(workspace, set, result.options),
    found.join(", "),
    await accuracy(result.model),
    await accuracy(await train(data)),
  ];
}

export default async function tuning(workspace) {
  for (const set of workspace.dataSets(["satimage"], ["dense-clouds"])) await grid(workspace, set);
  const rows = [];
  for (const set of workspace.dataSets(["satimage", "dna", "spambase", "letter", "shuttle", "a9a"], ["sparse-clouds"]))
    rows.push(await withoutSettings(workspace, set));
  const header = ["Set", "Trials", "Time", "One svm-train", "Options", "Test accuracy", "Untuned"];
  printTable("tune(data), with no settings (one run each)", header, rows);
}
