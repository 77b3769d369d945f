import type { F64s, I32s, Reals } from "../../bindings/block";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import type { GramView } from "./gram-view";
import type { Panel } from "./panel";
import { weightsByColumn } from "./product-weights";
import type { KernelSpace, Points } from "./space";

/** Members in one panel of a product: wider strips fall out of the processor's first cache. */
export const PRODUCT_WIDTH = 240;

/** What the views of one fit share. */
export interface Workbench {
  readonly space: KernelSpace;
  readonly points: Points;
  readonly panel: Panel;
  /** Room for the points of `panel.capacity` members. */
  readonly memberPoints: I32s;
}

/** Computes kernel values whenever they are needed. For a cheap kernel that is faster than fetching them from memory. */
export class StreamedView implements GramView {
  readonly isCached = false;
  readonly shrinkingPays = true;
  readonly wide: boolean;
  readonly largestBlock: number;
  readonly efficientRows: number;
  readonly rowSource: GramView["rowSource"];

  constructor(
    protected readonly bench: Workbench,
    readonly points: I32s,
  ) {
    this.wide = bench.space.wide;
    this.efficientRows = bench.space.layout.efficientRows;
    this.largestBlock = bench.panel.capacity;
    if (bench.space.isCheap) this.rowSource = (members, count) => this.packForRows(members, count);
  }

  *block(members: I32s, count: number, out: Reals): Steps {
    const { panel, points, memberPoints } = this.bench;
    yield* this.pack(members, count);
    yield [panel.store({ points, list: memberPoints.subarray(0, count) }, out)];
  }

  *subtractProduct(members: I32s, weights: F64s, count: number, out: F64s): Steps {
    const { panel, points } = this.bench;
    const width = Math.min(PRODUCT_WIDTH, panel.capacity);
    for (let first = 0; first < count; first += width) {
      yield* this.pack(members.subarray(first), Math.min(width, count - first));
      yield [panel.subtractProduct({ points, list: this.points }, weights.subarray(first), out)];
    }
  }

  *subtractProducts(members: I32s, weights: F64s, count: number, width: number, out: F64s): Steps {
    const { space, panel, points } = this.bench;
    const scope = space.engine.scope();
    const most = Math.min(PRODUCT_WIDTH, panel.capacity);
    for (let first = 0; first < count; first += most) {
      const batch = Math.min(most, count - first);
      yield* this.pack(members.subarray(first), batch);
      const negated = weightsByColumn(space.engine, scope, weights.subarray(first * width), batch, width, -1);
      yield [panel.addScores({ points, list: this.points }, negated, out)];
      scope.release();
    }
  }

  restrict(scope: Scope, members: I32s, count: number): GramView {
    const points = scope.i32({ room: count });
    this.bench.space.engine.call.gatherIntegers(this.points, members, count, points);
    return this.viewOf(points);
  }

  protected viewOf(points: I32s): StreamedView {
    return new StreamedView(this.bench, points);
  }

  private *packForRows(members: I32s, count: number): Steps<Struct<"KernelBlock">> {
    const { panel, points, memberPoints } = this.bench;
    yield* this.pack(members, count);
    return panel.against({ points, list: memberPoints });
  }

  private pack(members: I32s, count: number): Steps {
    const { space, panel, memberPoints } = this.bench;
    space.engine.call.gatherIntegers(this.points, members, count, memberPoints);
    return panel.pack(memberPoints, count);
  }
}
