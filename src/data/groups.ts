import { type Dataset, placeOf } from "./dataset";
import { describe } from "./describe";
import type { Features } from "./features";
import { invalidData } from "./matrix";

/** For each listed row, its group's number: from 0, in the order that they first occur. Undefined if there are no groups. */
export function numberGroups(data: Dataset<Features>, rows: Int32Array): Int32Array | undefined {
  const { groups } = data;
  if (groups === undefined) return undefined;
  const numbers = new Map<number | string, number>();
  return rows.map((row) => {
    const group = groups[row];
    let number = numbers.get(group);
    if (number !== undefined) return number;
    if (typeof group !== "string" && !Number.isFinite(group)) {
      throw invalidData(
        `${placeOf(data, "groups", row)}: expected a group (a number or a string) but found ${describe(group)}. Give every row one.`,
      );
    }
    numbers.set(group, (number = numbers.size));
    return number;
  });
}
