import type { F64s, I32s } from "../../../../bindings/block";
import type { Engine, Split } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { Struct } from "../../../../bindings/struct";
import type { Risk } from "../../../optimize/cutting-planes";
import type { DesignMatrix } from "../../../optimize/design-matrix";
import { Vector } from "../../../optimize/vector";
import type { OutputSearch } from "../sdm";
import type { WorkingSets } from "../working-sets";

const CALL_NANOSECONDS = 2e6;
const TABLE_OVERRUN = 12;
const TRANSITION_NANOSECONDS = 0.3;

interface LabelledTokens {
  readonly targets: Float64Array;
  readonly weights: Float64Array;
  /** Sequence s has the tokens from groupStarts[s] up to groupStarts[s + 1]. */
  readonly groupStarts: Int32Array;
}

/** Labelled sequences in an engine, and their loss-augmented Viterbi. Weights are [feature][class], then [from][to]. */
export class Chains implements OutputSearch, Risk {
  readonly struct: Struct<"Chains">;
  readonly count: number;
  readonly tokens: number;
  /** Per sequence: C times the mean weight of its rows. */
  readonly caps: Vector;
  readonly firstTransition: number;
  readonly dimension: number;
  /** Viterbi's, for one search at a time. */
  readonly table: F64s;
  /** A guess at the time of an average sequence's search. */
  readonly nanosecondsEach: number;
  /** How many of those make a short call. */
  readonly perCall: number;
  /** For a loop that scores each token. */
  readonly tokenSplit: Split;
  private readonly slacks: Vector;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    x: DesignMatrix,
    { targets, weights, groupStarts: starts }: LabelledTokens,
    readonly classes: number,
    C: number,
  ) {
    this.count = starts.length - 1;
    this.tokens = x.examples;
    this.firstTransition = x.features * classes;
    this.dimension = this.firstTransition + classes ** 2;
    const caps = new Float64Array(this.count);
    let longest = 0;
    for (let run = 0; run < this.count; run++) {
      const own = weights.subarray(starts[run], starts[run + 1]);
      caps[run] = C * (own.reduce((sum, weight) => sum + weight) / own.length);
      longest = Math.max(longest, own.length);
    }
    this.caps = Vector.of(engine, scope, caps);
    this.slacks = this.caps.zeros(scope);
    this.table = scope.f64({ room: longest * classes + TABLE_OVERRUN });
    this.tokenSplit = { ...x.split(classes), scratchBytes: 8 * (classes + TABLE_OVERRUN) };
    const tokenNanoseconds = this.tokenSplit.nanosecondsEach + TRANSITION_NANOSECONDS * classes ** 2;
    this.nanosecondsEach = (tokenNanoseconds * x.examples) / this.count;
    this.perCall = Math.ceil(CALL_NANOSECONDS / this.nanosecondsEach);
    const [labels, paths] = [scope.i32(targets), scope.i32(x.examples)];
    this.struct = scope.struct("Chains", { x: x.struct, starts: scope.i32(starts), labels, classes, paths });
  }

  *offer(sets: WorkingSets, order: I32s): Steps<number> {
    const count = Math.min(this.perCall, order.length);
    const visited = yield* this.engine.run("searchChains", sets.struct, order, count, this.table);
    if (visited < count) sets.enlarge();
    return visited;
  }

  *risk(weights: Vector): Steps<number> {
    const { count, nanosecondsEach, struct, slacks } = this;
    const split = { count, nanosecondsEach, scratchBytes: 8 * this.table.length };
    yield [this.engine.split("chainSlacks", split, struct, weights.block, slacks.block)];
    return slacks.dot(this.caps);
  }

  *cut(point: Vector, slope: Vector): Steps<number> {
    const { count, perCall, struct, caps } = this;
    const value = yield* this.risk(point);
    slope.fill(0);
    for (let from = 0; from < count; from += perCall)
      yield* this.engine.run("addChainSlopes", struct, from, Math.min(count, from + perCall), caps.block, slope.block);
    return value;
  }
}
