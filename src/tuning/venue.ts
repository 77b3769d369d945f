import type { Dataset } from "../data/dataset";
import type { Features } from "../data/features";
import type { FitDetails } from "../methods/fit";
import type { Request } from "../methods/options/resolve";
import { type TrainRuntime, trainIn } from "../methods/train";
import type { Model } from "../models/load";
import type { Slope } from "./gradient/hypergradient";
import type { Trial } from "./search/search";
import type { Point } from "./search/space";
import type { Folds } from "./validation/folds";
import { Validator } from "./validation/validator";

/** All that a search needs in order not to fit a point again. It is plain JSON. */
export interface KeptTrial {
  readonly trial: Trial;
  /** Of the trial's `smoothedLoss`. */
  readonly gradient?: readonly (readonly [key: string, slope: number])[];
}

/** The folds that this process differentiates. */
export interface SlopeShare {
  readonly folds: Folds;
  /** The slope over all the folds, given the way to that over these. */
  join(own: () => Promise<Slope>): Promise<Slope>;
}

/** Where a cross-validation or a search runs. The command line has venues for MPI ranks and for `--checkpoint`. */
export interface Venue {
  validator(folds: Folds, variesGamma?: boolean): Validator;
  slopeShare(folds: Folds, request: Request): SlopeShare;
  /** What an earlier run found at this point. */
  recall(point: Point): KeptTrial | undefined;
  keep(kept: KeptTrial): void;
  /** Called once the last fold is fitted. It returns in only one process. */
  adjourn(): void;
  refit(data: Dataset<Features>, options: object, runtime: TrainRuntime, details?: FitDetails): Promise<Model>;
}

/** This process alone, with no memory of earlier runs. */
export const here: Venue = {
  validator: (folds, variesGamma) => new Validator(folds, variesGamma),
  slopeShare: (folds) => ({ folds, join: (own) => own() }),
  recall: () => undefined,
  keep: () => undefined,
  adjourn: () => undefined,
  refit: (data, options, runtime, details) => trainIn(undefined, data, options, runtime, details),
};
