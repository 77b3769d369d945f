import { WidemarginError } from "../../../bindings/errors";
import { readLibsvmFile } from "../../models/exchange/libsvm/read";
import { general } from "../../models/exchange/printf";
import { PREDICTION_FILES, predictFile, readAs } from "./prediction";
import { svmPredictor } from "./svm-predictor";
import { type Flags, THREADS_FLAG, among, asCommand } from "./tool";

async function run(flags: Flags, files: readonly string[]): Promise<void> {
  const wantsProbabilities = flags.number("-b", among([0, 1])) === 1;
  const file = await readAs("libsvm", files[1], readLibsvmFile);
  const { probA, type } = file;
  if (wantsProbabilities && (!probA || type.task === "novelty"))
    throw new WidemarginError(
      "UNSUPPORTED",
      `${files[1]} has no probabilities. Train it with -b 1, or predict without.`,
    );
  if (probA && !wantsProbabilities) flags.inform("Model supports probability estimates, but disabled in prediction.");
  if (probA && wantsProbabilities && type.task === "regression") {
    flags.inform("Prob. model for test data: target value = predicted value + z,");
    flags.inform(`z: Laplace distribution e^(-|z|/sigma)/(2sigma),sigma=${general(probA[0])}`);
  }
  await predictFile(flags, files, svmPredictor(file, wantsProbabilities), " (classification)");
}

export const { addCommand, prepareArguments } = asCommand({
  name: "svm-predict",
  summary: "predict as LIBSVM's svm-predict does",
  files: PREDICTION_FILES,
  flags: {
    "-b 0|1": "1 adds each class's probability, and predicts the likeliest (default 0)",
    "-q": "print nothing",
    ...THREADS_FLAG,
  },
  run,
});
