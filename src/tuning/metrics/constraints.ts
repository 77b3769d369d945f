import { numericLabels } from "../../data/dataset";
import { Mean, type Tally } from "./tally";

export interface ConstraintFigures {
  /** The share of groups with a row whose score is below its label. */
  readonly violatedShare: number;
  /** The mean, over groups, of the most that a score is below its label. */
  readonly meanSlack: number;
}

/** Each run of rows of one group counts once. Without groups, each row is its own. */
export function constraintTally(): Tally<ConstraintFigures> {
  const [violated, slacks] = [new Mean(), new Mean()];
  return {
    add({ data, weights, scores }) {
      const y = numericLabels(data);
      const { groups } = data;
      let [slack, weight] = [0, 0];
      for (let row = 0; row < weights.length; row++) {
        if (weights[row] > 0) [slack, weight] = [Math.max(slack, y[row] - scores[row]), Math.max(weight, weights[row])];
        if (groups && groups[row] === groups[row + 1]) continue;
        violated.add(Number(slack > 0), weight);
        slacks.add(slack, weight);
        slack = weight = 0;
      }
    },
    figures: () => ({ violatedShare: violated.value, meanSlack: slacks.value }),
  };
}
