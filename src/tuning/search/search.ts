import { WidemarginError } from "../../../bindings/errors";
import { sum } from "../../data/column-statistics";
import type { Dataset } from "../../data/dataset";
import type { Features } from "../../data/features";
import { checkOptions } from "../../methods/options/resolve";
import type { Slope } from "../gradient/hypergradient";
import type { GradientSettings } from "../gradient/settings";
import { outcomeOf } from "../validation/held-out";
import type { Setting, Watchers } from "../validation/separate-fits";
import { type Validator, type Verdict, settingFailure } from "../validation/validator";
import type { Venue } from "../venue";
import { type Metric, undefinedMetric } from "./metric";
import { type Axis, type Point, effectivePoint } from "./space";

/** The cross-validation of one point of the space. It is plain JSON. */
export interface Trial {
  /** The values that were tried. With the search's other options, `train` takes them as they are. */
  readonly options: Point;
  /** The mean of `foldScores`; null if the fits failed. */
  readonly score: number | null;
  /** The metric in each fold; null in one that does not define it. */
  readonly foldScores: readonly (number | null)[];
  readonly converged: boolean;
  /** The solver's, over all folds. */
  readonly iterations: number;
  readonly warnings: readonly string[];
  /** With "gradient": the smooth stand-in for the metric that the search descends. It falls as the metric improves. */
  readonly smoothedLoss?: number;
  /** Why the fits failed. */
  readonly error?: string;
}

/** What a search is about. */
export interface Brief extends GradientSettings {
  /** All the rows, of which the folds may hold a sample. */
  readonly data: Dataset<Features>;
  /** Those that every trial has. */
  readonly options: object;
  readonly axes: readonly Axis[];
  readonly metric: Metric;
  readonly seed: number;
  readonly maxTrials: number | undefined;
  readonly restarts: number | undefined;
}

/** A way to choose the points to try. The search may end at any `await`, by an error that it must let pass. */
export interface Strategy {
  readonly summary: string;
  /** The settings that it reads, of those that not every strategy does. */
  readonly takes: readonly string[];
  run(search: Search): Promise<void>;
}

/** The trials so far, and the one way to more. */
export class Search {
  /** In the order that they were asked for. */
  readonly trials: Trial[] = [];
  /** Trials that the strategy has ruled out as the best, whatever their scores. */
  readonly passedOver = new Set<Trial>();
  /** The first error of a trial. */
  failure: WidemarginError | undefined;
  /** For the progress: a strategy's guess at how many trials it will have asked for in the end. */
  expectedTrials = 0;
  private readonly known = new Map<string, Trial>();

  constructor(
    readonly brief: Brief,
    readonly validator: Validator,
    /** `show` takes the share of the whole search. */
    readonly watchers: Watchers,
    readonly venue: Venue,
    private readonly onTrial?: (trial: Trial) => void,
  ) {}

  /** Of equal trials, the earliest. Undefined until one has a score. */
  get best(): Trial | undefined {
    return this.trials.reduce<Trial | undefined>(
      (best, trial) => (!this.passedOver.has(trial) && this.isBetter(trial, best) ? trial : best),
      undefined,
    );
  }

  get isSpent(): boolean {
    return this.trials.length >= (this.brief.maxTrials ?? Infinity);
  }

  isBetter(trial: Trial | undefined, other: Trial | undefined): boolean {
    const [score, rival] = [trial?.score ?? null, other?.score ?? null];
    if (score === null || rival === null) return score !== null;
    return this.brief.metric.lowerIsBetter ? score < rival : score > rival;
  }

  /**
   * The trial of each point; undefined for those past `maxTrials`. No point is fitted twice. Ask for as many at once
   * as possible: they share kernel values and starting points.
   */
  async evaluate(points: readonly Point[]): Promise<(Trial | undefined)[]> {
    const effective = points.map((point) => effectivePoint(this.brief.options, point));
    const keys = effective.map((point) => JSON.stringify(point));
    const fresh = [...new Map(keys.map((key, at) => [key, effective[at]]))]
      .filter(([key]) => !this.known.has(key))
      .slice(0, (this.brief.maxTrials ?? Infinity) - this.trials.length);
    try {
      for await (const [at, trial] of this.run(fresh.map(([, point]) => point))) {
        this.known.set(fresh[at][0], trial);
        this.onTrial?.(trial);
      }
    } finally {
      for (const [key] of fresh) if (this.known.has(key)) this.trials.push(this.known.get(key) as Trial);
    }
    return keys.map((key) => this.known.get(key));
  }

  /** For a strategy that fits the folds itself: adds the trial of a point. */
  record(point: Point, verdict: Verdict, smoothedLoss = NaN): Trial {
    return this.add({ ...this.trialOf(point, verdict), ...(Number.isFinite(smoothedLoss) && { smoothedLoss }) });
  }

  /** `record` for the slope at a point, which is not worked out if an earlier run has kept it. */
  async recordSlope(point: Point, slopeOf: () => Promise<Slope>): Promise<Omit<Slope, "folds"> & { trial: Trial }> {
    const kept = this.venue.recall(point);
    if (kept?.gradient)
      return { trial: this.add(kept.trial), loss: kept.trial.smoothedLoss ?? NaN, gradient: new Map(kept.gradient) };
    const slope = await slopeOf();
    const trial = this.record(point, slope.folds, slope.loss);
    if ([...slope.gradient.values()].every(Number.isFinite)) this.venue.keep({ trial, gradient: [...slope.gradient] });
    return { ...slope, trial };
  }

  /** Shows the progress, given the share that is done of the trials under way. */
  show(fraction: number, underWay = 1): void {
    const done = this.trials.length;
    const expected = Math.min(this.brief.maxTrials ?? Infinity, Math.max(this.expectedTrials, done + underWay));
    this.watchers.show((done + fraction * underWay) / expected);
  }

  private add(trial: Trial): Trial {
    this.trials.push(trial);
    this.onTrial?.(trial);
    return trial;
  }

  /** Yields each point's place and trial as soon as it is known. */
  private async *run(points: readonly Point[]): AsyncGenerator<[number, Trial]> {
    const valid: (Setting & { place: number })[] = [];
    for (const [place, point] of points.entries()) {
      const options = { ...this.brief.options, ...point };
      const kept = this.venue.recall(point);
      try {
        if (kept) yield [place, kept.trial];
        else valid.push({ place, options, request: checkOptions(options) });
      } catch (error) {
        yield [place, this.trialOf(point, settingFailure(error))];
      }
    }
    const show = (fraction: number): void => this.show(fraction, points.length);
    for await (const [at, verdict] of this.validator.validate(valid, { ...this.watchers, show })) {
      const trial = this.trialOf(points[valid[at].place], verdict);
      if (trial.error === undefined) this.venue.keep({ trial });
      yield [valid[at].place, trial];
    }
  }

  private trialOf(options: Point, verdict: Verdict): Trial {
    if (verdict instanceof WidemarginError) {
      this.failure ??= verdict;
      return {
        options,
        score: null,
        foldScores: [],
        converged: false,
        iterations: 0,
        warnings: [],
        error: verdict.message,
      };
    }
    const { metric } = this.brief;
    const measured = verdict.map((fold) => metric.measure(this.validator.folds.data, fold));
    const foldScores = measured.map((score) => (Number.isFinite(score) ? (score as number) : null));
    const scores = foldScores.filter((score) => score !== null);
    if (measured.every((score) => score === undefined)) throw undefinedMetric(metric);
    return { options, score: scores.length ? sum(scores) / scores.length : null, foldScores, ...outcomeOf(verdict) };
  }
}
