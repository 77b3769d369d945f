// The type-I loop's visits: each offers an example's most violating output to its working set.
import { gatheredSum } from "../linalg/vector";
import { F64s, I32s } from "../span";
import { Chains, mostViolatingPath } from "./chains";
import { RivalOutput } from "./rivals";
import { OutputSets, admit, settle, wantsOutput } from "./working-sets";

/** w·Δf: by how much the truth outscores an output. */
export function sparseLead(weights: F64s, indices: I32s, values: F64s, count: i32): f64 {
  return gatheredSum<f64>(weights, indices, values, count);
}

/** Offers the output with this loss and this Δf, whose indices may repeat. Returns false if the store has no room. */
export function offerOutput(sets: OutputSets, example: i32, loss: f64, indices: I32s, values: F64s, count: i32): bool {
  const violation = loss - sparseLead(sets.weights, indices, values, count);
  if (wantsOutput(sets, example, violation)) {
    const output = sets.store.take(sets.size, count, 0, loss);
    if (!output.exists) return false;
    output.indices.copy(indices, count);
    output.values.copy(values, count);
    admit(sets, example, output);
  }
  settle(sets, example, max(violation, sets.highest), sets.outerTolerance);
  return true;
}

/** The sequence's latest path as an output, which does not exist if the store has no room. */
function outputOfPath(sets: OutputSets, chains: Chains, sequence: i32): RivalOutput {
  const start = chains.starts[sequence];
  const end = chains.starts[sequence + 1];
  const labels = chains.labels;
  const paths = chains.paths;
  let mistakes = 0;
  let entries = 0;
  for (let token = start; token < end; token++) {
    if (paths[token] != labels[token]) mistakes++;
    if (token > start && chains.stepInto(labels, token) != chains.stepInto(paths, token)) entries += 2;
  }
  const output = sets.store.take(sets.size, entries, mistakes, mistakes);
  if (!output.exists) return output;
  for (let token = start, swap = 0, entry = 0; token < end; token++) {
    if (paths[token] != labels[token]) {
      output.swaps[swap++] = token;
      output.swaps[swap++] = paths[token];
    }
    if (token == start || chains.stepInto(labels, token) == chains.stepInto(paths, token)) continue;
    output.indices[entry] = chains.stepInto(labels, token);
    output.values[entry++] = 1;
    output.indices[entry] = chains.stepInto(paths, token);
    output.values[entry++] = -1;
  }
  return output;
}

/** Searches the listed sequences by Viterbi. Returns how many it visited: 0 if the store has no room for the first. */
export function searchChains(sets: OutputSets, order: I32s, count: i32, table: F64s): i32 {
  for (let visited = 0; visited < count; visited++) {
    const sequence = order[visited];
    const violation = mostViolatingPath(sets.chains, sequence, sets.weights, 1, table);
    if (wantsOutput(sets, sequence, violation)) {
      const output = outputOfPath(sets, sets.chains, sequence);
      if (!output.exists) return visited;
      admit(sets, sequence, output);
    }
    settle(sets, sequence, max(violation, sets.highest), sets.outerTolerance);
  }
  return count;
}
