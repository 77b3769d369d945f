// bqo's step rules, memory and speed on MPI ranks, and from those an estimate for larger clusters.
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { train } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import { LAUNCHERS } from "../../test/support/mpi.js";
import { writeDocuments } from "../support/documents.js";
import { WIDEMARGIN, isInstalled, measure } from "../support/processes.js";
import { race } from "../support/race.js";
import { megabytes, printTable, printTarget, seconds, times } from "../support/report.js";

const STEPS = ["exact", "armijo", "average"];
/** As in the paper's experiments. */
const PAPER = { blocks: 16, C: 1, tolerance: 0.01 };
const MOST_ROUNDS = 20_000;
const DOCUMENTS = { rows: 400_000, columns: 200_000, words: 100 };
const WIDE = { rows: 1000, columns: 1_000_000 };
/** The paper's Table 1. Of webspam's 16,609,143 columns, only those in use are sent. */
const PAPER_SETS = {
  webspam: { values: 1_044_393_506, columns: 680_715 },
  url: { values: 221_663_296, columns: 3_231_961 },
};
/** Assumed, not measured: 10 Gbit/s Ethernet. */
const NETWORK = { bytesPerSecond: 1.25e9, latency: 50e-6 };

async function compareSteps(workspace) {
  const rows = [];
  for (const set of workspace.dataSets(["mail", "a9a"], ["sparse-clouds"])) {
    const data = await readDataset(set.train);
    for (const loss of ["squared-hinge", "hinge"]) {
      const options = { method: "linear", solver: "bqo", loss, maxIterations: MOST_ROUNDS, ...PAPER };
      const reports = [];
      for (const step of STEPS) reports.push((await train(data, { ...options, step })).report);
      rows.push({ name: set.name, loss, reports });
    }
  }
  const rounds = ({ iterations, converged }) => `${converged ? "" : "over "}${iterations}`;
  printTable(
    `bqo: rounds to a gap of ${PAPER.tolerance}, with ${PAPER.blocks} blocks`,
    ["", "loss", ...STEPS],
    rows.map(({ name, loss, reports }) => [name, loss, ...reports.map(rounds)]),
  );
  for (const { name, loss, reports } of rows) {
    const [exact, ...others] = reports.map(({ iterations }) => iterations);
    printTarget(`${name}, ${loss}: the exact step needs the fewest rounds`, exact < Math.min(...others));
  }
}

/** A whole job. `peak` is that of its largest rank, in MB, and `fit` leaves out starting and reading. */
function trainOnRanks(workspace, file, { ranks, threads = 1, ...options }) {
  const peaks = workspace.path("peaks.txt");
  rmSync(peaks, { force: true });
  const result = measure([
    ...LAUNCHERS["Open MPI"](ranks),
    ...["/usr/bin/time", "-f", "%M", "-a", "-o", peaks, ...WIDEMARGIN],
    ...["train", file, "-o", workspace.path("cluster.wm"), "--json", "--threads", threads],
    ...["--options", JSON.stringify({ method: "linear", solver: "bqo", ...options })],
  ]);
  if (result.failure) throw new Error(`${ranks} ranks ${result.failure}`);
  const report = JSON.parse(result.stdout);
  const peak = Math.max(...readFileSync(peaks, "utf8").trim().split("\n").map(Number)) / 1024;
  return { ...report, fit: report.seconds, seconds: result.seconds, peak };
}

/** Kept in the data folder if somebody has put it there, since writing it takes longer than fitting it. */
function documentsFile(workspace, shape) {
  const kept = join(workspace.dataDirectory ?? "", "documents.svm");
  if (workspace.dataDirectory && existsSync(kept)) return kept;
  writeDocuments(workspace.path("documents.svm"), shape);
  return workspace.path("documents.svm");
}

function compareMemory(workspace, file, idle) {
  const peaks = [1, 2, 4].map((ranks) => [ranks, trainOnRanks(workspace, file, { ranks, maxIterations: 2 }).peak]);
  const share = (peak) => (peak - idle.peak) / (peaks[0][1] - idle.peak);
  printTable(
    `Peak memory of the largest rank, of which ${megabytes(idle.peak)} are Node and MPI`,
    ["ranks", "peak", "share of one rank's, without Node and MPI"],
    peaks.map(([ranks, peak]) => [ranks, megabytes(peak), share(peak).toFixed(2)]),
  );
  for (const [ranks, peak] of peaks.slice(1))
    printTarget(`each of ${ranks} ranks holds about 1/${ranks} of the rows' memory`, share(peak) * ranks < 1.2);
}

