import { F64s, Scratch } from "../span";
import { Chains, favourTruth, mostViolatingPath } from "./chains";

/** Each sequence's slack, max over y of Hamming(y) + S(y) − S(truth), and the path that reaches it. */
export function chainSlacks(first: i32, end: i32, scratch: Scratch, chains: Chains, weights: F64s, slacks: F64s): void {
  for (let sequence = first; sequence < end; sequence++)
    slacks[sequence] = mostViolatingPath(chains, sequence, weights, 1, scratch.cast<f64>());
}

/** Adds to `slope` the subgradient of Σ cap·slack over some sequences, from their latest paths. */
export function addChainSlopes(chains: Chains, from: i32, to: i32, caps: F64s, slope: F64s): void {
  for (let sequence = from; sequence < to; sequence++) favourTruth(chains, sequence, -caps[sequence], slope);
}
