import type { Engine } from "../../bindings/engine";
import { KeySort } from "../../bindings/generated/assembly";
import type { Steps } from "../../bindings/job";
import { sequence } from "../data/column-map";

/** The places of the values, from the least value up. Equal values keep their order. */
export function* ascendingOrder(engine: Engine, values: ArrayLike<number>): Steps<Int32Array> {
  const count = values.length;
  const scope = engine.scope();
  const [keys, items] = [scope.f64(values), scope.i32(sequence(count))];
  const room = scope.bytes({ room: KeySort.FixedBytes + KeySort.BytesPerItem * count });
  yield* engine.run("sortByKey", keys, items, count, room);
  const order = items.copy();
  scope.release();
  return order;
}
