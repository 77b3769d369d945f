// rank: its solvers on queries and on two classes, its growth with distinct grades, and LIBLINEAR on pair differences.
import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { evaluate, train } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import {
  differenceObjective,
  gradedPairs,
  gradedRows,
  toDifferenceFile,
  toRankingFile,
} from "../../test/support/pairs.js";
import { WIDEMARGIN, isInstalled, measure } from "../support/processes.js";
import { race } from "../support/race.js";
import { megabytes, percent, printTable, printTarget, seconds, times } from "../support/report.js";

const COLUMNS = 20;
const PAIRS_PER_WRITE = 10_000;
const FITS = [
  { solver: "tron" },
  { solver: "prsvm" },
  { solver: "prsvm-plus" },
  { solver: "sgd" },
  { solver: "sgd", sample: "query" },
  { solver: "tron", loss: "huber" },
  { solver: "prsvm", loss: "logistic" },
  { solver: "oca", loss: "hinge" },
  { solver: "tron", kernel: "rbf" },
  { solver: "tron", kernel: "rbf", cacheMB: 0 },
  { solver: "oca", loss: "hinge", kernel: "rbf" },
  { solver: "tron", C: 1 },
  { solver: "tron", kernel: "rbf", C: 1 },
];
const AUC_FITS = {
  a9a: [
    { solver: "tron" },
    { solver: "prsvm-plus" },
    { solver: "prsvm" },
    { solver: "oca", loss: "hinge" },
    { solver: "tron", C: 1 },
  ],
  mail: [{ solver: "tron" }, { solver: "prsvm-plus" }, { solver: "tron", C: 1 }],
};

async function* querySets(workspace) {
  for (const set of workspace.dataSets(["mq2008"], []))
    yield [set.name, await readDataset(set.train), await readDataset(set.test)];
  if (workspace.dataDirectory) return;
  const all = Object.entries(gradedRows({ rows: 3000, columns: COLUMNS, groups: 100, grades: 3 }));
  const part = (...range) => Object.fromEntries(all.map(([name, list]) => [name, list.slice(...range)]));
  yield ["generated queries", part(0, 2000), part(2000)];
}

