// An order-statistic tree over the keys from 0 to `top`, which sums the values of all keys below a given one.
// A node has eight children, and holds for each the total of those before it. So it is one cache line, a sum is one
// load a level, and no branch depends on the key. The levels lie one after another, leaves first.
import { F64s } from "../span";

/** The eight entries from 7 − child on are masks for the children after it. */
const LATER_CHILDREN = memory.data<i64>([0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1]);

function levelLength(top: i32): i32 {
  return (top | 7) + 1;
}

/** Starts a tree at the room's first cache line. The room must hold 2·top + 18 numbers. */
export function emptyTree(room: F64s, top: i32): F64s {
  const tree = changetype<F64s>((room.address + 63) & ~63);
  let length = 8;
  for (; top >= 8; top >>= 3) length += levelLength(top);
  const zero = f64x2.splat(0);
  for (let at = 0; at < length; at += 2) tree.setVector(at, zero);
  return tree;
}

export function addToTree(tree: F64s, top: i32, key: i32, value: f64): void {
  const both = f64x2.splat(value);
  do {
    const node = tree.from(key & ~7);
    const masks = changetype<F64s>(LATER_CHILDREN).from(7 - (key & 7));
    node.setVector(0, f64x2.add(node.vector(0), v128.and(both, masks.vector(0))));
    node.setVector(2, f64x2.add(node.vector(2), v128.and(both, masks.vector(2))));
    node.setVector(4, f64x2.add(node.vector(4), v128.and(both, masks.vector(4))));
    node.setVector(6, f64x2.add(node.vector(6), v128.and(both, masks.vector(6))));
    tree = tree.from(levelLength(top));
    key >>= 3;
    top >>= 3;
  } while (top > 0);
}

export function sumBelowKey(tree: F64s, top: i32, key: i32): f64 {
  let sum = 0.0;
  do {
    sum += tree[key];
    tree = tree.from(levelLength(top));
    key >>= 3;
    top >>= 3;
  } while (top > 0);
  return sum;
}
