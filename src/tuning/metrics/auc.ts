/** Scores of rows with their weights, which grow batch by batch. */
export class WeightedScores {
  readonly scores: number[] = [];
  readonly weights: number[] = [];

  add(score: number, weight: number): void {
    this.scores.push(score);
    this.weights.push(weight);
  }

  /** Ascending by score. */
  sorted(): { scores: Float64Array; weights: ArrayLike<number> } {
    const { scores, weights } = this;
    if (weights.every((weight) => weight === weights[0])) return { scores: Float64Array.from(scores).sort(), weights };
    const order = Array.from(scores.keys()).sort((a, b) => scores[a] - scores[b]);
    return { scores: Float64Array.from(order, (at) => scores[at]), weights: order.map((at) => weights[at]) };
  }
}

/** The chance that a positive row scores above a negative one, with a tie as half. NaN if either side has no rows. */
export function areaUnderCurve(positives: WeightedScores, negatives: WeightedScores): number {
  const [high, low] = [positives.sorted(), negatives.sorted()];
  let [below, upTo, weightBelow, weightUpTo] = [0, 0, 0, 0];
  let [area, positiveWeight] = [0, 0];
  high.scores.forEach((score, at) => {
    while (below < low.scores.length && low.scores[below] < score) weightBelow += low.weights[below++];
    while (upTo < low.scores.length && low.scores[upTo] <= score) weightUpTo += low.weights[upTo++];
    area += (high.weights[at] * (weightBelow + weightUpTo)) / 2;
    positiveWeight += high.weights[at];
  });
  while (upTo < low.scores.length) weightUpTo += low.weights[upTo++];
  return area / (positiveWeight * weightUpTo);
}