async function compareSpeed(workspace, file) {
  const jobs = ["bqo", "newton"].flatMap((solver) => [1, 2].map((ranks) => ({ solver, ranks })));
  const contenders = jobs.map((job, at) => [at, () => trainOnRanks(workspace, file, job)]);
  const results = Object.values(await race(Object.fromEntries(contenders), workspace.runs));
  const speedUp = (at) => results[at - (at % 2)].seconds / results[at].seconds;
  printTable(
    `Whole jobs on ${megabytes(statSync(file).size / 1e6)} of generated documents, with one thread a rank`,
    ["solver", "ranks", "job", "fit", "iterations", "objective", "speed-up"],
    results.map((result, at) => [
      ...Object.values(jobs[at]),
      seconds(result.seconds),
      seconds(result.fit),
      result.iterations,
      result.objective.toFixed(0),
      times(speedUp(at)),
    ]),
  );
  for (const at of [1, 3]) printTarget(`${jobs[at].solver}: two ranks are 1.5× faster than one`, speedUp(at) >= 1.5);
  return results[1];
}

/** What a round costs for each column, on rows that have no column in common. Averaging keeps the fit from ending. */
function secondsPerColumn(workspace) {
  const [file, width] = [workspace.path("wide.svm"), WIDE.columns / WIDE.rows];
  const entries = (row) => Array.from({ length: width }, (_, at) => `${row * width + at + 1}:1`).join(" ");
  writeFileSync(file, Array.from({ length: WIDE.rows }, (_, row) => `${row % 2} ${entries(row)}\n`).join(""));
  const [short, long] = [2, 32].map((maxIterations) =>
    trainOnRanks(workspace, file, { ranks: 2, step: "average", tolerance: 1e-15, maxIterations }),
  );
  return (long.fit - short.fit) / (long.iterations - short.iterations) / WIDE.columns;
}

function estimate(costs) {
  const nanoseconds = Object.entries(costs).map(([name, cost]) => `${name} ${(cost * 1e9).toPrecision(2)} ns`);
  const rows = Object.entries(PAPER_SETS).flatMap(([name, { values, columns }]) =>
    [16, 64, 256].map((ranks) => {
      const bytes = 8 * (columns + 6 + ranks);
      const compute = (costs.value * values) / ranks + costs.column * columns;
      const network = 2 * Math.log2(ranks) * NETWORK.latency + (2 * (1 - 1 / ranks) * bytes) / NETWORK.bytesPerSecond;
      const read = (costs.read * values) / ranks;
      return [
        name,
        ranks,
        megabytes(bytes / 1e6),
        ...[read, compute, network, read + 100 * (compute + network)].map(seconds),
      ];
    }),
  );
  printTable(
    `An estimate, not a measurement, from: ${nanoseconds.join(", ")}`,
    ["", "machines", "message", "reading", "a round's compute", "a round's network", "reading and 100 rounds"],
    rows,
  );
}

async function measureRanks(workspace) {
  if (!["mpirun.openmpi", "/usr/bin/time"].every(isInstalled))
    return console.log("\nOpen MPI or GNU time is not installed");
  const shape = { ...DOCUMENTS, rows: workspace.dataDirectory ? DOCUMENTS.rows : DOCUMENTS.rows / 4 };
  const file = documentsFile(workspace, shape);
  writeFileSync(workspace.path("tiny.svm"), "1 1:1\n-1 1:-1\n");
  const idle = trainOnRanks(workspace, workspace.path("tiny.svm"), { ranks: 2 });
  compareMemory(workspace, file, idle);
  const pair = await compareSpeed(workspace, file);
  const valuesPerRank = (shape.rows * shape.words) / 2;
  const column = secondsPerColumn(workspace);
  estimate({
    read: (pair.seconds - pair.fit - idle.seconds) / valuesPerRank,
    value: (pair.fit / pair.iterations - column * shape.columns) / valuesPerRank,
    column,
  });
}

export default async function (workspace) {
  await compareSteps(workspace);
  await measureRanks(workspace);
}
