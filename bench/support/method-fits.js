// One large fit for each method, and its data.
import { readDataset } from "../../dist/node.js";
import { markovChains } from "../../test/support/chains.js";
import { checkerboard } from "../../test/support/checkerboard.js";
import { clouds, fixture } from "../../test/support/data.js";
import { gradedRows } from "../../test/support/pairs.js";

const ADULT = { C: 1, gamma: 0.05 };
const BOARD = { C: 1, gamma: 50 };

/** By family and method: the data, the data that stands in when there is no data folder, and the options. */
export const FAMILIES = {
  Kernel: {
    svc: ["a9a", "sparse-clouds", ADULT],
    "nu-svc": ["a9a", "sparse-clouds", { nu: 0.35, gamma: 0.05 }],
    svr: ["diamonds", "waves", { C: 1, gamma: 0.05 }],
    "nu-svr": ["diamonds", "waves", { C: 1, gamma: 0.05 }],
    "one-class": ["a9a", "sparse-clouds", { nu: 0.1, gamma: 0.05 }],
    "l2-svc": ["a9a", "sparse-clouds", ADULT],
    "tree-svc": ["checkerboard", "checkerboard", BOARD],
    aesvm: ["checkerboard", "checkerboard", BOARD],
  },
  Linear: {
    linear: ["fashion", "dense-clouds"],
    "linear-svr": ["diamonds", "waves"],
    proximal: ["clouds", "clouds"],
    dwd: ["a9a", "sparse-clouds"],
    "mm-fda": ["a9a", "sparse-clouds"],
    "mm-mpm": ["a9a", "sparse-clouds"],
    online: ["letter", "dense-clouds"],
  },
  Multiclass: {
    "crammer-singer": ["fashion", "dense-clouds"],
    softmax: ["letter", "dense-clouds"],
    "top-k": ["letter", "dense-clouds"],
    "robust-top-k": ["letter", "dense-clouds"],
    "sparse-multiclass": ["satimage", "dense-clouds", { C: 0.1 }],
  },
  Structured: {
    rank: ["distinct", "distinct"],
    sequence: ["conll2000", "markov"],
    "shared-slack": ["constraints", "constraints"],
  },
  "Linear programs": {
    "lp-svc": ["a9a", "sparse-clouds"],
    "minimal-svc": ["spambase", "ionosphere", { countWeight: 10 }],
    "semi-supervised": ["spambase, a tenth labelled", "ionosphere, a tenth labelled"],
  },
};

/** Collecting garbage among millions of arrays would count as the fit's. */
function flattened({ x, y }) {
  const [rows, columns] = [x.length, x[0].length];
  const values = new Float64Array(rows * columns);
  x.forEach((row, at) => values.set(row, at * columns));
  return { x: { rows, columns, values }, y: Float64Array.from(y) };
}

/** Margins of 1 on rows that point one way on the whole, in groups of five. */
function constraints(rows) {
  const { x, y } = clouds({ rows, columns: 20, spread: 1.4 });
  const signed = x.map((row, at) => (y[at] === y[0] ? row : row.map((value) => -value)));
  return { ...flattened({ x: signed, y: y.map(() => 1) }), groups: y.map((_, row) => Math.floor(row / 5)) };
}

/** Gives undefined if the set's files are missing. */
export async function dataNamed(workspace, name) {
  const scale = workspace.dataDirectory ? 1 : 0.05;
  const [set, part] = name.split(", ");
  if (part) {
    const data = await dataNamed(workspace, set);
    return data && { ...data, y: data.y.map((label, row) => (row % 110 < 11 ? label : null)) };
  }
  switch (name) {
    case "checkerboard":
      return flattened(checkerboard({ rows: 1e6 * scale, noise: 0.1 }));
    case "distinct":
      return flattened(gradedRows({ rows: 2e6 * scale, columns: 20 }));
    case "clouds":
      return flattened(clouds({ rows: 2e6 * scale, columns: 10, spread: 1.4 }));
    case "constraints":
      return constraints(5e5 * scale);
    case "markov":
      return markovChains({ sequences: 1000, classes: 8, columns: 20, longest: 20, noise: 2.5 });
    case "ionosphere":
      return fixture(name);
    case "conll2000": {
      const found = workspace.givenFile("conll2000.train.txt");
      return found && readDataset(found, { format: "conll" });
    }
    default: {
      const path = workspace.plainFile(name, "train");
      return path && readDataset(path);
    }
  }
}
