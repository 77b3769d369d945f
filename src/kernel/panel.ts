import type { F64s, I32s, Reals } from "../../bindings/block";
import type { Split } from "../../bindings/engine";
import { Tile } from "../../bindings/generated/assembly";
import type { Job, Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import type { KernelSpace, Points } from "./space";

/** The length of a row of kernel values against `count` points. */
export function paddedCount(count: number): number {
  return Math.ceil(count / Tile.PanelMultiple) * Tile.PanelMultiple;
}

/** Some points of a set, in any order. */
export interface Targets {
  readonly points: Points;
  readonly list: I32s;
}

/**
 * One side of kernel blocks: up to `capacity` points, packed once. Each method gives the job of computing
 * the block against some targets; a job must be done before the next is asked for.
 */
export class Panel {
  private readonly struct: Struct<"Panel">;
  private readonly block: Struct<"KernelBlock">;
  private count = 0;

  constructor(
    private readonly space: KernelSpace,
    scope: Scope,
    private readonly points: Points,
    readonly capacity: number,
    /** The most sparse values that its members may have. A point can be a member twice, as in nu-svr. */
    sparseValues = Math.min(2 * points.sparseValues, capacity * points.longestSparseRow),
  ) {
    const room = paddedCount(capacity);
    const { spreadColumns, denseSlots } = space.layout;
    const [columns, postings] = spreadColumns ? [0, 0] : [denseSlots.length, sparseValues];
    this.struct = scope.struct("Panel", {
      dense: scope.reals(space.wide, {
        room: space.kernelFunction.kind === "precomputed" ? 0 : room * space.denseColumns,
      }),
      halfNorms: scope.reals(space.wide, { room }),
      origins: scope.i32({ room }),
      spreadColumns,
      spread: scope.reals(space.wide, { room: spreadColumns * (room + Tile.SpreadBytes / space.valueBytes) }),
      postingRanges: scope.i32(2 * columns),
      postingSlots: scope.i32({ room: postings }),
      postingValues: scope.reals(space.wide, { room: postings }),
      indexedColumns: scope.i32({ room: Math.min(postings, columns) + 1 }),
    });
    this.block = scope.struct("KernelBlock", { kernel: space.kernel, panel: this.struct });
  }

  *pack(members: I32s, count: number): Steps {
    this.count = count;
    yield* this.space.engine.run("packPanel", this.space.kernel, this.points.struct, members, count, this.struct);
  }

  /** out[target][member], in rows of `paddedCount`. */
  store(targets: Targets, out: Reals): Job {
    return this.space.engine.split("storeBlock", this.aim(targets), this.block, out);
  }

  /** rows[member][target], where `rows` holds addresses in the cache. */
  storeRows(targets: Targets, rows: I32s): Job {
    return this.space.engine.split("storeRows", this.aim(targets), this.block, rows);
  }

  /** rows[target][member], likewise. */
  storeTargetRows(targets: Targets, rows: I32s): Job {
    return this.space.engine.split("storeTargetRows", this.aim(targets, Tile.WideStripRows), this.block, rows);
  }

  /** out[target] −= Σ K(target, member)·weights[member]. */
  subtractProduct(targets: Targets, weights: F64s, out: F64s): Job {
    return this.space.engine.split("subtractBlockProduct", this.aim(targets), this.block, weights, out);
  }

  /** scores[target][machine] += Σ K(target, member)·coefficients[machine][member]. */
  addScores(targets: Targets, coefficients: Struct<"Matrix">, scores: F64s): Job {
    const split = this.aim(targets);
    const scratchBytes = split.scratchBytes + (paddedCount(this.count) + 1) * Tile.SpreadBytes;
    return this.space.engine.split("addBlockScores", { ...split, scratchBytes }, this.block, coefficients, scores);
  }

  /** The block against the targets, for WASM to compute as it likes. */
  against(targets: Targets): Struct<"KernelBlock"> {
    return this.block.set({ points: targets.points.struct, targets: targets.list });
  }

  private aim(targets: Targets, stripRows: number = Tile.StripRows): Required<Split> {
    this.against(targets);
    const width = paddedCount(this.count);
    return {
      count: targets.list.length,
      nanosecondsEach: width * this.space.nanosecondsPerValue,
      multiple: stripRows,
      scratchBytes: stripRows * width * this.space.valueBytes,
    };
  }
}
