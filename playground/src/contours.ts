import type { Place } from "./scene";

/** Where a field jumps, its contour is a staircase. This takes the steps out, and leaves the ends where they are. */
export function smoothed(line: readonly Place[]): Place[] {
  return line.map((_, at) => {
    const reach = Math.min(3, at, line.length - 1 - at);
    const near = line.slice(at - reach, at + reach + 1);
    const mean = (axis: number): number => near.reduce((sum, place) => sum + place[axis], 0) / near.length;
    return [mean(0), mean(1)];
  });
}

/**
 * The lines along which a field crosses a level, by marching squares. The field has `side` × `side` values, row
 * after row from the bottom. The pieces are joined into whole lines, so that dashes run evenly along them.
 */
export function contours(field: ArrayLike<number>, side: number, level: number): Place[][] {
  // Edge 2n goes right from node n, and edge 2n + 1 goes up from it.
  const crossing = (edge: number): Place => {
    const [node, isUp] = [edge >> 1, edge & 1];
    const share = (level - field[node]) / (field[node + (isUp ? side : 1)] - field[node]);
    return [((node % side) + share * (1 - isUp)) / (side - 1), (Math.floor(node / side) + share * isUp) / (side - 1)];
  };
  // Round each square anticlockwise, a piece runs from an edge that falls through the level to the next that rises.
  const next = new Map<number, number>();
  for (let node = 0; node < side * (side - 1); node++) {
    if (node % side === side - 1) continue;
    const [a, b] = [field[node] > level, field[node + 1] > level];
    const [c, d] = [field[node + side + 1] > level, field[node + side] > level];
    if (a === b && b === c && c === d) continue;
    const isAbove = [a, b, c, d];
    const edges = [2 * node, 2 * node + 3, 2 * (node + side), 2 * node + 1];
    for (let from = 0; from < 4; from++) {
      if (!isAbove[from] || isAbove[(from + 1) % 4]) continue;
      let to = (from + 1) % 4;
      while (!isAbove[(to + 1) % 4]) to = (to + 1) % 4;
      next.set(edges[from], edges[to]);
    }
  }
  const reached = new Set(next.values());
  const openEnds = [...next.keys()].filter((edge) => !reached.has(edge));
  return [...openEnds, ...next.keys()].flatMap((start) => {
    const line: Place[] = [];
    for (let edge: number | undefined = start; edge !== undefined;) {
      line.push(crossing(edge));
      const following = next.get(edge);
      next.delete(edge);
      edge = following;
    }
    return line.length > 1 ? [line] : [];
  });
}
