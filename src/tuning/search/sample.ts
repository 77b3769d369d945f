import { sequence } from "../../data/column-map";
import { type Dataset, checkRows } from "../../data/dataset";
import type { Features } from "../../data/features";
import { takeRows } from "../../data/take-rows";
import type { Task } from "../../models/task";
import { drawFolds } from "../validation/folds";

/** The sample is made of this many equal parts. */
const PARTS = 20;

/** About `most` of the rows, and never many more: whole groups, or each class in proportion. */
export function sampleRows(data: Dataset<Features>, task: Task["kind"], most: number, seed: number): Dataset<Features> {
  const rows = checkRows(data);
  const units = data.groups ? new Set(Array.from(data.groups)).size : countHeldOut(data, rows);
  const parts = Math.min(units, Math.ceil((PARTS * rows) / most));
  if (rows <= most || parts <= PARTS) return data;
  const partOf = drawFolds(data, task, parts, seed);
  // Rows that are in no part, having no label or no weight, are thinned out alike.
  const isTaken = (row: number): boolean => (isDealt(data, row) ? partOf[row] : row % parts) < PARTS;
  return takeRows(data, sequence(rows).filter(isTaken));
}

function isDealt({ y, weights, groups }: Dataset<Features>, row: number): boolean {
  return y?.[row] !== null && (groups !== undefined || weights?.[row] !== 0);
}

function countHeldOut(data: Dataset<Features>, rows: number): number {
  return sequence(rows).filter((row) => isDealt(data, row)).length;
}
