// What every fit rests on: kernel blocks beside the bare matrix product, reading text, and the command's start.
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readDataset } from "../../dist/node.js";
import { clouds } from "../../test/support/data.js";
import { importInternals } from "../support/internals.js";
import { WIDEMARGIN, measure } from "../support/processes.js";
import { race, timed } from "../support/race.js";
import { printTable, printTarget, seconds, times } from "../support/report.js";

const SOURCES = ["test/support/gram.js", "bindings/threaded-engine", "bindings/driver"];
const [ROWS, COLUMNS, MEMBERS] = [4096, 784, 240];
/** As in a fit, blocks follow each other, so a worker is woken once for many. */
const BLOCKS = 8;
/** These take a fraction of a second, so they get more runs than the others. */
const RUNS_OF_EACH = 7;
const HEART = fileURLToPath(new URL("../../test/fixtures/data/heart.svm", import.meta.url));

async function blocks(workspace) {
  const { gramOf, ThreadedEngine, drive } = await importInternals(workspace, SOURCES);
  const { x } = clouds({ rows: ROWS, columns: COLUMNS });
  const engines = [];
  const block = (rows, kernel, threads) => {
    const engine = new ThreadedEngine(threads);
    engines.push(engine);
    engine.hire();
    const { memory, view } = gramOf(rows, kernel, { precision: "f32", engine });
    const all = view();
    const members = memory.i32(Array.from({ length: MEMBERS }, (_, i) => i));
    const out = memory.f32(ROWS * MEMBERS);
    const { panel, points } = all.bench;
    engine.finish(panel.pack(members, MEMBERS));
    const jobs = Array.from({ length: BLOCKS }, () => [panel.store({ points, list: all.points }, out)]);
    return timed(() => drive(engine, jobs.values()));
  };
  const rbf = { kind: "rbf", gamma: 0.001 };
  const onGrid = x.map((row) => row.map((value) => Math.round(64 * value) / 64));
  const results = await race(
    {
      "bare matrix product": block(x, { kind: "linear" }, 1),
      "RBF block": block(x, rbf, 1),
      "RBF block, two threads": block(x, rbf, 2),
      "RBF block, values on a grid": block(onGrid, rbf, 1),
    },
    RUNS_OF_EACH * workspace.runs,
  );
  for (const engine of engines) engine.close();
  const rates = Object.values(results).map((result) => (2 * BLOCKS * ROWS * COLUMNS * MEMBERS) / result.seconds / 1e9);
  const rows = Object.keys(results).map((name, at) => [name, rates[at].toFixed(1), times(rates[at] / rates[0])]);
  printTable(`Blocks of ${COLUMNS} dense features in f32`, ["", "GFLOP/s", "of the bare product"], rows);
  printTarget("a block runs at 85% of the bare product", rates[1] >= 0.85 * rates[0]);
  printTarget(`two threads are 1.8× faster than one: ${times(rates[2] / rates[1])}`, rates[2] >= 1.8 * rates[1]);
}

async function reading(workspace) {
  const rows = [];
  for (const { name, train } of workspace.dataSets(["mail", "fashion-all"], ["dense-clouds"])) {
    const on = (threads) => timed(() => readDataset(train, { threads }));
    const results = await race({ one: on(1), two: on(2) }, RUNS_OF_EACH);
    const rates = Object.values(results).map(
      (result) => `${Math.round(statSync(train).size / result.seconds / 1e6)} MB/s`,
    );
    rows.push([name, ...rates]);
  }
  printTable("readDataset, from the file to the arrays", ["set", "one thread", "two threads"], rows);
}

async function startUp(workspace) {
  const results = await race(
    {
      "node -e 0": () => measure([process.execPath, "-e", 0]),
      "widemargin --version": () => measure([...WIDEMARGIN, "--version"]),
      "widemargin train heart.svm": () => measure([...WIDEMARGIN, "train", HEART, "-o", workspace.path("heart.wm")]),
    },
    RUNS_OF_EACH * workspace.runs,
  );
  const all = Object.values(results).map((result) => result.seconds);
  const rows = Object.keys(results).map((name, at) => [name, seconds(all[at]), times(all[at] / all[0])]);
  printTable("Start-up", ["", "whole process", "of Node's"], rows);
  printTarget("--version within 1.5× of Node's start", all[1] <= 1.5 * all[0]);
  printTarget("training on heart within 2.5× of it", all[2] <= 2.5 * all[0]);
}

export default async function engine(workspace) {
  await blocks(workspace);
  await reading(workspace);
  await startUp(workspace);
}
