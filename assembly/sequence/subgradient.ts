import { F64s, I32s } from "../span";
import { Chains, favourTruth, mostViolatingPath } from "./chains";

/** Stochastic subgradient descent. The weights are sums/mass, so that shrinking them takes no time. */
@unmanaged
export class ChainDescent {
  chains: Chains;
  caps: F64s;
  /** Σ emphasis·cap·(f(truth) − f(path)) over the visits so far. */
  sums: F64s;
  /** Σ emphasis·cap·Hamming(path). */
  losses: f64;
  /** Σ emphasis/sequences. */
  mass: f64;
  sequences: i32;
  isNonNegative: bool;
  /** With `isNonNegative`: the sums of the transitions, of which `sums` has the positive parts. */
  unclipped: F64s;
}

/** Takes a step for each of the listed sequences. */
export function descendChains(state: ChainDescent, order: I32s, count: i32, emphasis: f64, table: F64s): void {
  const chains = state.chains;
  const transitions = state.sums.from(chains.firstTransition);
  const pairs = chains.classes * chains.classes;
  for (let i = 0; i < count; i++) {
    const sequence = order[i];
    const factor = emphasis * state.caps[sequence];
    mostViolatingPath(chains, sequence, state.sums, state.mass > 0 ? state.mass : 1, table);
    if (state.isNonNegative) transitions.copy(state.unclipped, pairs);
    state.losses += factor * favourTruth(chains, sequence, factor, state.sums);
    state.mass += emphasis / state.sequences;
    if (!state.isNonNegative) continue;
    state.unclipped.copy(transitions, pairs);
    for (let pair = 0; pair < pairs; pair++) transitions[pair] = max(0, transitions[pair]);
  }
}
