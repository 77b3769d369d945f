import { throwIfAborted } from "../../bindings/driver";
import { WidemarginError } from "../../bindings/errors";
import type { Dataset } from "../data/dataset";
import { describe } from "../data/describe";
import type { Features } from "../data/features";
import type { Label } from "../data/labels";
import { accepts, invalidOption } from "../methods/options/option";
import { type Request, checkOptions } from "../methods/options/resolve";
import { universal } from "../methods/options/shared";
import type { TrainOptions } from "../methods/registry";
import { type TrainRuntime, checkTrainRuntime } from "../methods/train";
import { probabilitiesFrom } from "../models/calibration";
import { scoresAsLists } from "../models/task";
import type { Evaluation } from "./metrics/measure";
import { DEFAULT_FOLDS, type FoldChoice, Folds, checkFoldChoice, ownCopy } from "./validation/folds";
import { type HeldOut, measureHeldOut, pooled } from "./validation/held-out";
import { type Venue, here } from "./venue";

export interface CrossValidateSettings extends TrainRuntime {
  /** How many folds to draw, 5 by default; or each row's fold, from 0, with −1 for a row that is never held out. */
  readonly folds?: FoldChoice | undefined;
  /** Of the draw. By default, the option `seed`. */
  readonly seed?: number | undefined;
}

/** The measures of all the held-out predictions together, and more. Lists by row have null for a row that was never held out. */
export type CrossValidation = Evaluation & {
  /** The measures of each fold. */
  readonly folds: readonly Evaluation[];
  readonly foldOfRow: readonly number[];
  readonly predictions: readonly (Label | null)[];
  /** As `decisionFunction` gives them. */
  readonly scores: readonly (number | readonly number[] | null)[];
  /** As `predictProbability` gives them, if the models can. */
  readonly probabilities?: readonly (readonly number[] | null)[];
  /** Whether every fold's fit did. */
  readonly converged: boolean;
  readonly warnings: readonly string[];
  readonly seconds: number;
};

/** The folds and the seed of a cross-validation or a search, checked and with their defaults. */
export function foldSettings(settings: CrossValidateSettings, request: Request): { folds: FoldChoice; seed: number } {
  const { folds = DEFAULT_FOLDS, seed = request.candidates[0].options.seed as number } = settings;
  checkFoldChoice(folds);
  if (!accepts(universal.seed, seed))
    throw invalidOption(`seed must be ${universal.seed.expects}, but it is ${describe(seed)}.`);
  return { folds, seed };
}

function summarise({ data, foldOf }: Folds, results: readonly HeldOut[], seconds: number): CrossValidation {
  const all = pooled(results);
  const byRow = <Item>(items: readonly Item[]): (Item | null)[] => {
    const list = new Array<Item | null>(foldOf.length).fill(null);
    all.rows.forEach((row, at) => (list[row] = items[at]));
    return list;
  };
  const scores = scoresAsLists(all.task, all.scores);
  return {
    ...measureHeldOut(data, all),
    folds: results.map((fold) => measureHeldOut(data, fold)),
    foldOfRow: Array.from(foldOf),
    predictions: byRow(all.predictions),
    scores: byRow<number | number[]>(scores),
    ...(all.hasProbabilities && { probabilities: byRow(probabilitiesFrom(scores)) }),
    converged: all.converged,
    warnings: all.warnings,
    seconds,
  };
}

/**
 * Predicts each fold by a model of the other rows, with any scaling and encoding fitted to those rows alone. Classes
 * are spread evenly over the folds, and groups stay together. The data is copied before the promise is returned.
 */
export function crossValidate(
  data: Dataset<Features>,
  options: TrainOptions = {},
  settings: CrossValidateSettings = {},
): Promise<CrossValidation> {
  return crossValidateAt(here, data, options, settings);
}

export async function crossValidateAt(
  venue: Venue,
  data: Dataset<Features>,
  options: TrainOptions,
  settings: CrossValidateSettings,
): Promise<CrossValidation> {
  const start = performance.now();
  const seconds = (): number => (performance.now() - start) / 1000;
  const request = checkOptions(options);
  checkTrainRuntime(settings, ["folds", "seed"]);
  const { folds: choice, seed } = foldSettings(settings, request);
  const { signal, threads, onProgress } = settings;
  const { task } = request.method;
  const validator = venue.validator(new Folds(ownCopy(data, request), task, choice, seed));
  let [fraction, results] = [0, [] as readonly HeldOut[]];
  const show = (done: number): void =>
    onProgress?.({
      fraction: (fraction = Math.max(fraction, done)),
      iterations: 0,
      error: null,
      history: [],
      seconds: seconds(),
    });
  try {
    const setting = { options: structuredClone(options), request };
    for await (const [, verdict] of validator.validate([setting], { signal, threads, show })) {
      if (verdict instanceof WidemarginError) throw verdict;
      results = verdict;
    }
  } finally {
    validator.close();
  }
  venue.adjourn();
  show(1);
  throwIfAborted(signal);
  return summarise(validator.folds, results, seconds());
}
