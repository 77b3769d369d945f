import { scatterScaled } from "../linalg/arithmetic";
import { gatheredSum } from "../linalg/vector";
import { Bytes, F64s, I32s } from "../span";
import { Chains } from "./chains";

const LEAST_ORDER = 6;
const ORDERS = 32;

/**
 * An output y in the working set of an example. Δf = f(truth) − f(y) is its sparse entries plus, for a chain, the
 * emissions of its mistakes. Those stay in the data, so a mistake takes 8 bytes however wide the rows are.
 */
@unmanaged
export class RivalOutput {
  /** The next younger one of its set; or the next free block of its size. */
  next: RivalOutput;
  /** The number of older ones in its set. */
  place: i32;
  /** It takes up 2^order bytes. */
  order: i32;
  entries: i32;
  mistakes: i32;
  /** Δf's products with those of the older ones, and last with itself. */
  products: F64s;
  loss: f64;
  alpha: f64;
  /** The part of `alpha` that the weights have taken in. */
  applied: f64;
  /** loss − w·Δf: the paper's F. */
  violation: f64;

  @inline get exists(): bool {
    return changetype<usize>(this) != 0;
  }

  @inline get values(): F64s {
    return changetype<F64s>(changetype<usize>(this) + offsetof<RivalOutput>());
  }

  /** A token and its wrong class for each mistake. */
  @inline get swaps(): I32s {
    return this.values.from(this.entries).cast<i32>();
  }

  @inline get indices(): I32s {
    return this.swaps.from(2 * this.mistakes);
  }

  @inline productWith(other: RivalOutput): f64 {
    return this.place > other.place ? this.products[other.place] : other.products[this.place];
  }

  dot(chains: Chains, weights: F64s): f64 {
    const swaps = this.swaps;
    let sum = gatheredSum<f64>(weights, this.indices, this.values, this.entries);
    for (let i = 0; i < this.mistakes; i++) sum += chains.leadOver(swaps[2 * i], swaps[2 * i + 1], weights);
    return sum;
  }

  /** weights += factor·Δf, but the entries' share goes to `entryWeights`. */
  addTo(chains: Chains, factor: f64, weights: F64s, entryWeights: F64s): void {
    const swaps = this.swaps;
    scatterScaled(entryWeights, this.indices, factor, this.values, this.entries);
    for (let i = 0; i < this.mistakes; i++) chains.favourOver(swaps[2 * i], swaps[2 * i + 1], factor, weights);
  }

  /** Sets to zero what `addTo` touches. */
  forget(chains: Chains, weights: F64s): void {
    const swaps = this.swaps;
    for (let i = 0; i < this.entries; i++) weights[this.indices[i]] = 0;
    for (let i = 0; i < this.mistakes; i++) chains.forget(swaps[2 * i], swaps[2 * i + 1], weights);
  }
}

/** Memory for outputs, in blocks of 2^order bytes. A block that is too large is halved. */
@unmanaged
export class RivalStore {
  /** For each of the 32 orders, its first free block. */
  free: I32s;
  /** The order that `take` last failed to find. */
  wanted: i32;

  give(block: RivalOutput, order: i32): void {
    block.next = changetype<RivalOutput>(this.free[order]);
    this.free[order] = changetype<i32>(block);
  }

  /** An output with no weight and no successor, or one that does not exist if there is no room. */
  take(place: i32, entries: i32, mistakes: i32, loss: f64): RivalOutput {
    const productsAt = <i32>offsetof<RivalOutput>() + ((12 * entries + 8 * mistakes + 7) & ~7);
    const order = max(LEAST_ORDER, ORDERS - clz(productsAt + 8 * (place + 1) - 1));
    let found = order;
    while (found < ORDERS && this.free[found] == 0) found++;
    if (found == ORDERS) {
      this.wanted = order;
      return changetype<RivalOutput>(0);
    }
    const address = <usize>this.free[found];
    const output = changetype<RivalOutput>(address);
    this.free[found] = changetype<i32>(output.next);
    while (--found >= order) this.give(changetype<RivalOutput>(address + ((<usize>1) << found)), found);
    output.next = changetype<RivalOutput>(0);
    output.place = place;
    output.order = order;
    output.entries = entries;
    output.mistakes = mistakes;
    output.products = changetype<F64s>(address + productsAt);
    output.loss = loss;
    output.alpha = output.applied = output.violation = 0;
    return output;
  }
}

export function enlargeRivalStore(store: RivalStore, block: Bytes, order: i32): void {
  store.give(changetype<RivalOutput>(block), order);
}
