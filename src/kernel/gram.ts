import type { F64s, I32s } from "../../bindings/block";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import { sequence } from "../data/column-map";
import { type Range, takeRanges } from "../data/ranges";
import { CachedView } from "./cached-view";
import type { GramView } from "./gram-view";
import { LinearView } from "./linear-view";
import { Panel } from "./panel";
import { RowCache, type Segment } from "./row-cache";
import type { KernelSpace, Points } from "./space";
import { PRODUCT_WIDTH, StreamedView, type Workbench } from "./streamed-view";

/** The most variables in a square block. */
export const LARGEST_BLOCK = 2048;
/** Blocks may take this much even when the cache is smaller. */
const FREE_BLOCK_BYTES = 2 ** 25;
/** A cache that cannot serve this many rows at once is of no use. */
const FEWEST_CACHED_ROWS = 16;
/** Rows in more pieces than this cost more to find than they save. */
const MOST_SEGMENTS = 256;
/** With more rows than this in a class, a weight vector beats kept rows of the linear kernel. */
const MOST_CACHED_LINEAR_ROWS = 4096;
/** The share of an engine's free memory that the cache may take. */
const MOST_MEMORY_SHARE = 0.8;
/** Streamed fits that run side by side. It is fixed, so that results do not depend on the number of threads. */
const STREAMED_FITS = 8;

/** The Gram matrix of a training set, shared by all the problems on it. */
export class Gram {
  private readonly all: I32s;
  private readonly largestBlock: number;
  private readonly cache: RowCache | undefined;
  private readonly segments = new Map<string, Segment>();

  constructor(
    readonly space: KernelSpace,
    private readonly scope: Scope,
    readonly points: Points,
    cacheMB: number,
    /** How many segments the problems divide the points into. */
    segmentCount: number,
    /** The solver sweeps the same rows at every step, so that even cheap ones are worth keeping. */
    rereadsRows = false,
  ) {
    const { count } = points;
    // Each fit under way may fill a block, and that is kept kernel values too.
    const blockBytes = (segmentCount > 2 ? STREAMED_FITS : 1) * LARGEST_BLOCK ** 2 * space.valueBytes;
    this.largestBlock = blockBytes <= Math.max(cacheMB * 2 ** 20, FREE_BLOCK_BYTES) ? LARGEST_BLOCK : LARGEST_BLOCK / 2;
    this.all = scope.i32(sequence(count));
    if (
      (space.isCheap && (this.isLinear || !rereadsRows)) ||
      (this.isLinear && count > MOST_CACHED_LINEAR_ROWS * segmentCount) ||
      count <= FEWEST_CACHED_ROWS
    )
      return;
    const bench = this.workbench(scope, 2 * count);
    // Room for every row, and for a request on top of them.
    const useful = 3 * count * (count * space.valueBytes + 64 * segmentCount);
    const capacity = Math.min(cacheMB * 2 ** 20, useful, MOST_MEMORY_SHARE * space.engine.available);
    this.cache = new RowCache(bench, scope, Math.floor(capacity / 64) * 64, count * segmentCount);
  }

  private get isLinear(): boolean {
    return this.space.kernelFunction.kind === "linear";
  }

  /** How many fits may use this matrix at once. */
  get concurrentFits(): number {
    return this.cache ? 1 : STREAMED_FITS;
  }

  /** The view whose variables are the points of these ranges, one range after another. */
  view(scope: Scope, ranges: readonly Range[]): GramView {
    const points = scope.i32(takeRanges(this.all.view, ranges));
    const { cache } = this;
    if (cache && ranges.length <= MOST_SEGMENTS) {
      const segments = ranges.map((range) => this.segment(cache, range));
      if (cache.largestRequest(segments) >= FEWEST_CACHED_ROWS) return new CachedView(cache, scope, segments, points);
    }
    return this.streamedView(scope, points);
  }

  /** A view of any points, which leaves the cache alone. */
  streamedView(scope: Scope, points: I32s): GramView {
    return new (this.isLinear ? LinearView : StreamedView)(this.workbench(scope, points.length), points);
  }

  /** out[i] −= Σ K(point first + i, points[j])·weights[j]. The points need not lie in the range. */
  *subtractFromRange(range: Range, points: I32s, weights: F64s, count: number, out: F64s): Steps {
    const { cache, all } = this;
    const scope = this.space.engine.scope();
    const segments = cache ? [this.segment(cache, range)] : [];
    if (cache && cache.largestRequest(segments) >= FEWEST_CACHED_ROWS) {
      yield* new CachedView(cache, scope, segments, all).subtractProduct(points, weights, count, out);
    } else {
      const panel = new Panel(this.space, scope, this.points, PRODUCT_WIDTH);
      const targets = { points: this.points, list: all.subarray(range.first, range.end) };
      for (let first = 0; first < count; first += PRODUCT_WIDTH) {
        yield* panel.pack(points.subarray(first), Math.min(PRODUCT_WIDTH, count - first));
        yield [panel.subtractProduct(targets, weights.subarray(first), out)];
      }
    }
    scope.release();
  }

  private segment(cache: RowCache, { first, end }: Range): Segment {
    const key = `${first}-${end}`;
    const segment = this.segments.get(key) ?? cache.segment(this.scope, this.all.subarray(first, end));
    this.segments.set(key, segment);
    return segment;
  }

  protected workbench(scope: Scope, variables: number): Workbench {
    const { space, points } = this;
    const capacity = Math.min(this.largestBlock, variables);
    return {
      space,
      points,
      panel: new Panel(space, scope, points, capacity),
      memberPoints: scope.i32({ room: capacity }),
    };
  }
}
