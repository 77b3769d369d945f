import { numericLabels } from "../../data/dataset";
import { Mean, type Tally } from "./tally";

export interface RegressionFigures {
  /** The mean squared error. */
  readonly mse: number;
  /** The mean absolute error. */
  readonly mae: number;
  /** 1 − mse / the labels' variance. */
  readonly r2: number;
}

export function regressionTally(): Tally<RegressionFigures> {
  const [squared, absolute] = [new Mean(), new Mean()];
  // The labels' mean and spread by Welford's update, which does not cancel far from zero.
  let [centre, spread] = [0, 0];
  return {
    add({ data, weights, scores }) {
      const y = numericLabels(data);
      weights.forEach((weight, row) => {
        if (weight === 0) return;
        squared.add((scores[row] - y[row]) ** 2, weight);
        absolute.add(Math.abs(scores[row] - y[row]), weight);
        const offset = y[row] - centre;
        centre += offset * (weight / squared.weight);
        spread += weight * offset * (y[row] - centre);
      });
    },
    figures() {
      const [mse, variance] = [squared.value, spread / squared.weight];
      return { mse, mae: absolute.value, r2: variance > 0 ? 1 - mse / variance : Number(mse === 0) };
    },
  };
}
