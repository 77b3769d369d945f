import type { I32s } from "../../bindings/block";
import { Bucket } from "../../bindings/generated/assembly";
import { type Steps, together } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import { Panel } from "./panel";
import type { Workbench } from "./streamed-view";

const MOST_BUCKETS = 2 ** 18;
/** One request may take this share of the cache, which leaves the rest for rows from earlier ones. */
const REQUEST_SHARE = 0.4;

/** A list of points that rows are kept against. Class pairs that share a class share its segment. */
export interface Segment {
  readonly id: number;
  readonly points: I32s;
  /** Where it is worth keeping them packed: the points, as a panel that is filled at its first use. */
  readonly packed?: { readonly panel: Panel; isFilled: boolean };
}

/** The packing of those segments that still need it. One may be listed twice. */
function* unpacked(segments: readonly Segment[]): Generator<Steps> {
  for (const { points, packed } of segments) {
    if (!packed || packed.isFilled) continue;
    packed.isFilled = true;
    yield packed.panel.pack(points, points.length);
  }
}

/** The bounded store of Gram rows. Fits use it one after another: a request's rows last only until the next. */
export class RowCache {
  private readonly struct: Struct<"RowCache">;
  private readonly request: Struct<"RowRequest">;
  private readonly missingPoints: I32s;
  private readonly missingRows: I32s;
  private segments = 0;

  constructor(
    readonly bench: Workbench,
    scope: Scope,
    private readonly capacity: number,
    expectedRows: number,
  ) {
    const buckets = Math.min(MOST_BUCKETS, 2 ** Math.ceil(Math.log2(expectedRows + 1)));
    this.missingPoints = scope.i32({ room: bench.panel.capacity });
    this.missingRows = scope.i32({ room: bench.panel.capacity });
    this.request = scope.struct("RowRequest", { missingPoints: this.missingPoints, missingRows: this.missingRows });
    const entries = scope.f64(2 * Bucket.Ways * buckets);
    this.struct = scope.struct("RowCache", {
      capacity,
      entries,
      bucketMask: buckets - 1,
      ring: scope.bytes({ room: capacity }),
    });
  }

  /** Bytes of rows computed so far. */
  get written(): number {
    return this.struct.get("written");
  }

  /** Whether so much has been written since `written` had this value that rows from then are about to go. */
  isFullSince(written: number): boolean {
    return this.written - written > (1 - REQUEST_SHARE) * this.capacity;
  }

  /**
   * Wide sparse points get an inverted index of their own, if it is no larger than they are. A row then costs one
   * look-up for each of its values, where streaming the segment past the row would cost one for each of the segment's.
   */
  segment(scope: Scope, points: I32s): Segment {
    const { space, points: all } = this.bench;
    const id = ++this.segments;
    if (!space.layout.isMostlyIndexed) return { id, points };
    const starts = all.sparseStarts.view;
    const postings = points.view.reduce((total, point) => total + starts[point + 1] - starts[point], 0);
    if (postings < space.layout.denseSlots.length) return { id, points };
    return { id, points, packed: { panel: new Panel(space, scope, all, points.length, postings), isFilled: false } };
  }

  /** The most points that one request against these segments may have. */
  largestRequest(segments: readonly Segment[]): number {
    return Math.min(
      this.bench.panel.capacity,
      Math.floor((REQUEST_SHARE * this.capacity) / this.bytesPerPoint(segments)),
    );
  }

  /** Sets rows[s][i] to the address of the row of points[i] against segments[s], computing those that are missing. */
  *fetch(points: I32s, count: number, segments: readonly Segment[], rows: readonly I32s[]): Steps {
    const { space } = this.bench;
    if (segments.some(({ packed }) => packed?.isFilled === false)) yield* together(unpacked(segments), segments.length);
    // The ring may skip the length of a row as it wraps.
    const oldest = this.written + (count + 1) * this.bytesPerPoint(segments) - this.capacity;
    for (const [index, segment] of segments.entries()) {
      this.request.set({ segment: segment.id, rowBytes: this.rowBytes(segment), rows: rows[index] });
      const missing = space.engine.call.findRows(this.struct, this.request, points, count, oldest);
      if (missing > 0) yield* this.computeMissing(missing, segment);
    }
  }

  private *computeMissing(count: number, { points: list, packed }: Segment): Steps {
    const { points, panel } = this.bench;
    if (!packed) {
      yield* panel.pack(this.missingPoints, count);
      return yield [panel.storeRows({ points, list }, this.missingRows)];
    }
    yield [packed.panel.storeTargetRows({ points, list: this.missingPoints.subarray(0, count) }, this.missingRows)];
  }

  private rowBytes(segment: Segment): number {
    return Math.ceil((segment.points.length * this.bench.space.valueBytes) / 64) * 64;
  }

  private bytesPerPoint(segments: readonly Segment[]): number {
    return segments.reduce((bytes, segment) => bytes + this.rowBytes(segment), 0);
  }
}
