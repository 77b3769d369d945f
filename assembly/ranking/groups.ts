import { sortByKey } from "../order/sort";
import { F64s, I32s } from "../span";

/**
 * Examples by group, and within a group by ascending grade. Two of one group and of different grades are a pair,
 * which costs C times the product of their weights. A "place" is a position in a group's order by score.
 */
@unmanaged
export class GradedGroups {
  /** A PairLossKind. */
  kind: i32;
  /** Whether sums over partners come from a tree, or from a pass for each grade. */
  usesTree: bool;
  C: f64;
  examples: i32;
  /** Group g has the examples, and the places, from starts[g] up to starts[g + 1]. */
  starts: I32s;
  /** Counted from 0 within each group, with none left out. */
  grades: I32s;
  weights: F64s;
  /** By place: the example, its score, its grade and its weight. */
  order: I32s;
  placedScores: F64s;
  placedGrades: I32s;
  placedWeights: F64s;
  /** 32 numbers for each group and 10 for each example. */
  room: F64s;

  @inline roomOf(group: i32): F64s {
    return this.room.from(32 * group + 10 * this.starts[group]);
  }
}

/** Sorts from the last order, which is nearly right. Scores count from its middle one, so that sums cancel less. */
export function sortGradedGroups(first: i32, end: i32, groups: GradedGroups, scores: F64s): void {
  for (let group = first; group < end; group++) {
    const start = groups.starts[group];
    const size = groups.starts[group + 1] - start;
    const order = groups.order.from(start);
    const placed = groups.placedScores.from(start);
    const middle = scores[order[size >> 1]];
    for (let place = 0; place < size; place++) placed[place] = scores[order[place]] - middle;
    sortByKey(placed, order, size, groups.roomOf(group).cast<u8>());
    for (let place = 0; place < size; place++) {
      groups.placedGrades[start + place] = groups.grades[order[place]];
      groups.placedWeights[start + place] = groups.weights[order[place]];
    }
  }
}
