// The gradient search beside a fine grid, and the experiments of Keerthi, Sindhwani and Chapelle.
import { readFileSync, writeFileSync } from "node:fs";
import { evaluate, tune } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import { percent, printTable, printTarget, seconds } from "../support/report.js";

const GRID_SIDE = 15;
const MOST_TRIALS = 20;
const ALLOWED_EXCESS = 0.005;
const GENERATED_ROWS = 500;

/** The first rows of a set, and its test rows. */
async function load(workspace, set, rows = Infinity) {
  const lines = readFileSync(set.train, "utf8").trimEnd().split("\n");
  const kept = lines.slice(0, workspace.dataDirectory ? rows : GENERATED_ROWS);
  const path = workspace.path("head.svm");
  writeFileSync(path, kept.join("\n"));
  const name = `${set.name}, ${kept.length.toLocaleString("en")} rows`;
  return { name, train: await readDataset(path), test: await readDataset(set.test) };
}

/** On one thread and by processor time, as the paper's are. */
async function search({ train, test }, options, settings) {
  const before = process.cpuUsage();
  const result = await tune(train, options, { ...settings, threads: 1 });
  const { user, system } = process.cpuUsage(before);
  const cost = [result.trials.length, seconds((user + system) / 1e6)];
  return { ...result, cost, test: await evaluate(result.model, test) };
}

const errorOf = ({ test }) => 1 - test.accuracy;

/** The other strategies count as peers, since the grid takes minutes. */
async function againstGrid(data, peers = ["pattern", "grid"]) {
  const gradient = await search(data, {}, { strategy: "gradient" });
  const space = Object.fromEntries(
    Object.entries(gradient.space).map(([name, own]) => [name, "min" in own ? { ...own, count: GRID_SIDE } : own]),
  );
  const results = { gradient };
  for (const strategy of ["pattern", "grid"])
    if (peers.includes(strategy)) results[strategy] = await search(data, {}, { strategy, space });
  printTable(
    `C and gamma on ${data.name}`,
    ["Strategy", "Trials", "Time", "C", "gamma", "Held-out error", "Test error"],
    Object.values(results).map((own) => [
      own.strategy,
      ...own.cost,
      own.options.C,
      own.options.gamma,
      percent(1 - own.best.score),
      percent(errorOf(own)),
    ]),
  );
  const { grid } = results;
  if (!grid) return;
  printTarget(
    `within 0.5 points of the grid's test error, in at most ${MOST_TRIALS} trials`,
    errorOf(gradient) <= errorOf(grid) + ALLOWED_EXCESS && gradient.trials.length <= MOST_TRIALS,
  );
}

/** A row for each of the variants, which are `[name, options, settings]`. */
async function compare(title, data, variants, figures) {
  const rows = [];
  for (const [name, options, settings] of variants) {
    const result = await search(data, options, { strategy: "gradient", ...settings });
    rows.push([name, ...result.cost, ...Object.values(figures).map((figure) => figure(result))]);
  }
  printTable(`${title} on ${data.name}`, ["", "Trials", "Time", ...Object.keys(figures)], rows);
}

const ERRORS = {
  "Held-out error": ({ best }) => percent(1 - best.score),
  "Test error": (result) => percent(errorOf(result)),
};

function featureGammas(data) {
  const variants = [
    ["one gamma", {}, {}],
    ["one for each feature", {}, { also: ["featureGammas"] }],
  ];
  return compare("A gamma for each feature", data, variants, ERRORS);
}

async function imbalance(data) {
  const variants = (metric, extras) => extras.map((also) => [also.join(", ") || "nothing more", {}, { metric, also }]);
  await compare("The F-measure", data, variants("f1", [[], ["threshold"], ["classWeights", "threshold"]]), {
    "Test F1": ({ test }) => percent(test.perClass[1].f1),
  });
  const extras = [[], ["threshold"], ["classWeights", "threshold"], ["classWeights", "margins"]];
  await compare("The weighted error", data, variants("balancedAccuracy", extras), {
    "Test balanced error": ({ test }) => percent(1 - test.balancedAccuracy),
  });
}

function smoothings(data) {
  const variants = [
    ["direct", {}, {}],
    ["direct, with a threshold", {}, { also: ["threshold"] }],
    ["fitted", {}, { sigmoid: "fitted" }],
    ["log-likelihood", { probability: true }, { metric: "logLoss" }],
    ["AUC", {}, { metric: "auc" }],
  ];
  return compare("Ways to smooth", data, variants, {
    "Test error": ERRORS["Test error"],
    "Test AUC": ({ test }) => test.auc.toFixed(4),
  });
}

function losses(data, methods, figures) {
  const variants = methods.flatMap((options) =>
    ["gradient", "pattern"].map((strategy) => [`${options.method}, ${strategy}`, options, { strategy }]),
  );
  return compare("Other losses", data, variants, figures);
}

export default async function (workspace) {
  const each = async (names, generated, rows, experiment) => {
    for (const set of workspace.dataSets(names, generated)) await experiment(await load(workspace, set, rows));
  };
  const classifiers = [{ method: "l2-svc" }, { method: "proximal", kernel: "rbf", reduced: 0.2 }];
  const squaredError = { "Test MSE": ({ test }) => test.mse.toPrecision(4) };
  await each(["spambase", "dna", "a9a"], ["dense-clouds"], 8000, (data) => againstGrid(data, workspace.peers));
  await each(["dna", "spambase"], ["dense-clouds"], 8000, featureGammas);
  await each(["a9a"], [], 2000, imbalance);
  await each(["spambase"], [], 8000, smoothings);
  await each(["dna"], [], 600, (data) => losses(data, classifiers, ERRORS));
  await each(["diamonds"], [], 1000, (data) => losses(data, [{ method: "svr" }], squaredError));
}
