import { exact } from "../printf";
import { encodeLines } from "../text";
import { type LiblinearFile, machinesIn } from "./file";

function* lines(file: LiblinearFile): Generator<string> {
  const { solver, labels, features, bias, weights } = file;
  yield `solver_type ${solver.name}`;
  yield `nr_class ${labels.length || 2}`;
  if (labels.length) yield `label ${labels.join(" ")}`;
  yield `nr_feature ${features}`;
  yield `bias ${exact(bias)}`;
  yield "w";
  const machines = machinesIn(file);
  for (let first = 0; first < weights.length; first += machines) {
    let line = "";
    for (let machine = 0; machine < machines; machine++) line += `${weights[first + machine]} `;
    yield line;
  }
}

/** The text of a model file, in pieces. */
export function writeLiblinearFile(file: LiblinearFile): Uint8Array[] {
  return [...encodeLines(lines(file))];
}
