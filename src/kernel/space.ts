import type { I32s, Reals } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import type { ResidentMatrix } from "../data/resident-matrix";
import { blankPoint, kernelFields } from "./kernel-fields";
import type { KernelFunction, Precision } from "./kernel-function";
import type { Layout } from "./layout";

/** A kernel value that takes longer than this is worth keeping. A page of new memory alone costs 1 ns a value. */
const NANOSECONDS_WORTH_KEEPING = 5;

/** Rows made ready for kernel blocks. */
export interface Points {
  readonly struct: Struct<"Points">;
  readonly count: number;
  /** For a precomputed kernel: the column that holds the values against each point. */
  readonly origins: I32s;
  readonly halfNorms: Reals;
  readonly dense: Reals;
  readonly sparseStarts: I32s;
  readonly sparseValues: number;
  readonly longestSparseRow: number;
  /** For points that were put on a grid: the most that a value moved. */
  readonly gridError?: number;
}

/** A kernel, a precision and a column layout: all that two sets of points must share to meet in a block. */
export class KernelSpace {
  readonly kernel: Struct<"Kernel">;
  readonly wide: boolean;
  readonly valueBytes: number;
  readonly nanosecondsPerValue: number;
  private readonly plan: Struct<"ColumnPlan">;

  constructor(
    readonly engine: Engine,
    scope: Scope,
    readonly kernelFunction: KernelFunction,
    readonly layout: Layout,
    precision: Precision,
  ) {
    const { denseSlots, scales, centres, unseenScale } = layout;
    const wide = (this.wide = precision === "f64");
    this.valueBytes = wide ? 8 : 4;
    this.nanosecondsPerValue = layout.nanosecondsPerValue * (wide ? 2.5 : 1);
    this.kernel = scope.struct("Kernel", kernelFields(kernelFunction, layout, precision));
    this.plan = scope.struct("ColumnPlan", {
      denseSlots: scope.i32(denseSlots),
      scales: scope.f64(scales),
      centres: scope.f64(centres),
      blank: scope.reals(wide, blankPoint(layout)),
      unseenScale,
    });
  }

  /** Whether computing a value again is about as fast as keeping it. */
  get isCheap(): boolean {
    return this.nanosecondsPerValue < NANOSECONDS_WORTH_KEEPING;
  }

  get denseColumns(): number {
    return this.layout.centres.length;
  }

  /** For a precomputed kernel: points that are nothing but columns of the rows they will meet. They can only be packed. */
  columnPoints(scope: Scope, columns: ArrayLike<number>): Points {
    const [origins, nothing] = [scope.i32(columns), scope.reals(this.wide, 0)];
    const struct = scope.struct("Points", { count: columns.length, origins });
    return {
      struct,
      count: columns.length,
      origins,
      halfNorms: nothing,
      dense: nothing,
      sparseStarts: scope.i32(0),
      sparseValues: 0,
      longestSparseRow: 0,
    };
  }

  /** A point for each of the listed rows of `x`, whose columns must be numbered as the layout's are. */
  *points(scope: Scope, x: ResidentMatrix, rows: Int32Array): Steps<Points> {
    const { engine, denseColumns } = this;
    const count = rows.length;
    const origins = scope.i32(rows);
    const sparseStarts = scope.i32(count + 1);
    const dense = scope.reals(this.wide, { room: count * denseColumns });
    const halfNorms = scope.reals(this.wide, { room: count });
    const struct = scope.struct("Points", {
      count,
      denseColumns,
      denseTerms: denseColumns,
      dense,
      sparseStarts,
      halfNorms,
      origins,
    });
    const split = { count, nanosecondsEach: 10 + denseColumns + (2 * x.values.length) / x.rows };
    if (denseColumns < this.layout.denseSlots.length)
      yield [engine.split("countSparseValues", split, x.struct, this.plan, struct)];

    const starts = sparseStarts.view;
    let longestSparseRow = 0;
    for (let point = 0; point < count; point++) {
      longestSparseRow = Math.max(longestSparseRow, starts[point + 1]);
      starts[point + 1] += starts[point];
    }
    const room = starts[count];
    struct.set({ sparseColumns: scope.i32({ room }), sparseValues: scope.reals(this.wide, { room }) });
    yield [engine.split("fillPoints", split, this.kernel, x.struct, this.plan, struct)];
    return { struct, count, origins, halfNorms, dense, sparseStarts, sparseValues: room, longestSparseRow };
  }
}
