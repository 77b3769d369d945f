/**
 * Processes that each hold some of a fit's rows. All must make the same calls in the same order, and a call returns
 * once all have made it. So whatever decides about a call must itself come from a sum.
 */
export interface Collective {
  /** From 0 up to, but without, `size`. */
  readonly rank: number;
  readonly size: number;
  /** Replaces each entry by its sum over the ranks, in the same bits for all. */
  sum(values: Float64Array): void;
}

/** A process that has all the rows. */
export const alone: Collective = { rank: 0, size: 1, sum: () => undefined };

/** The sum of each number over the ranks, in one message. */
export function totals(ranks: Collective, ...own: number[]): number[] {
  if (ranks.size === 1) return own;
  const values = Float64Array.from(own);
  ranks.sum(values);
  return Array.from(values);
}
