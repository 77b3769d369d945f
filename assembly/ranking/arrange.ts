import { Design } from "../linalg/design";
import { I32s } from "../span";

/**
 * Swaps dense rows until each of these examples has the row of its own number. It goes through the examples in order.
 * `owners` has each row's example, or −1.
 */
export function arrangeRowsByExample(x: Design, owners: I32s, first: i32, end: i32): void {
  for (let example = first; example < end; example++) {
    const row = x.rows[example];
    if (row == example) continue;
    const here = x.matrix.valuesOf(example);
    const there = x.matrix.valuesOf(row);
    for (let feature = 0, features = x.features; feature < features; feature++) {
      const value = here[feature];
      here[feature] = there[feature];
      there[feature] = value;
    }
    const displaced = owners[example];
    owners[row] = displaced;
    if (displaced >= 0) x.rows[displaced] = row;
    x.rows[example] = example;
  }
}
