// Linear machines: against liblinear-train, growth with the rows, and the cutting planes' line searches.
import { readFileSync, writeFileSync } from "node:fs";
import { readDataset } from "../../dist/node.js";
import { LIBLINEAR_TYPES, liblinearObjective } from "../../test/support/liblinear.js";
import { WIDEMARGIN, isInstalled, measure } from "../support/processes.js";
import { race } from "../support/race.js";
import { megabytes, printTable, printTarget, seconds, times } from "../support/report.js";

/** Per set: liblinear-train's types, and how many times faster the whole process should be. */
const SETS = {
  fashion: { types: [2, 1, 0], target: 8 },
  mail: { types: [2, 1, 0, 3], target: 1.5 },
  a9a: { types: [2, 1, 0, 3], target: 1.5, copies: 10 },
  "dense-clouds": { types: [2, 0] },
  "sparse-clouds": { types: [1, 3], copies: 10 },
};
const ITERATION_LADDER = [3, 4, 5, 6, 8, 11, 15, 20, 30, 50, 100, 300, 1000];

function fit(workspace, path, options) {
  const flags = ["-o", workspace.path("linear.wm"), "--json", "--options", JSON.stringify(options)];
  const { stdout, failure, ...figures } = measure([...WIDEMARGIN, "train", path, ...flags]);
  if (failure) throw new Error(`widemargin ${failure}`);
  const report = JSON.parse(stdout);
  return { ...report, ...figures, fitSeconds: report.seconds };
}

function repeated(workspace, { name, train }, copies) {
  const path = workspace.path(`${name}-${copies}.svm`);
  writeFileSync(path, readFileSync(train, "utf8").repeat(copies));
  return path;
}

async function againstLiblinear(workspace, set, rows, targets) {
  const { types, target, copies = 1 } = SETS[set.name];
  const [title, path] =
    copies > 1 ? [`${set.name} × ${copies}`, repeated(workspace, set, copies)] : [set.name, set.train];
  const data = await readDataset(path);
  const modelPath = workspace.path("liblinear.model");
  const liblinear = (...flags) =>
    measure(["liblinear-train", "-q", "-B", 1, ...flags, path, modelPath], workspace.timeout);
  // A tolerance that is met at once leaves the time to read the data and write the model.
  const { overhead } = await race({ overhead: () => liblinear("-s", 2, "-e", 1e9) }, workspace.runs);
  const tried = new Map();
  const objectiveOf = (options) => {
    const key = JSON.stringify(options);
    if (!tried.has(key)) tried.set(key, fit(workspace, path, options).objective);
    return tried.get(key);
  };

  for (const type of types) {
    const { options } = LIBLINEAR_TYPES[type];
    const { theirs, usual } = await race(
      { theirs: () => liblinear("-s", type), usual: () => fit(workspace, path, options) },
      workspace.runs,
    );
    if (theirs.failure) {
      rows.push([title, type, theirs.failure]);
      continue;
    }
    const objective = liblinearObjective(type, modelPath, data);
    const ladder = ITERATION_LADDER.map((maxIterations) => ({ ...options, tolerance: 1e-9, maxIterations }));
    const enough = ladder.find((limited) => objectiveOf(limited) <= objective) ?? ladder.at(-1);
    const { equal } = await race({ equal: () => fit(workspace, path, enough) }, workspace.runs);
    const ratio = theirs.seconds / equal.seconds;
    const cells = (ours) => [seconds(ours.seconds), times(theirs.seconds / ours.seconds)];
    const fits = [theirs.seconds - overhead.seconds, equal.fitSeconds].map(seconds).join(" / ");
    rows.push([
      title,
      type,
      seconds(theirs.seconds),
      objective.toPrecision(7),
      usual.solver,
      ...cells(usual),
      usual.objective.toPrecision(7),
      ...cells(equal),
      fits,
    ]);
    if (target)
      targets.push([
        `${title}, -s ${type}: ${target}× at an objective no worse`,
        ratio >= target && equal.objective <= objective,
      ]);
  }
}

async function growth(workspace, set, targets) {
  const options = { method: "linear", solver: "dual-cd", loss: "logistic", tolerance: 1e-12, maxIterations: 5 };
  const large = repeated(workspace, set, 10);
  const { one, ten } = await race(
    { one: () => fit(workspace, set.train, options), ten: () => fit(workspace, large, options) },
    workspace.runs,
  );
  const perPass = ({ fitSeconds, iterations }) => fitSeconds / iterations;
  const rows = Object.entries({ 1: one, 10: ten }).map(([copies, run]) => [
    copies,
    seconds(perPass(run)),
    megabytes(run.megabytes),
  ]);
  printTable(`Growth with the rows of ${set.name}`, ["copies", "fit time per pass", "peak memory"], rows);
  targets.push(["ten times the rows take at most twelve times as long a pass", perPass(ten) <= 12 * perPass(one)]);
  if (one.megabytes) targets.push(["and at most twelve times the memory", ten.megabytes <= 12 * one.megabytes]);
}

function hugeIndex(workspace, targets) {
  const path = workspace.path("huge-index.svm");
  writeFileSync(path, "1 1:1 2000000000:1\n-1 2:1\n");
  const run = fit(workspace, path, { method: "linear" });
  if (run.megabytes)
    targets.push([`index 2,000,000,000 trains in under 200 MB: ${megabytes(run.megabytes)}`, run.megabytes < 200]);
}

async function lineSearches(workspace, { name, train }) {
  const contenders = ["cpa", "oca", "oca-3point"].map((solver) => [
    solver,
    () => fit(workspace, train, { method: "linear", loss: "hinge", C: 0.1, solver }),
  ]);
  const results = await race(Object.fromEntries(contenders), workspace.runs);
  const rows = Object.entries(results).map(([solver, { iterations, fitSeconds }]) => [
    solver,
    iterations,
    seconds(fitSeconds),
    times(fitSeconds / results.oca.fitSeconds),
  ]);
  printTable(`Cutting planes on ${name}, hinge loss, C = 0.1`, ["solver", "planes", "fit", "of oca's time"], rows);
}

export default async function linear(workspace) {
  const [rows, targets] = [[], []];
  const hasPeer = (workspace.peers?.includes("liblinear") ?? true) && isInstalled("liblinear-train");
  for (const set of workspace.dataSets(["fashion", "mail", "a9a"], ["dense-clouds", "sparse-clouds"])) {
    if (hasPeer) await againstLiblinear(workspace, set, rows, targets);
    if (!SETS[set.name].copies) continue;
    await growth(workspace, set, targets);
    await lineSearches(workspace, set);
  }
  hugeIndex(workspace, targets);
  const header = [
    "set",
    "-s",
    "LIBLINEAR",
    "objective",
    "solver",
    "default",
    "faster",
    "objective",
    "equal",
    "faster",
    "fit alone",
  ];
  if (hasPeer) printTable("Whole processes: at the default tolerance, and stopped at an equal objective", header, rows);
  else console.log("\nliblinear-train: skipped");
  for (const target of targets) printTarget(...target);
}
