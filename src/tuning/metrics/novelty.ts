import { Mean, type Tally } from "./tally";

export interface NoveltyFigures {
  /** The share of rows predicted −1. */
  readonly outlierShare: number;
  /** With `correct`, if every row is labelled 1 or −1. */
  readonly accuracy?: number;
  readonly correct?: number;
}

export function noveltyTally(): Tally<NoveltyFigures> {
  const [outliers, right] = [new Mean(), new Mean()];
  let [isLabelled, correct] = [true, 0];
  return {
    add({ data: { y }, weights, predictions }) {
      weights.forEach((weight, row) => {
        isLabelled &&= y?.[row] === 1 || y?.[row] === -1;
        outliers.add(Number(predictions[row] === -1), weight);
        right.add(Number(predictions[row] === y?.[row]), weight);
        correct += Number(predictions[row] === y?.[row]);
      });
    },
    figures: () => ({ ...(isLabelled && { accuracy: right.value, correct }), outlierShare: outliers.value }),
  };
}
