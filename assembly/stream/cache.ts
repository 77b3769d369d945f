import { Bytes, F64s } from "../span";

/** How a cached example stands for its constraints. */
export const enum ExampleShape {
  /** A row whose score, for each machine, should lie in a band. Each machine has a slack of its own. */
  Bands,
  /** A row whose class should beat every rival. */
  Rivals,
  /** Constraints that are written out one by one. */
  Listed,
}

/** What the current weights make of one example, or the sums over many. */
@unmanaged
export class ExampleVerdict {
  loss: f64;
  /** Its term of the dual objective. */
  dual: f64;
  /** Its share of the duality gap. */
  gap: f64;
  /** How far a multiplier's gradient is from allowing no step. Over many examples, the largest. */
  violation: f64;
  /** How far a score must move before the loss changes slope. */
  distance: f64;
  /** Whether it has a loss, or a multiplier other than 0. */
  isSupport: bool;

  @inline clear(): void {
    this.loss = this.dual = this.gap = this.violation = 0;
    this.distance = Infinity;
    this.isSupport = false;
  }

  @inline add(other: ExampleVerdict): void {
    this.loss += other.loss;
    this.dual += other.dual;
    this.gap += other.gap;
    if (other.violation > this.violation) this.violation = other.violation;
  }
}

/** `blocks` weight vectors, `stride` apart: weights = means + variances∘sums, clipped to their signs. */
@unmanaged
export class StreamWeights {
  blocks: i32;
  stride: i32;
  weights: F64s;
  /** Σ multiplier·x. Without a prior these are the weights themselves, and the next three are not read. */
  sums: F64s;
  means: F64s;
  variances: F64s;
  signs: F64s;
  hasPrior: bool;
  /** A block of zeros, which whoever writes to it must put back. */
  spare: F64s;
}

/** The head of an example's record. Its multipliers and vectors follow. */
@unmanaged
export class CachedExample {
  /** Its place in the stream. */
  position: f64;
  /** What multiplies its loss. */
  cost: f64;
  /** A row's label or class. For listed constraints, the part of `cost` that went to multipliers now frozen. */
  target: f64;
  /** As of the last assessment, like the two flags. */
  distance: f64;
  bytes: i32;
  isSupport: bool;
  isSettled: bool;

  @inline get body(): usize {
    return changetype<usize>(this) + HEAD_BYTES;
  }

  @inline get end(): usize {
    return changetype<usize>(this) + <usize>this.bytes;
  }
}

export const HEAD_BYTES = 40;

/**
 * Records in the order of the stream, in a gap buffer: those that this pass has met lie before the gap, the others
 * after it. So a pass finds an example's record without a search, and a record can grow when its turn comes.
 */
@unmanaged
export class ExampleCache {
  shape: i32;
  weights: StreamWeights;
  /** For bands: whether targets are classes, with machine m for class m, or else numbers to meet within `epsilon`. */
  classifies: bool;
  epsilon: f64;
  isSquared: bool;
  /** For rivals: [true class][rival], and room for two numbers for each class. */
  margins: F64s;
  perClass: F64s;

  arena: Bytes;
  capacity: i32;
  gapStart: i32;
  gapEnd: i32;
  examples: i32;

  /** The place in the stream of the next example. */
  position: f64;
  /** A settled example that is further than this from its margin is not admitted. */
  reach: f64;
  /** How many examples and constraints have been turned away or evicted. */
  dropped: f64;
  /** The gap that the cache needs before the next example can be offered; 0 if it has that. */
  wantedBytes: i32;
  /** What admissions have added to the duality gap since the last optimisation, and how much they may. */
  addedGap: f64;
  allowedGap: f64;

  /** The dual terms of the multipliers that are still in the weights though their examples have gone. */
  frozenDual: f64;
  /** How many times an example has gone so. */
  frozen: f64;
  /** Those multipliers, as [block][position], for the first `ledgerLength` positions. */
  ledger: F64s;
  ledgerLength: i32;

  /** Of the example last examined, of the last walk or sweep, and of this pass. */
  verdict: ExampleVerdict;
  total: ExampleVerdict;
  pass: ExampleVerdict;
  /** Keeps the compiler from dropping early loads. */
  touched: i32;

  @inline at(offset: i32): CachedExample {
    return changetype<CachedExample>(this.arena.addressOf(offset));
  }

  /** The offset of the record that starts at `offset` or, if the gap does, after it. */
  @inline pastGap(offset: i32): i32 {
    return offset == this.gapStart ? this.gapEnd : offset;
  }

  @inline isInLedger(example: CachedExample): bool {
    return example.position < this.ledgerLength;
  }

  @inline ledgerOf(example: CachedExample, block: i32): F64s {
    return this.ledger.from(block * this.ledgerLength + <i32>example.position);
  }
}
