// Calibrated probabilities beside `svm-train -b 1`.
import { readFileSync } from "node:fs";
import { readDataset } from "../../dist/node.js";
import { WIDEMARGIN, isInstalled, measure } from "../support/processes.js";
import { printTable, printTarget, seconds, times } from "../support/report.js";

const SETS = {
  spambase: { C: 10, gamma: 1 },
  dna: { C: 8, gamma: 0.015625 },
  satimage: { C: 8, gamma: 1 },
  shuttle: { C: 100, gamma: 1 },
  letter: { C: 16, gamma: 4 },
  "dense-clouds": { C: 1, gamma: 0.005 },
};
const ALLOWED_EXCESS = 1.03;

function libsvmLogLoss(output, labels) {
  const [header, ...lines] = readFileSync(output, "utf8").trim().split("\n");
  const classes = header.split(" ").map(Number);
  const losses = lines.map((line, row) => -Math.log(line.split(" ")[classes.indexOf(labels[row])]));
  return losses.reduce((sum, loss) => sum + loss) / losses.length;
}

export default async function (workspace) {
  if (!isInstalled("svm-train")) return console.log("\nprobability: skipped, svm-train is not installed");
  const [model, theirModel, output] = ["ours.wm", "theirs.model", "theirs.out"].map((name) => workspace.path(name));
  const rows = [];
  let isLevel = true;
  for (const { name, train, test } of workspace.dataSets(Object.keys(SETS).slice(0, -1), ["dense-clouds"])) {
    const { C, gamma } = SETS[name];
    const ours = measure([...WIDEMARGIN, "train", train, "-o", model, "-C", C, "--gamma", gamma, "--probability"]);
    const { logLoss } = JSON.parse(measure([...WIDEMARGIN, "evaluate", model, test, "--json"]).stdout);
    const flags = ["-q", "-b", 1, "-m", 1000, "-c", C, "-g", gamma];
    const theirs = measure(["svm-train", ...flags, train, theirModel], workspace.timeout);
    if (theirs.failure) {
      rows.push([name, logLoss.toFixed(4), theirs.failure, seconds(ours.seconds)]);
      continue;
    }
    measure(["svm-predict", "-q", "-b", 1, test, theirModel, output]);
    const theirLoss = libsvmLogLoss(output, (await readDataset(test)).y);
    isLevel &&= logLoss <= ALLOWED_EXCESS * theirLoss;
    const timings = [seconds(ours.seconds), seconds(theirs.seconds), times(theirs.seconds / ours.seconds)];
    rows.push([name, logLoss.toFixed(4), theirLoss.toFixed(4), ...timings]);
  }
  const header = ["Set", "Test log loss", "LIBSVM's", "Training", "LIBSVM's", "Speed-up"];
  printTable("Probabilities (one run each)", header, rows);
  printTarget("a log loss within 3% of LIBSVM's, or better", isLevel);
}
