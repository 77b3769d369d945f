import type { F64s, I32s, Reals } from "../../bindings/block";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import { sequence } from "../data/column-map";
import type { Range } from "../data/ranges";
import { Gram } from "./gram";
import type { GramView } from "./gram-view";
import { precomputedLayout } from "./layout";
import { Panel, paddedCount } from "./panel";
import { KernelSpace, type Points } from "./space";
import { StreamedView } from "./streamed-view";

const NANOSECONDS_PER_READ = 0.3;
const NANOSECONDS_PER_EXP = 1;
/** A part reads at least this many values of each row, enough for the processor to fetch ahead. */
const SHORTEST_RUN = 2048;
/** Fits side by side. It is fixed, so that results do not depend on the number of threads. */
const CONCURRENT_FITS = 8;

export function wholeGramBytes(count: number, valueBytes: number): number {
  return count * paddedCount(count) * valueBytes;
}

/** out[point][point], in rows of `paddedCount`. */
function* storeAll(space: KernelSpace, points: Points, out: Reals): Steps {
  const scope = space.engine.scope();
  const list = scope.i32(sequence(points.count));
  const panel = new Panel(space, scope, points, points.count);
  yield* panel.pack(list, points.count);
  yield [panel.store({ points, list }, out)];
  scope.release();
}

/** All the products of some points, from which their RBF kernel follows at any gamma for one `exp` a value. */
export interface Products {
  readonly gamma: number;
  readonly values: Reals;
  readonly halfNorms: Reals;
}

/** `space` is that of an RBF kernel with one gamma. Nothing in the result refers to it or to `points`. */
export function* productsOf(scope: Scope, space: KernelSpace, points: Points): Steps<Products> {
  const { engine, kernelFunction, layout, wide } = space;
  const width = paddedCount(points.count);
  const values = scope.reals(wide, { room: points.count * width });
  const halfNorms = scope.reals(wide, width);
  halfNorms.view.set(points.halfNorms.view);
  const linear = new KernelSpace(engine, scope, { ...kernelFunction, kind: "linear" }, layout, wide ? "f64" : "f32");
  yield* storeAll(linear, points, values);
  return { gamma: kernelFunction.gamma as number, values, halfNorms };
}

/** Reads its products along the members' rows, where a precomputed kernel in general would read down their columns. */
class WholeView extends StreamedView {
  override *subtractProduct(members: I32s, weights: F64s, count: number, out: F64s): Steps {
    const { engine } = this.bench.space;
    const scope = engine.scope();
    const rows = scope.i32({ room: count });
    engine.call.gatherIntegers(this.points, members, count, rows);
    engine.call.locateGramRows(this.wide, this.bench.points.struct, rows, count, 0, rows);
    const split = { count: this.points.length, nanosecondsEach: count * NANOSECONDS_PER_READ, multiple: SHORTEST_RUN };
    yield [engine.split("subtractGatheredRows", split, this.wide, rows, weights, count, this.points, out)];
    scope.release();
  }

  protected override viewOf(points: I32s): StreamedView {
    return new WholeView(this.bench, points);
  }
}

/** A Gram matrix that is computed once and in full, for many fits to read at once. To them it is a precomputed kernel. */
export class WholeGram extends Gram {
  /** `products`, if given, are those of the same points in the same precision. */
  static *of(scope: Scope, space: KernelSpace, points: Points, cacheMB: number, products?: Products): Steps<WholeGram> {
    const { engine, kernelFunction, wide } = space;
    const { count } = points;
    const width = paddedCount(count);
    const kernel = { ...kernelFunction, kind: "precomputed" } as const;
    const stored = new KernelSpace(engine, scope, kernel, precomputedLayout(0), wide ? "f64" : "f32");
    const dense = scope.reals(wide, { room: count * width });
    const rows = { ...stored.columnPoints(scope, sequence(count)), dense };
    rows.struct.set({ dense, denseColumns: width });
    if (products) {
      const ratio = (kernelFunction.gamma as number) / products.gamma;
      const split = { count, nanosecondsEach: width * NANOSECONDS_PER_EXP };
      yield [engine.split("rbfFromProducts", split, wide, products.values, products.halfNorms, ratio, rows.struct)];
    } else {
      yield* storeAll(space, points, dense);
    }
    return new WholeGram(stored, scope, rows, cacheMB, 1);
  }

  override get concurrentFits(): number {
    return CONCURRENT_FITS;
  }

  override streamedView(scope: Scope, points: I32s): GramView {
    return new WholeView(this.workbench(scope, points.length), points);
  }

  override *subtractFromRange({ first, end }: Range, points: I32s, weights: F64s, count: number, out: F64s): Steps {
    const { engine, wide } = this.space;
    const scope = engine.scope();
    const rows = scope.i32({ room: count });
    engine.call.locateGramRows(wide, this.points.struct, points, count, first, rows);
    const split = { count: end - first, nanosecondsEach: count * NANOSECONDS_PER_READ, multiple: SHORTEST_RUN };
    yield [engine.split("subtractRows", split, wide, rows, weights, count, out)];
    scope.release();
  }
}
