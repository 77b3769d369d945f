import type { Label } from "widemargin";

/** The cells of a numeric column, with null for a gap. */
export type Numbers = (number | null)[];

function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function deviationOf(cells: Numbers): number {
  const values = cells.filter((cell) => cell !== null);
  const mean = meanOf(values);
  return Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)));
}

/** The share of a column's variance that lies between groups of rows. */
function explainedShare(cells: Numbers, groups: readonly unknown[]): number {
  const mean = meanOf(cells.filter((cell) => cell !== null));
  const totals = new Map<unknown, { sum: number; rows: number }>();
  cells.forEach((cell, row) => {
    if (cell === null) return;
    const { sum, rows } = totals.get(groups[row]) ?? { sum: 0, rows: 0 };
    totals.set(groups[row], { sum: sum + cell - mean, rows: rows + 1 });
  });
  const between = [...totals.values()].reduce((total, { sum, rows }) => total + sum ** 2 / rows, 0);
  return between / cells.length / deviationOf(cells) ** 2 || 0;
}

/** The columns' names, with those that say most about the labels first. Row numbers say nothing, however they line up. */
export function byRelevance(
  columns: readonly (readonly [name: string, cells: Numbers])[],
  labels: readonly (Label | null)[],
  areMeasured: boolean,
): string[] {
  const width = areMeasured ? deviationOf(labels as Numbers) / 2 : 0;
  const groups = areMeasured ? labels.map((label) => Math.round(Number(label) / width)) : labels;
  const numbersRows = (cells: Numbers): boolean => cells.every((cell, row) => cell === Number(cells[0]) + row);
  return columns
    .map(([name, cells]) => ({ name, share: numbersRows(cells) ? -1 : explainedShare(cells, groups) }))
    .sort((a, b) => b.share - a.share)
    .map(({ name }) => name);
}
