import type { F32s } from "../../../../bindings/block";
import type { Engine, Split } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { Struct } from "../../../../bindings/struct";
import type { DesignMatrix } from "../../../optimize/design-matrix";
import { ScaledDesign } from "../../../optimize/scaled-design";
import { sumInSlabs } from "../../../optimize/slabs";
import { Vector } from "../../../optimize/vector";

/** Rounding to f32 changes the Hessian by about 2⁻⁴⁸ of its trace, which must be small beside the identity. */
const MOST_NARROW_TRACE = 1e11;
const LEAST_NARROW_FEATURES = 32;
const MOST_NARROW_NORM = 1e20;
/** As assembly/newton/panel.ts has it. */
const PANEL_EXAMPLES = 256;
const PANEL_TERM_NANOSECONDS = 0.04;
/** A sample of so many examples for each feature makes a good enough preconditioner. */
const SAMPLED_PER_FEATURE = 2;
const LEAST_SAMPLED = 2048;

/** What all the problems on one matrix need of it. */
export interface HessianRows {
  readonly norms: Vector;
  /** Dense rows again as f32, padded to whole vectors: half the memory to read, and twice the lanes. */
  readonly narrow: F32s | undefined;
}

export function* hessianRows(engine: Engine, scope: Scope, x: DesignMatrix): Steps<HessianRows> {
  const norms = yield* x.squaredNorms(scope);
  const values = x.examples * paddedLength(x);
  const isWorthwhile = !x.storage.isSparse && x.features >= LEAST_NARROW_FEATURES && 16 * values < engine.available;
  if (!isWorthwhile || !(norms.maxNorm() < MOST_NARROW_NORM)) return { norms, narrow: undefined };
  const narrow = scope.f32({ room: values });
  yield [engine.split("narrowRows", x.split(4), x.struct, narrow, paddedLength(x))];
  return { norms, narrow };
}

function paddedLength(x: DesignMatrix): number {
  return 8 * Math.ceil(x.dimension / 8);
}

/** XᵀDX for a diagonal D, over only those examples that matter. */
export class LossHessian {
  /** The examples in use. */
  count = 0;
  /** The f32 rows, if they are precise enough for this D. */
  narrow: F32s | undefined;
  private readonly struct: Struct<"CurvedRows">;
  private readonly listedCurvatures: Vector;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    readonly x: DesignMatrix,
    private readonly rows: HessianRows,
  ) {
    this.listedCurvatures = rows.norms.zeros(scope);
    const examples = scope.i32({ room: x.examples });
    this.struct = scope.struct("CurvedRows", { x: x.struct, examples, curvatures: this.listedCurvatures.block });
  }

  get isZero(): boolean {
    return this.count === 0;
  }

  get productNanoseconds(): number {
    return this.count * this.productSplit.nanosecondsEach;
  }

  get totalCurvature(): number {
    return this.listedCurvatures.subarray(0, this.count).sum();
  }

  private get productSplit(): Split {
    return { count: this.count, nanosecondsEach: (this.narrow ? 1.2 : 2) * this.x.rowNanoseconds };
  }

  /** Examples with curvature·‖x‖² below `leastTrace` are thinned out. */
  *update(curvatures: Vector, leastTrace: number): Steps {
    const list = (least: number): Steps<number> =>
      this.engine.run("listCurvedRows", this.struct, curvatures.block, this.rows.norms.block, least);
    const trace = curvatures.dot(this.rows.norms);
    this.narrow = trace < MOST_NARROW_TRACE ? this.rows.narrow : undefined;
    const all = yield* list(0);
    this.count = yield* list(leastTrace);
    // An exact Hessian converges in fewer steps, which is worth more than a small saving.
    if (this.count < all && this.count > 0.7 * all) this.count = yield* list(0);
  }

  times(direction: Vector, product: Vector): Steps {
    const { engine, struct, narrow } = this;
    const length = paddedLength(this.x);
    return sumInSlabs(engine, this.productSplit, product.block, (split, slabs, round) =>
      narrow
        ? engine.split(
            "sumNarrowProducts",
            { ...split, scratchBytes: 8 * length },
            slabs,
            round,
            struct,
            narrow,
            length,
            direction.block,
          )
        : engine.split("sumCurvedProducts", split, slabs, round, struct, direction.block),
    );
  }

  /** Writes the diagonal, and after it XᵀD·1. */
  moments(out: Vector): Steps {
    return sumInSlabs(this.engine, this.productSplit, out.block, (split, slabs, round) =>
      this.engine.split("sumCurvedMoments", split, slabs, round, this.struct),
    );
  }

  triangleNanoseconds(users: number): number {
    if (this.narrow) return (PANEL_TERM_NANOSECONDS * this.sampleFor(users) * this.x.dimension ** 2) / 2;
    return this.count * this.x.rowNanoseconds * (1 + this.x.storage.rowLength / 3);
  }

  /** Writes the lower triangle, row after row, or an estimate that is the better the more `users` it has. */
  triangle(out: Vector, users: number): Steps {
    return this.narrow ? this.roundedTriangle(this.narrow, this.sampleFor(users), out) : this.exactTriangle(out);
  }

  private *exactTriangle(out: Vector): Steps {
    const { engine, x } = this;
    const scope = engine.scope();
    const curvatures = Vector.of(engine, scope, x.examples);
    engine.call.spreadCurvatures(this.struct, this.count, curvatures.block);
    const z = new ScaledDesign(engine, scope, x);
    yield* z.examples.select(curvatures);
    yield* z.featureGram(out);
    scope.release();
  }

  private sampleFor(users: number): number {
    const size = Math.max(LEAST_SAMPLED, SAMPLED_PER_FEATURE * this.x.dimension);
    return Math.min(this.count, Math.ceil(size * Math.sqrt(users)));
  }

  private *roundedTriangle(narrow: F32s, sampled: number, out: Vector): Steps {
    const { engine } = this;
    const scope = engine.scope();
    const length = paddedLength(this.x);
    const [pairs, scales] = [scope.i32({ room: (length * PANEL_EXAMPLES) / 2 }), scope.f64(length)];
    const panel = scope.struct("RoundedPanel", {
      rows: this.struct,
      narrow,
      length,
      stride: this.count / sampled,
      pairs,
      scales,
    });
    const groups = (nanosecondsEach: number): Split => ({
      count: length / 8,
      nanosecondsEach: 8 * PANEL_EXAMPLES * nanosecondsEach,
    });
    out.fill(0);
    for (let first = 0; first < sampled; first += PANEL_EXAMPLES) {
      panel.set({ first, count: Math.min(PANEL_EXAMPLES, sampled - first) });
      yield [engine.split("roundPanel", groups(1), panel)];
      yield [engine.split("addPanelProducts", groups((PANEL_TERM_NANOSECONDS * length) / 2), panel, out.block)];
    }
    scope.release();
  }
}
