// What svm-predict and liblinear-predict have in common.
import { WidemarginError } from "../../../bindings/errors";
import type { StoredSparseMatrix } from "../../data/matrix";
import { placesOf } from "../../models/exchange/labels";
import { exact, general } from "../../models/exchange/printf";
import { foreignFormatOf } from "../../models/exchange/sniff";
import { encodeLines } from "../../models/exchange/text";
import type { Model } from "../../models/load";
import { scoreData } from "../../models/predict";
import { writeAtomically } from "../../node/files";
import { readModelFile } from "../../node/model-files";
import { readData } from "./input";
import { countCorrect, percent, regressionLines } from "./measures";
import { type Flags, checkOutputFile } from "./tool";

export const PREDICTION_FILES = ["test_file", "model_file", "output_file"];

export interface Predictions {
  readonly values: readonly number[];
  /** For each row, in the order of the model file's labels. */
  readonly probabilities?: readonly (readonly number[])[] | undefined;
}

/** A model file, ready for use. */
export interface Predictor {
  /** In the file's order. */
  readonly labels: readonly number[];
  readonly isRegression: boolean;
  predict(x: StoredSparseMatrix, threads: number | undefined): Promise<Predictions>;
}

/** A file of one class has no model: `build` is not called for it. */
export function predictorOf(labels: readonly number[], build: () => Model, withProbabilities: boolean): Predictor {
  const model = labels.length === 1 ? undefined : build();
  return {
    labels,
    isRegression: model?.task.kind === "regression",
    async predict(x, threads) {
      if (!model) {
        const values = new Array<number>(x.rows).fill(labels[0]);
        return { values, probabilities: withProbabilities ? values.map(() => [1]) : undefined };
      }
      let scores: Float64Array = new Float64Array(0);
      for await (const batch of scoreData(model, { x }, { threads })) scores = batch.scores;
      const values = model.decide(scores) as number[];
      if (!withProbabilities) return { values };
      const places = placesOf(labels, model.classes);
      return { values, probabilities: model.probabilities(scores).map((row) => places.map((place) => row[place])) };
    },
  };
}

/** Reads a model file that must be in the given format. */
export function readAs<File>(
  format: "libsvm" | "liblinear",
  path: string,
  read: (bytes: Uint8Array) => Promise<File>,
): Promise<File> {
  return readModelFile(path, (bytes) => {
    if (foreignFormatOf(bytes) === format) return read(bytes);
    throw new WidemarginError(
      "INVALID_MODEL",
      `This is not a model of ${format.toUpperCase()}. Check the order of the files; \`widemargin predict\` reads every kind of model.`,
    );
  });
}

function* outputLines({ labels }: Predictor, { values, probabilities }: Predictions): Generator<string> {
  if (probabilities) yield `labels ${labels.join(" ")}`;
  for (const [row, value] of values.entries())
    yield probabilities ? [value, ...probabilities[row].map((share) => general(share))].join(" ") : exact(value);
}

/** Writes the predictions and prints how good they are. `accuracyNote` ends the line of a classifier. */
export async function predictFile(
  flags: Flags,
  [dataPath, modelPath, outputPath]: readonly string[],
  predictor: Predictor,
  accuracyNote: string,
): Promise<void> {
  const { threads } = flags;
  checkOutputFile(outputPath, [dataPath, modelPath]);
  const { x, y } = await readData(dataPath, { threads });
  const predictions = await predictor.predict(x, threads);
  await writeAtomically(outputPath, [...encodeLines(outputLines(predictor, predictions))]);

  const { values } = predictions;
  if (!y.every((label) => label !== null)) return;
  if (predictor.isRegression) return regressionLines(values, y).forEach((line) => flags.inform(`${line} (regression)`));
  const correct = countCorrect(values, y);
  flags.inform(`Accuracy = ${percent(correct, y.length)}% (${correct}/${y.length})${accuracyNote}`);
}
