import { ThreadedEngine } from "../../../bindings/threaded-engine";
import { MOST_PAIRED_CLASSES } from "../../data/labels";
import { invalidData } from "../../data/matrix";
import { buildRows } from "../../models/exchange/expansion";
import { placesOf } from "../../models/exchange/labels";
import type { LibsvmFile } from "../../models/exchange/libsvm/file";
import { libsvmOfModel } from "../../models/exchange/libsvm/from-model";
import { writeLibsvmFile } from "../../models/exchange/libsvm/write";
import { general } from "../../models/exchange/printf";
import { writeAtomically } from "../../node/files";
import { warn } from "../io";
import { svmPredictor } from "./svm-predictor";
import { SVM_TRAIN_FLAGS, type SvmSettings, svmSettingsOf, trainOptionsOf } from "./svm-settings";
import { summaryLines } from "./svm-summary";
import { type Flags, asCommand, wholeFrom } from "./tool";
import {
  Fitter,
  type Labelled,
  type Solved,
  TRAINING_FILES,
  classWeightsFor,
  modelPathOf,
  readLabelled,
  warnOfUnusedWeights,
  weightedLabels,
  withWholeLabels,
} from "./training";
import { drawFolds, predictHeldOut, printValidation } from "./validation";

const ERROR_FOLDS = 5;
/** An error of more standard deviations than this is left out of the scale of the errors. */
const OUTLYING_ERROR = 5;

function fileOfOneClass({ type, kernel, probability }: SvmSettings, labels: number[]): LibsvmFile {
  const none = new Float64Array(0);
  const sigmoids = probability ? { probA: none, probB: none } : {};
  const vectors = buildRows(0, 0, () => undefined);
  return { type, kernel, labels, classSizes: [0], rho: none, ...sigmoids, coefficients: none, vectors };
}

/** With only one class there is nothing to solve. */
async function fitFile(
  fitter: Fitter,
  data: Labelled,
  settings: SvmSettings,
  home?: ThreadedEngine,
): Promise<[LibsvmFile, Solved?]> {
  const { type, classWeights, probability } = settings;
  const labels = type.task === "classification" ? weightedLabels(data.y, classWeights) : [];
  if (labels.length === 1) return [fileOfOneClass(settings, labels)];
  const ofClasses = labels.length ? { probability, classWeights: classWeightsFor(data, classWeights) } : {};
  const solved = await fitter.fit(data, { ...trainOptionsOf(settings), ...ofClasses }, home);
  return [libsvmOfModel(solved.model, placesOf(labels, solved.model.classes)), solved];
}

function validate(fitter: Fitter, data: Labelled, settings: SvmSettings, folds: number): Promise<Float64Array> {
  return predictHeldOut(
    data,
    drawFolds(data, folds, settings.type.task === "classification"),
    async (training, held) => {
      const [file] = await fitFile(fitter, training, settings);
      return (await svmPredictor(file, settings.probability).predict(held, fitter.threads)).values;
    },
  );
}

/** The scale of the Laplace distribution that fits the held-out errors. */
async function errorScale(fitter: Fitter, data: Labelled, settings: SvmSettings): Promise<number> {
  const predictions = await validate(fitter, data, settings, Math.min(ERROR_FOLDS, data.y.length));
  const errors = predictions.map((value, row) => Math.abs(value - data.y[row]));
  const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value) / values.length;
  const deviation = Math.SQRT2 * mean(errors);
  return mean(errors.filter((error) => error <= OUTLYING_ERROR * deviation));
}

/** Fills in the default gamma, and checks what the data must have for these settings. */
function settingsFor({ x, source }: Labelled, settings: SvmSettings): SvmSettings {
  const { kernel } = settings;
  if (kernel.kind === "precomputed" && x.indexBase !== 0)
    throw invalidData(`${source?.name}: with -t 4, each row starts with 0:N, where N is its number from 1 up.`);
  const largestIndex = x.columns - 1 + (x.indexBase ?? 1);
  return { ...settings, kernel: { ...kernel, gamma: kernel.gamma || 1 / Math.max(1, largestIndex) } };
}

async function run(flags: Flags, files: readonly string[]): Promise<void> {
  const given = svmSettingsOf(flags);
  const { task, method } = given.type;
  const [fitter, folds] = [new Fitter(flags), flags.number("-v", wholeFrom(2))];
  const modelPath = folds ? "" : modelPathOf(files);
  const needsErrorScale = given.probability && task === "regression";
  const readsRowsAgain = folds || needsErrorScale || method === "nu-svr";
  const home = readsRowsAgain ? undefined : new ThreadedEngine(fitter.threads);
  const read = await readLabelled(files[0], fitter.threads, home);
  const data = task === "classification" ? withWholeLabels(read, MOST_PAIRED_CLASSES) : read;
  const settings = settingsFor(data, given);
  warnOfUnusedWeights(data, settings.classWeights);
  if (folds) return printValidation(await validate(fitter, data, settings, folds), read.y, task === "regression");

  const probA = needsErrorScale ? Float64Array.of(await errorScale(fitter, data, settings)) : undefined;
  const [file, solved] = await fitFile(fitter, data, settings, home);
  await writeAtomically(modelPath, writeLibsvmFile({ probA, ...file }));
  if (!solved) warn(`There is only one class, so the model predicts ${file.labels[0]} for every row.`);
  if (flags.has("-q")) return;
  if (probA) flags.inform(`Errors follow a Laplace distribution with sigma = ${general(probA[0])}`);
  if (solved) flags.inform([...summaryLines(data, settings, solved, file)].join("\n"));
  if (task === "classification") flags.inform(`Total nSV = ${file.vectors.rows}`);
}

export const { addCommand, prepareArguments } = asCommand({
  name: "svm-train",
  summary: "train as LIBSVM's svm-train does",
  files: TRAINING_FILES,
  flags: SVM_TRAIN_FLAGS,
  run,
});
