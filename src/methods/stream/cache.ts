import type { Bytes } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import { WidemarginError } from "../../../bindings/errors";
import type { ExampleShape, Structs } from "../../../bindings/generated/assembly";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { Struct } from "../../../bindings/struct";
import { ensureRoomFor } from "../../optimize/cholesky";
import { GrowingTable } from "./table";
import { StreamWeights } from "./weights";

/** Records are found by 32-bit offsets. */
export const MOST_CACHE_MB = 2000;
const MOST_BYTES = MOST_CACHE_MB * 2 ** 20;
/** The arena starts small for the sake of small fits, and grows in few steps because each is a copy. */
const FIRST_BYTES = 2 ** 18;
const GROWTH = 8;
/** One call takes about this many bytes of records, for each block of weights. */
const BYTES_PER_CALL = 2 ** 21;

/** What the cached examples mean. */
export type Formulation = { readonly shape: ExampleShape } & Partial<
  Pick<Structs["ExampleCache"], "classifies" | "epsilon" | "isSquared">
>;

/** Of the problem that the cache poses, with frozen multipliers as constants. */
export interface CacheBounds {
  /** The regulariser plus the cached examples' losses. */
  readonly objective: number;
  readonly gap: number;
  /** It bounds the whole stream's problem too. */
  readonly lowerBound: number;
  readonly violation: number;
}

export const NO_VERDICT = { loss: 0, dual: 0, gap: 0, violation: 0 };

/** Examples with their multipliers, and the weights that those give. assembly/stream/cache.ts has the layout. */
export class ExampleCache {
  readonly struct: Struct<"ExampleCache">;
  readonly weights: StreamWeights;
  /** Sums over the last walk or sweep, and over the examples offered in this pass. */
  readonly total: Struct<"ExampleVerdict">;
  readonly pass: Struct<"ExampleVerdict">;
  private readonly ledger: GrowingTable;
  private arenaScope: Scope;
  private arena: Bytes;
  /** The examples of a whole pass, once there has been one. */
  private passLength = 0;

  constructor(
    readonly engine: Engine,
    readonly formulation: Formulation,
    /** The most bytes for records. */
    readonly limit = MOST_BYTES,
  ) {
    const verdict = (): Struct<"ExampleVerdict"> => engine.memory.struct("ExampleVerdict", {});
    this.weights = new StreamWeights(engine);
    this.ledger = new GrowingTable(engine);
    [this.total, this.pass] = [verdict(), verdict()];
    this.arenaScope = engine.scope();
    this.arena = this.arenaScope.bytes(0);
    const parts = { weights: this.weights.struct, verdict: verdict(), total: this.total, pass: this.pass };
    this.struct = engine.memory.struct("ExampleCache", { ...formulation, ...parts, reach: Infinity });
  }

  get examples(): number {
    return this.struct.get("examples");
  }

  get capacity(): number {
    return this.arena.length;
  }

  get usedBytes(): number {
    return this.capacity - this.struct.get("gapEnd") + this.struct.get("gapStart");
  }

  /** How many examples make a call of a few milliseconds. */
  get examplesPerCall(): number {
    return Math.ceil((BYTES_PER_CALL * this.examples) / (this.usedBytes * this.weights.blocks));
  }

  /** Grows towards the limit, or past it if that is the only way to have `bytes` free. */
  grow(bytes: number): void {
    const needed = this.usedBytes + bytes;
    if (needed > MOST_BYTES) {
      const message = `The constraints that must be held at once pass the limit of ${MOST_CACHE_MB} MiB. Use solver "stream", or smaller groups.`;
      throw new WidemarginError("LIMIT_EXCEEDED", message);
    }
    // Sizes are the limit over a power of the growth, so that the last copy is a small one.
    let capacity = Math.max(needed, this.limit);
    while (capacity / GROWTH >= Math.max(needed, FIRST_BYTES)) capacity /= GROWTH;
    const scope = this.engine.scope();
    const arena = scope.bytes({ room: 8 * Math.ceil(capacity / 8) });
    const ahead = this.arena.view.subarray(this.struct.get("gapEnd"));
    arena.view.set(this.arena.view.subarray(0, this.struct.get("gapStart")));
    arena.view.set(ahead, arena.length - ahead.length);
    this.struct.set({ arena, capacity: arena.length, gapEnd: arena.length - ahead.length });
    this.arenaScope.release();
    [this.arenaScope, this.arena] = [scope, arena];
  }

  /** With all the records in the first `end` bytes, puts those from `start` on after the gap. */
  openGap(start: number, end: number): void {
    const gapEnd = this.capacity - (end - start);
    this.arena.view.copyWithin(gapEnd, start, end);
    this.struct.set({ gapStart: start, gapEnd });
  }

  /** Gets ready for another pass, after a whole one. */
  rewind(): void {
    this.openGap(0, this.usedBytes);
    this.passLength = this.struct.get("position");
    this.struct.set({ position: 0 });
    this.pass.set(NO_VERDICT);
  }

  /** Calls a routine for one stretch of records after another. */
  *walk(routine: (offset: number, stop: number) => number): Steps {
    const stretch = Math.ceil(BYTES_PER_CALL / this.weights.blocks);
    for (let offset = this.struct.get("gapStart") > 0 ? 0 : this.struct.get("gapEnd"); offset < this.capacity;) {
      offset = routine(offset, Math.min(this.capacity, offset + stretch));
      yield [];
    }
  }

  /** Equations (21) and (22). */
  *assess(): Steps<CacheBounds> {
    const { struct, total } = this;
    total.set(NO_VERDICT);
    yield* this.walk((offset, stop) => this.engine.call.assessCached(struct, offset, stop));
    const { penalty, conjugate } = this.weights.values();
    return {
      objective: penalty + total.get("loss"),
      gap: Math.max(0, total.get("gap")),
      lowerBound: struct.get("frozenDual") + total.get("dual") - conjugate,
      violation: total.get("violation"),
    };
  }

  /** Makes room in the ledger for the multipliers of every example so far, in this pass or an earlier one. */
  extendLedger(): void {
    const [needed, length] = [this.passLength || this.struct.get("position"), this.ledger.columns];
    if (needed > length) this.resizeLedger(Math.max(needed, this.passLength || Math.ceil(1.5 * length)));
  }

  /**
   * Adds blocks of weights during the first pass, and their multipliers to each row, for which there must be room.
   * If it `mirrors`, the second block starts as the opposite of the first.
   */
  widen(blocks: number, mirrors: boolean): void {
    const { struct, weights } = this;
    const before = weights.blocks;
    weights.grow(blocks, weights.stride);
    this.resizeLedger(this.ledger.columns);
    this.openGap(0, this.usedBytes);
    this.engine.call.widenCachedRows(struct, before, mirrors);
    if (!mirrors) return;
    weights.mirror();
    this.ledger.mirror();
    struct.set({ frozenDual: 2 * struct.get("frozenDual") });
  }

  release(): void {
    for (const part of [this.weights, this.ledger, this.arenaScope]) part.release();
  }

  private resizeLedger(length: number): void {
    const { engine, ledger, weights } = this;
    if (length > ledger.columns) {
      const cure = "Set passes to 1, which needs none.";
      ensureRoomFor(engine, weights.blocks * length, "The multipliers that later passes need", cure);
    }
    ledger.grow(weights.blocks, length);
    this.struct.set({ ledger: ledger.block, ledgerLength: length });
  }
}