/** Prints a row for each fit. `columns` gives, by heading, a text from the test set's figures. */
async function compareFits(workspace, [name, data, test], C, fits, columns) {
  const contenders = fits.map((options) => [
    JSON.stringify(options).replace(/[{}"]/g, "").replace(/[:,]/g, "$& "),
    async () => {
      const model = await train(data, { method: "rank", C, ...options });
      return { ...model.report, ...(await evaluate(model, test)) };
    },
  ]);
  const rows = Object.entries(await race(Object.fromEntries(contenders), workspace.runs)).map(([label, result]) => [
    label,
    seconds(result.seconds),
    `${result.iterations}${result.converged ? "" : ", not converged"}`,
    result.objective.toPrecision(5),
    ...Object.values(columns).map((textOf) => textOf(result)),
  ]);
  const header = ["", "fit", "iterations", "objective", ...Object.keys(columns)];
  printTable(`${name}: rank, with C ${C} unless given`, header, rows);
}

async function compareSolvers(workspace) {
  for await (const set of querySets(workspace)) {
    await compareFits(workspace, set, 0.01, FITS, {
      "NDCG@10": ({ ndcg }) => ndcg[10].toFixed(4),
      "LETOR's": ({ letorNdcg }) => letorNdcg[10].toFixed(4),
      MAP: ({ map }) => map.toFixed(4),
      "pairwise accuracy": ({ pairwiseAccuracy }) => percent(pairwiseAccuracy),
    });
  }
  for (const { name, ...files } of workspace.dataSets(Object.keys(AUC_FITS), [])) {
    const set = [name, await readDataset(files.train), await readDataset(files.test)];
    await compareFits(workspace, set, 0.001, AUC_FITS[name], { AUC: ({ auc }) => auc.toFixed(4) });
  }
}

function trainByCommand(workspace, file, ...flags) {
  const result = measure([
    ...WIDEMARGIN,
    "train",
    file,
    "-o",
    workspace.path("rank.wm"),
    "--method",
    "rank",
    "--json",
    ...flags,
  ]);
  return result.failure ? result : { ...JSON.parse(result.stdout), ...result };
}

async function measureGrowth(workspace) {
  const sizes = [20_000, 200_000, ...(workspace.dataDirectory ? [2_000_000] : [])];
  const fitOf = (rows) => {
    const { x, y } = gradedRows({ rows, columns: COLUMNS });
    if (rows === 200_000) writeFileSync(workspace.path("distinct.svm"), toRankingFile({ x, y }));
    // Collecting garbage among millions of arrays would count as the fit's time.
    const values = new Float64Array(rows * COLUMNS);
    x.forEach((row, at) => values.set(row, at * COLUMNS));
    const data = { x: { rows, columns: COLUMNS, values }, y };
    return async () => (await train(data, { method: "rank", solver: "tron" })).report;
  };
  // One size at a time: a small fit is slow straight after a large one, which would flatter the growth.
  const results = [];
  for (const rows of sizes) results.push((await race({ fit: fitOf(rows) }, workspace.runs)).fit);
  const each = results.map((report) => report.seconds / report.iterations);
  const growth = each.map((time, at) => time / each[at - 1]);
  printTable(
    `tron on one group with all grades distinct, ${COLUMNS} features`,
    ["rows", "fit", "iterations", "an iteration", "growth"],
    results.map((report, at) => [
      sizes[at],
      seconds(report.seconds),
      report.iterations,
      seconds(each[at]),
      times(growth[at]),
    ]),
  );
  for (let at = 1; at < sizes.length; at++)
    printTarget(`${sizes[at]} rows cost at most 15× the time per iteration of ${sizes[at - 1]}`, growth[at] <= 15);
  const whole = trainByCommand(workspace, workspace.path("distinct.svm"));
  const found = whole.failure ?? `${megabytes(whole.megabytes)}, ${seconds(whole.seconds)}`;
  printTarget(`the command trains 200,000 rows in under 500 MB: ${found}`, whole.converged && whole.megabytes < 500);
}

async function compareWithDifferences(workspace) {
  if (!isInstalled("liblinear-train")) return console.log("\nliblinear-train is not installed");
  const data = gradedRows({ rows: 5100, columns: COLUMNS, groups: 10, grades: 5 });
  const pairs = gradedPairs(data);
  const [rows, differences, model] = ["rows.svm", "differences.svm", "differences.model"].map((name) =>
    workspace.path(name),
  );
  writeFileSync(rows, toRankingFile(data));
  for (let first = 0; first < pairs.length; first += PAIRS_PER_WRITE)
    appendFileSync(differences, toDifferenceFile(data.x, pairs.slice(first, first + PAIRS_PER_WRITE)));

  const ours = ["tron", "prsvm-plus", "prsvm"].map((solver) => [
    solver,
    () => trainByCommand(workspace, rows, "--solver", solver),
  ]);
  const peer = "liblinear-train -s 2";
  const liblinear = () => {
    const result = measure([...peer.split(" "), "-q", differences, model], workspace.timeout);
    const options = { loss: "squared-hinge", C: 1 };
    return result.failure
      ? result
      : { ...result, objective: differenceObjective(readFileSync(model, "utf8"), data.x, pairs, options) };
  };
  const results = await race({ ...Object.fromEntries(ours), [peer]: liblinear }, workspace.runs);
  rmSync(differences);
  const speedUp = (name) => results[peer].seconds / results[name].seconds;
  printTable(
    `${pairs.length} pairs of ${data.y.length} rows, ${COLUMNS} features: whole processes`,
    ["", "train", "memory", "objective", "speed-up"],
    Object.entries(results).map(([name, result]) =>
      result.failure
        ? [name, result.failure]
        : [
            name,
            seconds(result.seconds),
            megabytes(result.megabytes),
            result.objective.toFixed(1),
            times(speedUp(name)),
          ],
    ),
  );
  printTarget(
    "tron or prsvm-plus is 10× faster than LIBLINEAR",
    Math.max(speedUp("tron"), speedUp("prsvm-plus")) >= 10,
  );
}

export default async function (workspace) {
  await compareSolvers(workspace);
  if (workspace.sets?.includes("distinct") ?? true) await measureGrowth(workspace);
  if (workspace.sets?.includes("differences") ?? true) await compareWithDifferences(workspace);
}
