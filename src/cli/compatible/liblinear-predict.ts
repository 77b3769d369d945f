import { WidemarginError } from "../../../bindings/errors";
import { type LiblinearFile, isLogistic } from "../../models/exchange/liblinear/file";
import { readLiblinearFile } from "../../models/exchange/liblinear/read";
import { modelOfLiblinear } from "../../models/exchange/liblinear/to-model";
import { PREDICTION_FILES, type Predictor, predictFile, predictorOf, readAs } from "./prediction";
import { type Flags, THREADS_FLAG, among, asCommand } from "./tool";

export function liblinearPredictor(file: LiblinearFile, wantsProbabilities: boolean): Predictor {
  return predictorOf(file.labels, () => modelOfLiblinear(file, wantsProbabilities), wantsProbabilities);
}

async function run(flags: Flags, files: readonly string[]): Promise<void> {
  const wantsProbabilities = flags.number("-b", among([0, 1])) === 1;
  const file = await readAs("liblinear", files[1], readLiblinearFile);
  if (wantsProbabilities && !isLogistic(file.solver)) {
    const message = `${files[1]} has no probabilities. Train it with -s 0, 6 or 7, or predict without -b 1.`;
    throw new WidemarginError("UNSUPPORTED", message);
  }
  await predictFile(flags, files, liblinearPredictor(file, wantsProbabilities), "");
}

export const { addCommand, prepareArguments } = asCommand({
  name: "liblinear-predict",
  summary: "predict as LIBLINEAR's predict does",
  files: PREDICTION_FILES,
  flags: {
    "-b 0|1": "1 adds each class's probability, for a model of logistic regression (default 0)",
    "-q": "print nothing",
    ...THREADS_FLAG,
  },
  run,
});
