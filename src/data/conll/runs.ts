import { counted, describe } from "../describe";
import type { Groups } from "../features";
import { invalidData, isList } from "../matrix";

/** Where each run of rows of one group starts, and last where the rows end. With no groups, the rows are one run. */
export function runStarts(rows: number, groups: Groups | undefined): Int32Array {
  if (groups !== undefined && !(isList(groups) && groups.length === rows))
    throw invalidData(
      `groups must name the sequence of each of the ${counted(rows, "row")}, but it is ${describe(groups)}.`,
    );
  const starts = [0];
  for (let row = 1; row <= rows; row++) if (row === rows || groups?.[row] !== groups?.[row - 1]) starts.push(row);
  return Int32Array.from(starts);
}
