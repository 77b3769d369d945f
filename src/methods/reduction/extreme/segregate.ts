import type { F64s, I32s } from "../../../../bindings/block";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { Gram } from "../../../kernel/gram";
import { Panel } from "../../../kernel/panel";

/** Cuts lists of points into shorter ones, by rearranging them in place. Its calls must take turns. */
export class Segregator {
  private readonly panel: Panel;
  private readonly one: F64s;

  constructor(
    private readonly gram: Gram,
    scope: Scope,
    private readonly diagonal: F64s,
  ) {
    this.panel = new Panel(gram.space, scope, gram.points, 1);
    this.one = scope.f64([1]);
  }

  /** The paper's FLS1: runs of neighbouring rows. */
  static byPosition(list: I32s, size: number): I32s[] {
    return Array.from({ length: Math.ceil(list.length / size) }, (_, run) =>
      list.subarray(run * size, Math.min(list.length, (run + 1) * size)),
    );
  }

  /** FLS2: halves, at the median distance from the first point, and halves again. */
  *byDistance(list: I32s, size: number): Steps<I32s[]> {
    if (list.length <= size) return [list];
    const half = list.length >> 1;
    yield* this.bringNearestForward(list, 0, half);
    const near = yield* this.byDistance(list.subarray(0, half), size);
    return [...near, ...(yield* this.byDistance(list.subarray(half), size))];
  }

  /** SLS: takes the points nearest to the outermost one, then those nearest to the next one left, and so on. */
  *intoSubsets(part: I32s, size: number): Steps<I32s[]> {
    const norms = this.gram.points.halfNorms.view;
    const members = part.view;
    let anchor = 0;
    for (let at = 1; at < members.length; at++) if (norms[members[at]] > norms[members[anchor]]) anchor = at;
    for (let rest = part; rest.length > size; rest = rest.subarray(size)) {
      yield* this.bringNearestForward(rest, anchor, size);
      anchor = 0;
    }
    return Segregator.byPosition(part, size);
  }

  /** Moves the `count` points nearest to list[anchor] to the front, with the next nearest just behind them. */
  private *bringNearestForward(list: I32s, anchor: number, count: number): Steps {
    const { space, points } = this.gram;
    const scope = space.engine.scope();
    // Half the squared distance, less K(anchor, anchor). For RBF that is −K, which tells far points apart where 1 − K would not.
    const keys = scope.f64({ room: list.length });
    space.engine.call.halfDiagonalExcess(this.diagonal, list, list.length, list.view[anchor], keys);
    yield* this.panel.pack(list.subarray(anchor), 1);
    yield [this.panel.subtractProduct({ points, list }, this.one, keys)];
    yield* space.engine.run("selectSmallest", keys, list, list.length, count);
    scope.release();
  }
}
