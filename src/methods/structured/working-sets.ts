import type { I32s } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { Struct } from "../../../bindings/struct";
import { Vector } from "../../optimize/vector";

const ORDERS = 32;
const TRUTH_BYTES = 64;
/** The store grows by at least 2^this bytes. */
const LEAST_GROWTH = 16;
/** The values that one call of the type-II loop touches. */
const WORK_PER_CALL = 2 ** 19;

export interface SetSettings {
  /** Per example: C times its weight. */
  readonly caps: Vector;
  readonly dimension: number;
  readonly chains?: Struct<"Chains">;
  /** With `chains`: the first of the transitions, if they may not be negative. */
  readonly firstSigned?: number | undefined;
}

/** The dual of a structural SVM: for each example, its few outputs of positive α. It starts with α on the truths. */
export class WorkingSets {
  readonly struct: Struct<"OutputSets">;
  /** Σ α·(f(truth) − f(output)). */
  readonly weights: Vector;
  readonly caps: Vector;
  private readonly store: Struct<"RivalStore">;

  constructor(
    private readonly engine: Engine,
    private readonly scope: Scope,
    { caps, dimension, chains, firstSigned = dimension }: SetSettings,
  ) {
    this.caps = caps;
    this.weights = Vector.of(engine, scope, dimension);
    this.store = scope.struct("RivalStore", { free: scope.i32(ORDERS) });
    this.struct = scope.struct("OutputSets", {
      store: this.store,
      ...(chains && { chains }),
      heads: scope.i32(caps.length),
      caps: caps.block,
      weights: this.weights.block,
      blank: scope.f64(dimension),
      isNonNegative: firstSigned < dimension,
      firstSigned,
      unclipped: scope.f64(dimension - firstSigned),
    });
    this.enlarge(Math.ceil(Math.log2(TRUTH_BYTES * caps.length)));
    engine.call.openOutputSets(this.struct, caps.length);
  }

  /** The dual objective, which is never above the optimum. */
  lowerBound(): number {
    return this.struct.get("losses") - this.weights.squaredNorm() / 2;
  }

  /** For when a routine has found no room for an output. */
  enlarge(wanted = this.store.get("wanted")): void {
    const order = Math.max(wanted, LEAST_GROWTH);
    this.engine.call.enlargeRivalStore(this.store, this.scope.bytes({ room: 2 ** order }), order);
  }

  /** Solves the subproblems of the first few of the listed examples as their sets stand, and returns how many. */
  revisit(order: I32s): Steps<number> {
    return this.engine.run("revisitOutputSets", this.struct, order, order.length, WORK_PER_CALL);
  }
}
