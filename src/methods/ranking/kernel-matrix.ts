import type { I32s } from "../../../bindings/block";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { sequence } from "../../data/column-map";
import type { Gram } from "../../kernel/gram";
import { Panel, paddedCount } from "../../kernel/panel";
import type { SubtractProduct } from "../accelerated/quadratic";

/** The kept rows are cut into tiles of so many columns, each of which one thread reads from end to end. */
const TILE_COLUMNS = 256;
const NANOSECONDS_PER_KEPT_VALUE = 0.3;
const MOST_MEMORY_SHARE = 0.7;

/**
 * The product with the whole Gram matrix. It keeps as many rows as `cacheMB` holds, and computes the others in blocks
 * each time. Every product reads every row, so a cache that gave up its oldest rows would never have the next one.
 */
export function* partlyKeptProduct(scope: Scope, gram: Gram, cacheMB: number): Steps<SubtractProduct> {
  const { space, points } = gram;
  const { engine, wide, valueBytes } = space;
  const size = points.count;
  const budget = Math.min(cacheMB * 2 ** 20, MOST_MEMORY_SHARE * engine.available);
  const kept = Math.min(size, Math.floor(budget / (paddedCount(size) * valueBytes)));
  const all = scope.i32(sequence(size));
  const panel = new Panel(space, scope, points, TILE_COLUMNS);
  const tiles: { first: number; count: number; rows: I32s }[] = [];
  for (let first = 0; first < size && kept > 0; first += TILE_COLUMNS) {
    const count = Math.min(TILE_COLUMNS, size - first);
    const [values, rows] = [scope.reals(wide, { room: kept * paddedCount(count) }), scope.i32(sequence(kept))];
    yield* panel.pack(all.subarray(first), count);
    yield [panel.store({ points, list: all.subarray(0, kept) }, values)];
    engine.call.locateBlockRows(values, paddedCount(count) * valueBytes, rows, kept);
    tiles.push({ first, count, rows });
  }
  const streamed = gram.streamedView(scope, all);
  return function* (x, out) {
    yield tiles.map(({ first, count, rows }) => {
      const split = { count, nanosecondsEach: kept * NANOSECONDS_PER_KEPT_VALUE, multiple: TILE_COLUMNS };
      return engine.split("subtractRows", split, wide, rows, x.block, kept, out.block.subarray(first));
    });
    yield* streamed.subtractProduct(all.subarray(kept), x.block.subarray(kept), size - kept, out.block);
  };
}
