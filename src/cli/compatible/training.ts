// What svm-train and liblinear-train have in common.
import { basename } from "node:path";
import { WidemarginError } from "../../../bindings/errors";
import type { ThreadedEngine } from "../../../bindings/threaded-engine";
import { type Dataset, checkDataset, numericLabels, placeOf } from "../../data/dataset";
import { counted } from "../../data/describe";
import { type StoredSparseMatrix, invalidData } from "../../data/matrix";
import type { Certificate } from "../../methods/definition";
import { trainIn } from "../../methods/train";
import type { Model } from "../../models/load";
import { warn } from "../io";
import { readData } from "./input";
import { progressBar } from "../progress-bar";
import { type Flags, checkOutputFile } from "./tool";

export interface Labelled extends Dataset {
  readonly x: StoredSparseMatrix;
  readonly y: readonly number[];
}

export const TRAINING_FILES = ["training_file", "[model_file]"];

/** Unless it is named, the model goes to the working folder, under the data's name and ".model". */
export function modelPathOf([dataPath, modelPath = `${basename(dataPath)}.model`]: readonly string[]): string {
  checkOutputFile(modelPath, [dataPath]);
  return modelPath;
}

/** Reads rows that all have labels. With `home`, they are for one fit in that engine and nothing else. */
export async function readLabelled(
  path: string,
  threads: number | undefined,
  home?: ThreadedEngine,
): Promise<Labelled> {
  const { x, y, source } = await readData(path, home ? { engine: home, inPlace: true } : { threads });
  checkDataset({ x, source });
  return { x, y: numericLabels({ x, y, source }) as number[], source };
}

/** A class is the whole part of a label. There may be up to `mostClasses`. */
export function withWholeLabels(data: Labelled, mostClasses: number): Labelled {
  const tooLarge = data.y.findIndex((label) => (label | 0) !== Math.trunc(label));
  if (tooLarge >= 0)
    throw invalidData(`${placeOf(data, "y", tooLarge)}: the label does not fit 32 bits. Number the classes from 1.`);
  const row = data.y.findIndex((label) => !Number.isInteger(label));
  if (row >= 0) warn(`${placeOf(data, "y", row)}: labels lose their fractions. For regression, choose another -s.`);
  const y = data.y.map((label) => label | 0);
  const { size } = new Set(y);
  if (size <= mostClasses) return { ...data, y };
  const [found, most] = [size, mostClasses].map((count) => counted(count, "class", "classes"));
  throw new WidemarginError(
    "LIMIT_EXCEEDED",
    `${data.source?.name} has ${found}, past the limit of ${most}. Merge some or, for regression, choose another -s.`,
  );
}

/** The labels in the order that they first appear in, but with 1 before −1 when there are no others. */
export function labelsInOrder(y: readonly number[]): number[] {
  const labels = [...new Set(y)];
  return labels.length === 2 && labels[0] === -1 && labels[1] === 1 ? [1, -1] : labels;
}

/** The labels that a model will have. One of weight 0 can never be predicted, so it is left out. */
export function weightedLabels(y: readonly number[], weights: ReadonlyMap<number, number>): number[] {
  const labels = labelsInOrder(y).filter((label) => weights.get(label) !== 0);
  if (labels.length === 0) throw invalidData("Every class has weight 0. Give some class a positive weight with -w.");
  return labels;
}

export function warnOfUnusedWeights({ y }: Labelled, weights: ReadonlyMap<number, number>): void {
  for (const label of weights.keys()) if (!y.includes(label)) warn(`-w${label} names a label that no row has.`);
}

/** The option `classWeights`, which may name only labels that the rows have. */
export function classWeightsFor({ y }: Labelled, weights: ReadonlyMap<number, number>): Record<string, number> {
  return Object.fromEntries([...weights].filter(([label]) => y.includes(label)));
}

export interface Solved {
  readonly model: Model;
  /** For each of the problems that the fit solved. */
  readonly certificates: readonly Certificate[];
}

/** Runs the fits of one command. Each warning is shown once, however many of them give it. */
export class Fitter {
  readonly threads: number | undefined;
  private readonly warned = new Set<string>();

  constructor(private readonly flags: Flags) {
    this.threads = flags.threads;
  }

  async fit(data: Labelled, options: object, home?: ThreadedEngine): Promise<Solved> {
    let certificates: readonly Certificate[] = [];
    const bar = this.flags.has("-q") ? undefined : await progressBar();
    const runtime = { threads: this.threads, onProgress: bar?.update };
    const details = { keepsSupportVectors: true, onSolved: (all: typeof certificates) => (certificates = all) };
    const model = await trainIn(home, data, options, runtime, details).finally(() => bar?.stop());
    for (const warning of model.report.warnings) {
      const gist = warning.replace(/\d[\d.,e+-]*/g, "");
      if (!this.warned.has(gist)) warn(warning);
      this.warned.add(gist);
    }
    return { model, certificates };
  }
}
