import { F64s, I32s } from "../span";
import { Chains } from "./chains";
import { RivalOutput, RivalStore } from "./rivals";

/** Bounds one visit's SMO steps, per member. Rounding could keep a tight tolerance out of reach for ever. */
const MOST_STEPS_EACH = 20;
/** An output that beats the set's best by less than this share of the sizes compared is in the set already. */
const ROUNDING = 1e-13;

/** The sequential dual method's state: for each example, the outputs of positive α. An example's α sum to its cap. */
@unmanaged
export class OutputSets {
  store: RivalStore;
  /** Only for outputs that have mistakes. */
  chains: Chains;
  /** Each example's oldest output. */
  heads: I32s;
  caps: F64s;
  /** Σ α·Δf. */
  weights: F64s;
  /** As long as the weights, and all zeros between calls. */
  blank: F64s;
  /** Whether the weights that outputs reach by their entries, from `firstSigned` on, are kept from 0 up. */
  isNonNegative: bool;
  firstSigned: i32;
  /** Their sums, of which `weights` has the positive parts. */
  unclipped: F64s;
  /** τ and τ̃: the violation that is worth a search's result, and the one that SMO leaves. */
  outerTolerance: f64;
  innerTolerance: f64;
  /** Σ α·loss. */
  losses: f64;
  /** Sums and maxima over the visits since they were last reset: the duality gap, and ψ̂. */
  gap: f64;
  worst: f64;
  /** A count of the values touched, by which calls stay short. */
  work: f64;
  /** Of the set that was last measured: its size, its largest and least F, and Σ α·F. */
  size: i32;
  highest: f64;
  lowest: f64;
  weighted: f64;

  @inline oldest(example: i32): RivalOutput {
    return changetype<RivalOutput>(this.heads[example]);
  }
}

/** Starts each set as the truth alone. The store must have 64 bytes for each. */
export function openOutputSets(sets: OutputSets, examples: i32): void {
  for (let example = 0; example < examples; example++) {
    const truth = sets.store.take(0, 0, 0, 0);
    truth.alpha = truth.applied = sets.caps[example];
    truth.products[0] = 0;
    sets.heads[example] = changetype<i32>(truth);
  }
}

function measure(sets: OutputSets, example: i32): void {
  sets.size = 0;
  sets.highest = -Infinity;
  sets.lowest = Infinity;
  sets.weighted = 0;
  for (let output = sets.oldest(example); output.exists; output = output.next) {
    output.violation = output.loss - output.dot(sets.chains, sets.weights);
    sets.size++;
    sets.highest = max(sets.highest, output.violation);
    sets.lowest = min(sets.lowest, output.violation);
    sets.weighted += output.alpha * output.violation;
    sets.work += output.entries + 32 * output.mistakes;
  }
}

/** Measures the set against the largest violation of any output, and says whether that output should join. */
export function wantsOutput(sets: OutputSets, example: i32, violation: f64): bool {
  measure(sets, example);
  return violation - sets.lowest > sets.outerTolerance && violation - sets.highest > ROUNDING * (1 + abs(violation));
}

/** Adds a filled-in output to the set, as its youngest. */
export function admit(sets: OutputSets, example: i32, newcomer: RivalOutput): void {
  let last = sets.oldest(example);
  while (last.next.exists) last = last.next;
  last.next = newcomer;
  newcomer.violation = newcomer.loss - newcomer.dot(sets.chains, sets.weights);
  newcomer.addTo(sets.chains, 1, sets.blank, sets.blank);
  for (let output = sets.oldest(example); output.exists; output = output.next)
    newcomer.products[output.place] = output.dot(sets.chains, sets.blank);
  newcomer.forget(sets.chains, sets.blank);
  sets.size++;
}

/** Algorithm 2: SMO on the maximal violating pair, within one set. */
function balance(sets: OutputSets, oldest: RivalOutput): void {
  for (let step = 0, steps = MOST_STEPS_EACH * sets.size; step < steps; step++) {
    let taker = oldest;
    let giver = changetype<RivalOutput>(0);
    for (let output = oldest; output.exists; output = output.next) {
      if (output.violation > taker.violation) taker = output;
      if (output.alpha > 0 && (!giver.exists || output.violation < giver.violation)) giver = output;
    }
    const rise = taker.violation - giver.violation;
    if (!(rise > sets.innerTolerance)) return;
    const curvature = taker.productWith(taker) + giver.productWith(giver) - 2 * taker.productWith(giver);
    const amount = curvature * giver.alpha > rise ? rise / curvature : giver.alpha;
    taker.alpha += amount;
    giver.alpha -= amount;
    for (let output = oldest; output.exists; output = output.next)
      output.violation -= amount * (output.productWith(taker) - output.productWith(giver));
    sets.work += 4 * sets.size;
  }
}

/** Clipping only lowers the dual's curvature, so steps that were sized without it still go uphill. */
function apply(sets: OutputSets, output: RivalOutput): void {
  const change = output.alpha - output.applied;
  const sums = sets.isNonNegative ? sets.unclipped.from(-sets.firstSigned) : sets.weights;
  output.addTo(sets.chains, change, sets.weights, sums);
  if (sets.isNonNegative)
    for (let i = 0; i < output.entries; i++) sets.weights[output.indices[i]] = max(0, sums[output.indices[i]]);
  output.applied = output.alpha;
  sets.losses += change * output.loss;
}

/** Moves the weights to the set's new α, and drops the outputs that have none. */
function commit(sets: OutputSets, example: i32): void {
  let kept = changetype<RivalOutput>(0);
  for (let output = sets.oldest(example); output.exists;) {
    const next = output.next;
    if (output.alpha != output.applied) apply(sets, output);
    if (output.alpha != 0) {
      kept = output;
    } else {
      for (let younger = next; younger.exists; younger = younger.next) {
        for (let at = output.place; at < younger.place; at++) younger.products[at] = younger.products[at + 1];
        younger.place--;
      }
      if (kept.exists) kept.next = next;
      else sets.heads[example] = changetype<i32>(next);
      sets.store.give(output, output.order);
    }
    output = next;
  }
}

/** Ends a visit to the set that was last measured: solves its subproblem, if the violation is beyond `tolerance`. */
export function settle(sets: OutputSets, example: i32, violation: f64, tolerance: f64): void {
  sets.gap += sets.caps[example] * violation - sets.weighted;
  sets.worst = max(sets.worst, sets.highest - sets.lowest);
  if (!(violation - sets.lowest > tolerance)) return;
  balance(sets, sets.oldest(example));
  commit(sets, example);
}

/** The type-II loop, which needs no search. Returns how many of the listed examples it visited. */
export function revisitOutputSets(sets: OutputSets, order: I32s, count: i32, mostWork: f64): i32 {
  sets.work = 0;
  let visited = 0;
  while (visited < count && sets.work < mostWork) {
    const example = order[visited++];
    if (!sets.oldest(example).next.exists) continue;
    measure(sets, example);
    settle(sets, example, sets.highest, sets.innerTolerance);
  }
  return visited;
}
