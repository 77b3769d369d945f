import { throwIfAborted } from "../../bindings/driver";
import { WidemarginError } from "../../bindings/errors";
import type { Dataset } from "../data/dataset";
import { counted } from "../data/describe";
import { type Features, countRows } from "../data/features";
import type { TrainOptions } from "../methods/registry";
import type { Model } from "../models/load";
import { defaultSpace } from "./search/default-space";
import { findMetric } from "./search/metric";
import { sampleRows } from "./search/sample";
import { Search, type Trial } from "./search/search";
import { type Plan, type TuneSettings, planSearch } from "./search/settings";
import { type Space, checkSpace, effectivePoint } from "./search/space";
import { STRATEGIES, type StrategyName } from "./strategies";
import { Folds, ownCopy } from "./validation/folds";
import { type Venue, here } from "./venue";

/** Of the progress, this much goes to the search and the rest to the refit. */
const SEARCH_SHARE = 0.95;

/** Apart from the model, it is plain JSON. */
export interface Tuning {
  /** Fitted to all the rows, with `options`. */
  readonly model: Model;
  /** The options that were given, and the best trial's. `train` takes them as they are. */
  readonly options: TrainOptions;
  /**
   * With "gradient", it may be up to a standard error behind the top score, if its smoothed loss is lower.
   * Null if time ran out before any trial had ended. The model is then from the middle of the space.
   */
  readonly best: Trial | null;
  readonly trials: readonly Trial[];
  readonly strategy: StrategyName;
  readonly metric: string;
  readonly space: Space;
  readonly folds: number;
  /** How many rows the search used. */
  readonly rows: number;
  /** What ended the search before its strategy did; or null. */
  readonly stopped: "maxSeconds" | "aborted" | null;
  /** About the search. The model's own are in its report. */
  readonly warnings: readonly string[];
  readonly seconds: number;
}

function edgeWarnings({ brief: { axes }, best }: Search): string[] {
  return axes.flatMap((axis) => {
    const { name, interval } = axis;
    const end = [0, 1].find(
      (share) => interval && interval.min < interval.max && axis.at(share) === best?.options[name],
    );
    if (end === undefined || axis.at(end) === 0) return [];
    return [
      `The best ${name} is the ${end ? "largest" : "smallest"} of its interval. A wider one may hold a better model.`,
    ];
  });
}

function warningsOf(search: Search, stopped: Tuning["stopped"]): string[] {
  const { trials, best, failure } = search;
  const failed = trials.filter((trial) => trial.error !== undefined).length;
  const reason = stopped === "aborted" ? "was aborted" : "ran out of time";
  return [
    stopped && best && `The search ${reason} after ${counted(trials.length, "trial")}. The model is the best of those.`,
    !best &&
      "The search ran out of time before any trial had ended, so the model is not tuned. Raise maxSeconds, or lower searchRows.",
    failure && `${failed} of ${counted(trials.length, "trial")} failed. The first: ${failure.message}`,
    best && !best.converged && `The best trial's fits did not all converge. ${best.warnings[0]}`,
    ...(stopped ? [] : edgeWarnings(search)),
  ].filter((warning) => typeof warning === "string");
}

/** Runs the strategy to its end or to the first stop, and returns which stop that was. */
async function runSearch(plan: Plan, search: Search, signal: AbortSignal | undefined): Promise<Tuning["stopped"]> {
  try {
    await STRATEGIES[plan.strategy].run(search);
    return null;
  } catch (error) {
    if (!(error instanceof WidemarginError && error.code === "ABORTED")) throw error;
    return signal?.aborted ? "aborted" : "maxSeconds";
  } finally {
    search.validator.close();
  }
}

/**
 * Searches for the options that cross-validate best, and fits a model with them to all the rows. When `maxSeconds`
 * or an abort ends the search, the best trial so far is refitted. The data is copied before the promise is returned.
 */
export function tune(
  given: Dataset<Features>,
  options: TrainOptions = {},
  settings: TuneSettings = {},
): Promise<Tuning> {
  return tuneAt(here, given, options, settings);
}

export async function tuneAt(
  venue: Venue,
  given: Dataset<Features>,
  options: TrainOptions,
  settings: TuneSettings,
): Promise<Tuning> {
  const start = performance.now();
  const seconds = (): number => (performance.now() - start) / 1000;
  const plan = planSearch(options, settings);
  const { signal, threads, onProgress, onTrial, maxTrials, restarts, also, sigmoid } = settings;
  const { task } = plan.request.method;
  const data = ownCopy(given, plan.request);
  const sample = sampleRows(data, task, plan.searchRows, plan.seed);
  const folds = new Folds(sample, task, plan.folds, plan.seed);
  const space = structuredClone(settings.space) ?? defaultSpace(sample, plan.options);
  const axes = plan.axes ?? checkSpace(plan.options, space);
  const metric = findMetric(settings.metric, plan.request, data);

  let fraction = 0;
  const report = (done: number): void => {
    fraction = Math.max(fraction, done);
    onProgress?.({ fraction, iterations: search.trials.length, error: null, history: [], seconds: seconds() });
  };
  const stop = new AbortController();
  const show = (done: number): void => {
    report(SEARCH_SHARE * Math.min(1, Math.max(done, seconds() / plan.maxSeconds)));
    if (signal?.aborted || seconds() >= plan.maxSeconds) stop.abort();
  };
  const brief = { data, options: plan.options, axes, metric, seed: plan.seed, maxTrials, restarts, also, sigmoid };
  const validator = venue.validator(
    folds,
    axes.some(({ name }) => name === "gamma"),
  );
  const search = new Search(brief, validator, { signal: stop.signal, threads, show }, venue, onTrial);
  const stopped = await runSearch(plan, search, signal);
  venue.adjourn();

  const { best = null, trials } = search;
  if (!best) throwIfAborted(signal);
  if (!best && !stopped)
    throw (
      search.failure ??
      new WidemarginError("INVALID_DATA", `No trial has a finite ${metric.name}. Scale the labels down.`)
    );
  const middle = effectivePoint(plan.options, Object.fromEntries(axes.map((axis) => [axis.name, axis.at(0.5)])));
  const chosen = { ...plan.options, ...(best?.options ?? { ...middle, maxSeconds: plan.maxSeconds }) };
  // The signal has had its say: an abort from here on would lose the whole search.
  const model = await venue.refit(data, chosen, {
    threads,
    onProgress: (progress) => report(SEARCH_SHARE + (1 - SEARCH_SHARE) * progress.fraction),
  });
  return {
    model,
    options: chosen,
    best,
    trials,
    strategy: plan.strategy,
    metric: metric.name,
    space,
    folds: folds.count,
    rows: countRows(sample.x),
    stopped,
    warnings: warningsOf(search, stopped),
    seconds: seconds(),
  };
}
