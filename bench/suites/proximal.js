// The proximal machine and the finite Newton method: their speed and memory, and the experiments of Fung's dissertation.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { evaluate, train } from "widemargin";
import { readDataset } from "widemargin/node";
import { clouds, fixture, toLibsvm } from "../../test/support/data.js";
import { WIDEMARGIN, findScikitLearn, measure } from "../support/processes.js";
import { race } from "../support/race.js";
import { megabytes, percent, printTable, printTarget, seconds } from "../support/report.js";

const RIDGE = fileURLToPath(new URL("../peers/ridge.py", import.meta.url));
const BLOCK = { rows: 100_000, columns: 10, spread: 1.4 };
const FOLDS = 10;

/** In whole numbers, which keep the text short. */
const asText = ({ x, y }) => toLibsvm({ x: x.map((row) => row.map((value) => Math.round(30 * value))), y });

async function twoMillionRows(workspace) {
  const [rows, columns] = [2_000_000, BLOCK.columns];
  const block = clouds(BLOCK);
  const x = { rows, columns, values: new Float64Array(rows * columns) };
  const y = Int32Array.from({ length: rows }, (_, row) => block.y[row % BLOCK.rows]);
  for (let row = 0; row < rows; row++) x.values.set(block.x[row % BLOCK.rows], row * columns);
  const ours = (options) => async () => {
    const start = performance.now();
    const model = await train({ x, y }, options);
    return { fit: (performance.now() - start) / 1000, accuracy: (await evaluate(model, block)).accuracy };
  };
  const contenders = {
    proximal: ours({ method: "proximal" }),
    "without leaveOneOut": ours({ method: "proximal", leaveOneOut: false }),
    "linear by lagrangian": ours({ method: "linear", solver: "lagrangian" }),
  };
  const python = findScikitLearn();
  if (python) {
    const files = [workspace.path("values"), workspace.path("labels")];
    [x.values, y].forEach((values, i) => writeFileSync(files[i], values));
    contenders.RidgeClassifier = () => {
      const { failure, stdout } = measure([python, RIDGE, ...files], workspace.timeout);
      return failure ? { failure } : JSON.parse(stdout);
    };
  }
  const results = await race(contenders, workspace.runs);
  const lines = Object.entries(results).map(([name, own]) => [
    name,
    own.failure ?? seconds(own.fit),
    percent(own.accuracy),
  ]);
  printTable("2,000,000 rows of 10 features in memory", ["Fit", "Time", "Training accuracy"], lines);
  if (python) printTarget("no slower than RidgeClassifier", results.proximal.fit <= results.RidgeClassifier.fit);
}

/** One block of text is piped in many times, so that no large file is needed. */
function streamed(workspace) {
  const blocks = workspace.dataDirectory ? 1000 : 50;
  const file = workspace.path("block.svm");
  writeFileSync(file, asText(clouds(BLOCK)));
  const pipe = 'file=$1; count=$2; shift 2; for i in $(seq "$count"); do cat "$file"; done | "$@"';
  const command = [...WIDEMARGIN, "train", "-", "-o", workspace.path("model.wm"), "--method", "proximal"];
  const run = measure(["sh", "-c", pipe, "sh", file, blocks, ...command]);
  const line = [
    (blocks * BLOCK.rows).toLocaleString("en"),
    run.failure ?? seconds(run.seconds),
    megabytes(run.megabytes),
  ];
  printTable("Text piped through the command", ["Rows", "Time", "Peak memory"], [line]);
  if (run.megabytes) printTarget("streams in under 200 MB", run.megabytes < 200);
}

function wide(workspace) {
  const file = workspace.path("wide.svm");
  writeFileSync(file, asText(clouds({ rows: 100, columns: 28_000, spread: 3 })));
  const runs = ["proximal cholesky", "linear lagrangian", "linear newton"].map((names) => {
    const [method, solver] = names.split(" ");
    const flags = ["-o", workspace.path("model.wm"), "--method", method, "--solver", solver];
    return { names, ...measure([...WIDEMARGIN, "train", file, ...flags]) };
  });
  const lines = runs.map((run) => [run.names, run.failure ?? seconds(run.seconds), megabytes(run.megabytes)]);
  printTable("100 rows of 28,000 features, as a whole command", ["Method and solver", "Time", "Peak memory"], lines);
  if (runs[0].megabytes)
    printTarget(
      "all in under 300 MB",
      runs.every((run) => run.megabytes < 300),
    );
}

async function tenfoldAccuracy({ x, y }, options) {
  let right = 0;
  for (let fold = 0; fold < FOLDS; fold++) {
    const part = (isTest) => {
      const isIn = (_, row) => (row % FOLDS === fold) === isTest;
      return { x: x.filter(isIn), y: y.filter(isIn) };
    };
    right += (await evaluate(await train(part(false), options), part(true))).correct;
  }
  return right / y.length;
}

const PROXIMAL = { method: "proximal", C: 100 };
const IMPROVED = { ...PROXIMAL, balanceSides: true, refine: true };
/** The set, our options, and the dissertation's tenfold accuracy in its Tables 2.5, 2.6, 6.2 and 6.3. */
const EXPERIMENTS = [
  ["glass", PROXIMAL, "60.6%"],
  ["glass", { ...PROXIMAL, balanceSides: true }, "61.6%"],
  ["glass", IMPROVED, "63.0%"],
  ["glass", { ...IMPROVED, kernel: "rbf" }, "69.1%"],
  ["vowel", PROXIMAL, "45.5%"],
  ["vowel", { ...PROXIMAL, balanceSides: true }, "47.0%"],
  ["vowel", IMPROVED, "57.6%"],
  ["vowel", { ...IMPROVED, kernel: "rbf" }, "98.5%"],
  ["ionosphere", { method: "linear", solver: "lagrangian" }, "89.8%"],
  ["ionosphere", { method: "l2-svc", solver: "lagrangian" }, "95.0%"],
];

async function dissertation(workspace) {
  const words = (options) =>
    Object.entries(options)
      .map(([name, value]) => (value === true ? name : `${name} ${value}`))
      .join(", ");
  const lines = [];
  for (const [name, options, theirs] of EXPERIMENTS) {
    const data = fixture(`${name}.svm`);
    lines.push([
      `${name}, ${data.y.length} rows`,
      words(options),
      percent(await tenfoldAccuracy(data, options)),
      theirs,
    ]);
  }
  for (const files of workspace.dataSets(["a9a"], [])) {
    const [training, test] = [await readDataset(files.train), await readDataset(files.test)];
    const model = await train(training, { method: "proximal" });
    const { accuracy } = await evaluate(model, test);
    lines.push([
      "Adult, test set",
      "method proximal",
      `${percent(accuracy)} in ${seconds(model.report.seconds)}`,
      "84.56% in 7.4 s",
    ]);
  }
  printTable("Accuracy beside the dissertation's", ["Set", "Options", "Ours", "Dissertation"], lines);
}

export default async function (workspace) {
  const parts = { "two-million": twoMillionRows, streamed, wide, a9a: dissertation };
  for (const [name, part] of Object.entries(parts)) if (workspace.sets?.includes(name) ?? true) await part(workspace);
}
