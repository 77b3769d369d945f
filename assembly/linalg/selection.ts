import { F64s, I32s } from "../span";
import { triangleRow } from "./triangle";

/** The items of positive weight, examples or features, in their order. */
@unmanaged
export class WeightedItems {
  count: i32;
  items: I32s;
  /** The square roots of their weights. */
  roots: F64s;
  /** For every item: its place in `items`, or −1. */
  places: I32s;
}

export function selectPositive(selection: WeightedItems, weights: F64s, total: i32): void {
  let count = 0;
  for (let item = 0; item < total; item++) {
    const isKept = weights[item] > 0;
    selection.items[count] = item;
    selection.roots[count] = sqrt(weights[item]);
    selection.places[item] = isKept ? count : -1;
    count += <i32>isKept;
  }
  selection.count = count;
}

/** out[place] = root·values[item]. */
export function gatherSelected(selection: WeightedItems, values: F64s, out: F64s): void {
  for (let place = 0; place < selection.count; place++)
    out[place] = selection.roots[place] * values[selection.items[place]];
}

/** out[item] = root·values[place]. */
export function scatterSelected(selection: WeightedItems, values: F64s, out: F64s): void {
  for (let place = 0; place < selection.count; place++)
    out[selection.items[place]] = selection.roots[place] * values[place];
}

/** triangle[i][j] = root i·root j·(square[item i][item j] + constant), for a square of `width` columns. */
export function selectTriangle(
  first: i32,
  end: i32,
  selection: WeightedItems,
  square: F64s,
  width: i32,
  constant: f64,
  triangle: F64s,
): void {
  const items = selection.items;
  const roots = selection.roots;
  for (let i = first; i < end; i++) {
    const source = square.from(items[i] * width);
    const row = triangleRow(triangle, i);
    for (let j = 0; j <= i; j++) row[j] = roots[i] * roots[j] * (source[items[j]] + constant);
  }
}
