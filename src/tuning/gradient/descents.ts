import { sum } from "../../data/column-statistics";
import type { Search, Trial } from "../search/search";

function standardError({ score, foldScores }: Trial): number {
  const squares = foldScores.flatMap((own) => (own === null ? [] : (own - Number(score)) ** 2));
  return squares.length > 1 ? Math.sqrt(sum(squares) / (squares.length * (squares.length - 1))) : 0;
}

/**
 * Lets one trial of each descent compete for the best. Neighbours' metrics differ by the luck of a few rows, so the
 * smoothed loss chooses among those within a standard error of the top. It does not choose between descents: far
 * apart, scores spread differently, and so the smoothing blurs them by different amounts.
 */
export class Descents {
  private current: Trial[] = [];

  constructor(private readonly search: Search) {}

  add(trial: Trial, startsAnew: boolean): void {
    const { search } = this;
    if (startsAnew) this.current = [];
    if (trial.score === null || trial.smoothedLoss === undefined) return;
    this.current.push(trial);
    const top = this.current.reduce((leader, own) => (search.isBetter(own, leader) ? own : leader));
    const chosen = this.current
      .filter(({ score }) => Math.abs(Number(score) - Number(top.score)) <= standardError(top))
      .reduce((leader, own) => (Number(own.smoothedLoss) < Number(leader.smoothedLoss) ? own : leader));
    for (const own of this.current) search.passedOver.add(own);
    search.passedOver.delete(chosen);
  }
}
