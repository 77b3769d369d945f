import type { LibsvmFile } from "../../models/exchange/libsvm/file";
import { modelOfLibsvm } from "../../models/exchange/libsvm/to-model";
import { type Predictor, predictorOf } from "./prediction";

/** LIBSVM takes no pair of classes as certain. */
const LEAST_CHANCE = 1e-7;

/** A classifier predicts by its probabilities if they are asked for, and otherwise by votes. */
export function svmPredictor(file: LibsvmFile, wantsProbabilities: boolean): Predictor {
  const isCalibrated = wantsProbabilities && file.labels.length > 0;
  const used = isCalibrated ? file : { ...file, probA: undefined, probB: undefined };
  const predictor = predictorOf(file.labels, () => modelOfLibsvm(used), isCalibrated);
  if (!isCalibrated || file.labels.length !== 2) return predictor;
  const bounded = (chance: number): number => Math.min(Math.max(chance, LEAST_CHANCE), 1 - LEAST_CHANCE);
  return {
    ...predictor,
    async predict(x, threads) {
      const { values, probabilities } = await predictor.predict(x, threads);
      return { values, probabilities: probabilities?.map((row) => row.map(bounded)) };
    },
  };
}
