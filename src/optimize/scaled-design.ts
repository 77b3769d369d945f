import type { I32s } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import { Blocking } from "../../bindings/generated/assembly";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import { TERM_NANOSECONDS, TILE_BYTES, triangleLength } from "./cholesky";
import type { DesignMatrix } from "./design-matrix";
import { sumInSlabs } from "./slabs";
import { Vector } from "./vector";

/** Up to so many features, threads share out the rows; past it, the triangle, of which copies would be dear. */
const MOST_DENSE_SLAB_FEATURES = 128;
const MOST_SPARSE_SLAB_FEATURES = 1024;
const PACK_NANOSECONDS = 1;
const SPARSE_TERM_NANOSECONDS = 1;
/** What one call of a serial loop may take. */
export const CALL_NANOSECONDS = 2e6;

/** The items of positive weight, examples or features, with the square roots of their weights. */
export class WeightedItems {
  readonly struct: Struct<"WeightedItems">;
  /** The first `count` are in use. */
  readonly items: I32s;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    total: number,
  ) {
    const room = { room: total };
    this.items = scope.i32(room);
    this.struct = scope.struct("WeightedItems", { items: this.items, roots: scope.f64(room), places: scope.i32(room) });
  }

  get count(): number {
    return this.struct.get("count");
  }

  *select(weights: Vector): Steps {
    yield* this.engine.run("selectPositive", this.struct, weights.block, this.items.length);
  }

  /** Writes √weight·value for each selected item to the front of `room`, and returns that part. */
  gather(values: Vector, room: Vector): Vector {
    this.engine.call.gatherSelected(this.struct, values.block, room.block);
    return room.subarray(0, this.count);
  }

  /** The transpose of `gather`: it multiplies by √weight again, and leaves zeros for the other items. */
  scatter(selected: Vector, out: Vector): Vector {
    this.engine.call.scatterSelected(this.struct, selected.block, out.fill(0).block);
    return out;
  }
}

/** Z = √D·X·√E for diagonal weights D and E, without the rows and columns of weight 0; and its Gram products. */
export class ScaledDesign {
  readonly struct: Struct<"ScaledDesign">;
  readonly examples: WeightedItems;
  readonly features: WeightedItems;

  /** The weights start at 1 for features, and are yet to be selected for examples. */
  constructor(
    private readonly engine: Engine,
    scope: Scope,
    readonly x: DesignMatrix,
  ) {
    this.examples = new WeightedItems(engine, scope, x.examples);
    this.features = new WeightedItems(engine, scope, x.dimension);
    this.struct = scope.struct("ScaledDesign", {
      x: x.struct,
      examples: this.examples.struct,
      features: this.features.struct,
    });
    const brief = engine.scope();
    engine.finish(this.features.select(Vector.of(engine, brief, x.dimension).fill(1)));
    brief.release();
  }

  /** What one row adds to the time of `featureGram`. */
  get outerProductNanoseconds(): number {
    const { isSparse, rowLength } = this.x.storage;
    const { count } = this.features;
    if (isSparse) return 10 + SPARSE_TERM_NANOSECONDS * triangleLength(rowLength + 3);
    return 3 + PACK_NANOSECONDS * count + TERM_NANOSECONDS * triangleLength(count);
  }

  /** Writes the lower triangle of ZᵀZ to the front of `room`. */
  *featureGram(room: Vector): Steps {
    const { engine, struct } = this;
    const [size, rows] = [this.features.count, this.examples.count];
    const triangle = room.subarray(0, triangleLength(size));
    const { isSparse } = this.x.storage;
    const nanosecondsEach = this.outerProductNanoseconds;
    if (size <= (isSparse ? MOST_SPARSE_SLAB_FEATURES : MOST_DENSE_SLAB_FEATURES)) {
      const scratchBytes = TILE_BYTES + size * (isSparse ? 12 : 8 * Blocking.Stride);
      yield* sumInSlabs(engine, { count: rows, nanosecondsEach }, triangle.block, (split, slabs, round) =>
        engine.split("sumFeatureGram", { ...split, scratchBytes }, slabs, round, struct),
      );
    } else if (isSparse) {
      triangle.fill(0);
      const scope = engine.scope();
      const row = scope.bytes({ room: 12 * size });
      const step = Math.ceil(CALL_NANOSECONDS / nanosecondsEach);
      for (let start = 0; start < rows; start += step)
        yield* engine.run("addSparseFeatureGram", row, struct, start, Math.min(rows, start + step), triangle.block);
      scope.release();
    } else {
      yield* this.packedGram("packFeatureLines", size, rows, triangle);
    }
  }

  /** Writes the lower triangle of ZZᵀ to the front of `room`. */
  *exampleGram(room: Vector): Steps {
    const { engine, x } = this;
    const size = this.examples.count;
    const triangle = room.subarray(0, triangleLength(size));
    if (!x.storage.isSparse) return yield* this.packedGram("packExampleLines", size, this.features.count, triangle);
    const nanosecondsEach = (size * x.rowNanoseconds) / 2;
    // Each part must repay clearing a whole row.
    const multiple = Math.ceil((4 * x.dimension) / (1 + nanosecondsEach));
    const split = { count: size, nanosecondsEach, multiple, scratchBytes: 20 * x.dimension };
    yield [engine.split("fillSparseExampleGram", split, this.struct, triangle.block)];
  }

  private *packedGram(pack: "packFeatureLines" | "packExampleLines", size: number, terms: number, out: Vector): Steps {
    const { engine } = this;
    const scope = engine.scope();
    const lines = scope.f64({ room: size * Blocking.Stride });
    const split = { count: size, multiple: Blocking.Lines, scratchBytes: TILE_BYTES };
    out.fill(0);
    for (let start = 0; start < terms; start += Blocking.Depth) {
      const depth = Math.min(Blocking.Depth, terms - start);
      const packing = { ...split, nanosecondsEach: 2 * depth * PACK_NANOSECONDS };
      yield [engine.split(pack, packing, this.struct, start, depth, lines)];
      const multiplying = { ...split, nanosecondsEach: (depth * size * TERM_NANOSECONDS) / 2 };
      yield [engine.split("addPackedProducts", multiplying, lines, depth, out.block)];
    }
    scope.release();
  }
}
