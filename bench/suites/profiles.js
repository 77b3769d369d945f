// Where the default solver of each method beyond LIBSVM's five spends its time, on the largest data of its own suite.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describeMethods, train } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import { markovChains } from "../../test/support/chains.js";
import { checkerboard } from "../../test/support/checkerboard.js";
import { clouds, fixture } from "../../test/support/data.js";
import { gradedRows } from "../../test/support/pairs.js";
import { profile } from "../support/profile.js";
import { printTable, printTarget } from "../support/report.js";

const LIBSVM_METHODS = ["svc", "nu-svc", "svr", "nu-svr", "one-class"];
const MOST_SECONDS = { given: 4, generated: 1 };
/** A quick fit is repeated for this long, to gather enough samples. */
const LEAST_SECONDS = 1;
const MOST_SHARE = 0.25;

const BOARD = { C: 1, gamma: 50 };
/** For each method: its data, the data that stands in when there is no data folder, and its options. */
const FITS = {
  "l2-svc": ["a9a", "sparse-clouds", { C: 1, gamma: 0.05 }],
  "tree-svc": ["checkerboard", "checkerboard", BOARD],
  aesvm: ["checkerboard", "checkerboard", BOARD],
  linear: ["fashion", "dense-clouds"],
  "linear-svr": ["diamonds", "waves"],
  dwd: ["sparse-clouds", "sparse-clouds"],
  "mm-fda": ["sparse-clouds", "sparse-clouds"],
  "mm-mpm": ["sparse-clouds", "sparse-clouds"],
  "crammer-singer": ["fashion", "dense-clouds"],
  softmax: ["letter", "dense-clouds"],
  "top-k": ["letter", "dense-clouds"],
  "robust-top-k": ["letter", "dense-clouds"],
  "sparse-multiclass": ["satimage", "dense-clouds", { C: 0.1 }],
  rank: ["distinct", "distinct"],
  sequence: ["conll2000", "markov"],
  "shared-slack": ["mq2008", "distinct"],
  proximal: ["clouds", "clouds"],
  "lp-svc": ["a9a", "sparse-clouds"],
  "minimal-svc": ["ionosphere", "ionosphere", { countWeight: 10 }],
  "semi-supervised": ["ionosphere, a tenth labelled", "ionosphere, a tenth labelled"],
  online: ["letter", "dense-clouds"],
};

/** Collecting garbage among millions of arrays would count as the fit's. */
function flattened({ x, y }) {
  const [rows, columns] = [x.length, x[0].length];
  const values = new Float64Array(rows * columns);
  x.forEach((row, at) => values.set(row, at * columns));
  return { x: { rows, columns, values }, y: Float64Array.from(y) };
}

async function dataNamed(workspace, name) {
  const scale = workspace.dataDirectory ? 1 : 0.05;
  switch (name) {
    case "checkerboard":
      return flattened(checkerboard({ rows: 1e6 * scale, noise: 0.1 }));
    case "distinct":
      return flattened(gradedRows({ rows: 2e6 * scale, columns: 20 }));
    case "clouds":
      return flattened(clouds({ rows: 2e6 * scale, columns: 10, spread: 1.4 }));
    case "markov":
      return markovChains({ sequences: 1000, classes: 8, columns: 20, longest: 20, noise: 2.5 });
    case "ionosphere":
      return fixture(name);
    case "ionosphere, a tenth labelled": {
      const { x, y } = fixture("ionosphere");
      return { x, y: y.map((label, row) => (row % 20 < 2 ? label : null)) };
    }
    case "conll2000": {
      const path = join(workspace.dataDirectory, "conll2000.train.txt");
      const found = [path, `${path}.gz`].find(existsSync);
      return found && readDataset(found, { format: "conll" });
    }
    default: {
      const path = workspace.plainFile(name, "train");
      return path && readDataset(path);
    }
  }
}

/** The fit proper starts at the first report of progress, when the data has been checked, encoded and copied. */
async function fitRepeatedly(data, options, mark) {
  const end = performance.now() + 1000 * LEAST_SECONDS;
  for (;;) {
    let reports = 0;
    const { report } = await train(data, options, { threads: 1, onProgress: () => reports++ === 0 && mark() });
    mark();
    if (performance.now() >= end) return report;
  }
}

const rounded = (share) => `${Math.round(100 * share)}%`;

/** `--sets` picks methods here. */
export default async function (workspace) {
  const maxSeconds = MOST_SECONDS[workspace.dataDirectory ? "given" : "generated"];
  const [rows, misses] = [[], []];
  for (const { name: method } of describeMethods()) {
    if (LIBSVM_METHODS.includes(method) || workspace.sets?.includes(method) === false) continue;
    const [given, generated, options] = FITS[method];
    const name = workspace.dataDirectory ? given : generated;
    const data = await dataNamed(workspace, name);
    if (!data) {
      console.log(`\n${method}: skipped, the files of ${name} are missing`);
      continue;
    }
    const settings = { method, maxSeconds, ...options };
    const { result, whole, marked } = await profile((mark) => fitRepeatedly(data, settings, mark));
    const { wasm, javascript, garbage, busiest } = marked;
    const shares = [wasm, javascript, garbage, whole.javascript + whole.garbage];
    rows.push([method, result.solver, name, data.y.length, ...shares.map(rounded)]);
    if (javascript + garbage >= MOST_SHARE)
      misses.push(`${method}: ${busiest.map(([place, share]) => `${place} ${rounded(share)}`).join(", ")}`);
  }
  printTable(
    `Shares of the samples in a fit on one thread, with maxSeconds ${maxSeconds}`,
    ["method", "solver", "data", "rows", "WebAssembly", "JavaScript", "garbage", "both, with loading"],
    rows,
  );
  printTarget("none spends a quarter of its fit in JavaScript and garbage collection", misses.length === 0);
  for (const miss of misses) console.log(`       ${miss}`);
}
