import { Engine } from "../../bindings/engine";
import { sequence } from "./column-map";

export interface FoldPlan {
  readonly folds: number;
  readonly seed: number;
  /** Per row. Each value is spread evenly over the folds. */
  readonly strata?: ArrayLike<unknown> | undefined;
  /** Per row. The rows of a group stay together, whatever their strata. */
  readonly groups?: ArrayLike<unknown> | undefined;
}

function shuffled(length: number, seed: number): Int32Array {
  const engine = new Engine();
  const order = engine.memory.i32(sequence(length));
  engine.call.shuffleFront(engine.memory.struct("RandomStream", { low: seed | 0 }), order, length, length);
  return order.copy();
}

/** The rows that share each key, with rows and keys in the given order. */
function gather(order: Int32Array, keys: ArrayLike<unknown>): number[][] {
  const sets = new Map<unknown, number[]>();
  for (const row of order) {
    const set = sets.get(keys[row]);
    if (set) set.push(row);
    else sets.set(keys[row], [row]);
  }
  return [...sets.values()];
}

/** Each row's fold, from 0. A fold is empty only if there are fewer rows or groups than folds. */
export function assignFolds(rows: number, { folds, seed, strata, groups }: FoldPlan): Int32Array {
  const order = shuffled(rows, seed);
  const foldOf = new Int32Array(rows);
  if (!groups) {
    // Dealing stratum after stratum, without starting over, evens out both the strata and the folds' sizes.
    (strata ? gather(order, strata).flat() : order).forEach((row, dealt) => (foldOf[row] = dealt % folds));
    return foldOf;
  }
  const sizes = new Array<number>(folds).fill(0);
  for (const group of gather(order, groups)) {
    const smallest = sizes.reduce((best, size, fold) => (size < sizes[best] ? fold : best), 0);
    sizes[smallest] += group.length;
    for (const row of group) foldOf[row] = smallest;
  }
  return foldOf;
}

/** The rows outside and inside a fold, ascending. */
export function splitFold(foldOf: Int32Array, fold: number): { training: Int32Array; heldOut: Int32Array } {
  const all = sequence(foldOf.length);
  return { training: all.filter((row) => foldOf[row] !== fold), heldOut: all.filter((row) => foldOf[row] === fold) };
}
