import type { F64s, I32s, Reals } from "../../bindings/block";
import type { Job, Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { GramView } from "./gram-view";
import { paddedCount } from "./panel";
import { weightsByColumn } from "./product-weights";
import type { RowCache, Segment } from "./row-cache";

const NANOSECONDS_PER_CACHED_VALUE = 0.4;
/** A part reads at least this many values of each row, enough for the processor to fetch ahead. */
const SHORTEST_RUN = 512;

/** Keeps rows in the cache. Its variables are the points of its segments, one segment after another. */
export class CachedView implements GramView {
  readonly isCached = true;
  readonly wide: boolean;
  readonly largestBlock: number;
  readonly efficientRows: number;
  private readonly rows: I32s[];
  private readonly writtenAtStart: number;

  constructor(
    private readonly cache: RowCache,
    scope: Scope,
    private readonly segments: readonly Segment[],
    readonly points: I32s,
  ) {
    this.wide = cache.bench.space.wide;
    this.efficientRows = cache.bench.space.layout.efficientRows;
    this.largestBlock = cache.largestRequest(segments);
    this.rows = segments.map(() => scope.i32({ room: this.largestBlock }));
    this.writtenAtStart = cache.written;
  }

  /** A smaller view starts without rows, so it pays only once this one's no longer fit. */
  get shrinkingPays(): boolean {
    return this.cache.isFullSince(this.writtenAtStart);
  }

  *block(members: I32s, count: number, out: Reals): Steps {
    const { engine } = this.cache.bench.space;
    yield* this.fetch(members, count);
    const split = { count, nanosecondsEach: count, scratchBytes: 8 * count + 8 };
    yield this.perSegment((rows, offset, length) =>
      engine.split("gatherFromRows", split, this.wide, rows, members, count, offset, length, out, paddedCount(count)),
    );
  }

  *subtractProduct(members: I32s, weights: F64s, count: number, out: F64s): Steps {
    const { engine } = this.cache.bench.space;
    for (let first = 0; first < count; first += this.largestBlock) {
      const batch = Math.min(this.largestBlock, count - first);
      yield* this.fetch(members.subarray(first), batch);
      yield this.perSegment((rows, offset, length) => {
        const split = { count: length, nanosecondsEach: batch * NANOSECONDS_PER_CACHED_VALUE, multiple: SHORTEST_RUN };
        return engine.split(
          "subtractRows",
          split,
          this.wide,
          rows,
          weights.subarray(first),
          batch,
          out.subarray(offset),
        );
      });
    }
  }

  *subtractProducts(members: I32s, weights: F64s, count: number, width: number, out: F64s): Steps {
    const { engine } = this.cache.bench.space;
    const scope = engine.scope();
    for (let first = 0; first < count; first += this.largestBlock) {
      const batch = Math.min(this.largestBlock, count - first);
      yield* this.fetch(members.subarray(first), batch);
      const byColumn = weightsByColumn(engine, scope, weights.subarray(first * width), batch, width, 1);
      yield this.perSegment((rows, offset, length) => {
        const nanosecondsEach = width + 2 * batch * NANOSECONDS_PER_CACHED_VALUE;
        const split = {
          count: length,
          nanosecondsEach,
          multiple: SHORTEST_RUN,
          scratchBytes: 8 * (length + 2) + 4 * batch,
        };
        return engine.split("subtractRowsByColumn", split, this.wide, rows, byColumn, out.subarray(offset * width));
      });
      scope.release();
    }
  }

  restrict(scope: Scope, members: I32s, count: number): GramView {
    const points = scope.i32({ room: count });
    this.cache.bench.space.engine.call.gatherIntegers(this.points, members, count, points);
    return new CachedView(this.cache, scope, [this.cache.segment(scope, points)], points);
  }

  private fetch(members: I32s, count: number): Steps {
    const { space, memberPoints } = this.cache.bench;
    space.engine.call.gatherIntegers(this.points, members, count, memberPoints);
    return this.cache.fetch(memberPoints, count, this.segments, this.rows);
  }

  private perSegment(job: (rows: I32s, offset: number, length: number) => Job): Job[] {
    let end = 0;
    return this.segments.map(({ points: { length } }, index) =>
      job(this.rows[index], (end += length) - length, length),
    );
  }
}
