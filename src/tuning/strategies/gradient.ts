import { drive } from "../../../bindings/driver";
import { ThreadedEngine } from "../../../bindings/threaded-engine";
import { checkOptions } from "../../methods/options/resolve";
import { type Probe, type Sample, minimiseWithLeaps } from "../gradient/bfgs";
import { type Block, intervalBlock, pointAt } from "../gradient/coordinates";
import { Descents } from "../gradient/descents";
import { Extras } from "../gradient/extras";
import { Hypergradient } from "../gradient/hypergradient";
import { LOSSES, type Loss } from "../gradient/losses";
import { fixedPoint, freeAxes } from "../gradient/settings";
import type { Search, Strategy } from "../search/search";
import type { Point } from "../search/space";
import type { Folds } from "../validation/folds";
import { settingFailure } from "../validation/validator";

/** For the space, and then for the extras. A `maxTrials` is shared out in this proportion. */
const MOST_TRIALS = { space: 20, extras: 30 };
/** For the progress alone. */
const USUAL_SHARE = 0.5;
/** A smoothed error below this leaves nothing to gain. */
const FLAWLESS = 1e-6;

/** By the logarithm of each option. */
type Leap = Readonly<Record<string, number>>;

/** Good models lie along a ridge on which gamma falls as C rises, and which is too flat and rough to follow by its slope. */
const ALONG_RIDGE: Leap = { C: 3, gamma: -1.5 };
/** With few rows the metric has more hollows, and trials are cheap. */
const ACROSS_RIDGE: Leap = { C: 1.5, gamma: 1.5 };
const FEW_ROWS = 1500;
/** A model that gives every row one class has next to no slope. Only a much more flexible one will have. */
const OFF_PLATEAU: Leap = { C: 3, gamma: 3 };
const PLATEAU_SLOPE = 1e-3;

/** One run of BFGS: the options that it moves, and the folds that it judges them on. */
interface Stage {
  readonly blocks: readonly Block[];
  readonly folds: Folds;
  /** Options that its fits have, but not its trials. */
  readonly hidden?: Point | undefined;
  readonly leaps?: readonly Leap[];
  /** It ends once the search has so many trials. */
  readonly end: number;
}

/** Returns the point with the least smoothed loss. */
async function descend(search: Search, { blocks, folds, hidden, leaps = [], end }: Stage): Promise<Point | undefined> {
  const { options, axes, metric, sigmoid } = search.brief;
  const { signal, threads } = search.watchers;
  const pointOf = (place: readonly number[]): Point => ({ ...fixedPoint(axes), ...pointAt(blocks, place) });
  const coordinates = blocks.flatMap((block) => block.coordinates);
  const start = coordinates.map((own) => own.start);
  const opening = checkOptions({ ...options, ...pointOf(start) });
  const [{ methodName, method }, share] = [opening, search.venue.slopeShare(folds, opening)];
  const smoothing = { metric: metric.name, sigmoid: sigmoid ?? (metric.name === "logLoss" ? "fitted" : "direct") };
  const [engine, hasClasses] = [new ThreadedEngine(threads), method.task === "classification"];
  const slopes = new Hypergradient(engine, share.folds, LOSSES[methodName] as Loss, smoothing, hasClasses);
  const descents = new Descents(search);
  let least = Infinity;

  const probe: Probe = async (place, startsAnew = false): Promise<Sample | undefined> => {
    if (search.trials.length >= end || (hasClasses && least < FLAWLESS)) return undefined;
    const point = pointOf(place);
    const onPause = (): void => search.show(slopes.fraction);
    try {
      search.show(0);
      await new Promise((resolve) => setTimeout(resolve));
      const request = checkOptions({ ...options, ...point, ...hidden });
      const { trial, loss, gradient } = await search.recordSlope(point, () =>
        share.join(() => drive(engine, slopes.at(request), { signal, onPause })),
      );
      descents.add(trial, startsAnew);
      least = Math.min(least, loss);
      return { place, value: loss, gradient: coordinates.map(({ key, unit }) => unit * (gradient.get(key) ?? 0)) };
    } catch (error) {
      return void search.record(point, settingFailure(error));
    }
  };
  try {
    const first = await probe(start);
    const box = { low: coordinates.map(({ low }) => low), high: coordinates.map(({ high }) => high) };
    const isFlat = leaps.length > 0 && first?.gradient.every((slope) => Math.abs(slope) < PLATEAU_SLOPE * first.value);
    const jumps = [...(isFlat ? [OFF_PLATEAU] : []), ...leaps].map((leap) =>
      coordinates.map(({ key }) => leap[key] ?? 0),
    );
    return first && pointOf((await minimiseWithLeaps(probe, first, box, jumps)).place);
  } finally {
    engine.close();
  }
}

/** Keerthi, Sindhwani and Chapelle, "An Efficient Method for Gradient-Based Adaptation of Hyperparameters in SVM Models", 2006. */
export const gradient: Strategy = {
  summary: "down the slope of the smoothed metric, by BFGS",
  takes: ["also", "sigmoid"],
  async run(search) {
    const { brief, validator } = search;
    const { folds } = validator;
    const extras = new Extras(brief, checkOptions({ ...brief.options, ...fixedPoint(brief.axes) }), folds);
    const spaceFrom = (point: Point): Block[] => freeAxes(brief.axes).map((axis) => intervalBlock(axis, point));
    const usual = MOST_TRIALS.space + (extras.names.length && MOST_TRIALS.extras);
    const { maxTrials = usual } = brief;
    search.expectedTrials = USUAL_SHARE * usual;
    const leaps = folds.foldOf.length <= FEW_ROWS ? [ALONG_RIDGE, ACROSS_RIDGE] : [ALONG_RIDGE];
    const end = Math.ceil((maxTrials * MOST_TRIALS.space) / usual);
    const best = await descend(search, { blocks: spaceFrom({}), folds, leaps, end });
    if (!best || extras.names.length === 0 || search.isSpent) return;

    const added = extras.blocks(best);
    const blocks = [...spaceFrom(best).filter(({ name }) => added.every((block) => block.name !== name)), ...added];
    const prepared = extras.features?.folds;
    const hidden = prepared && { scale: "none" };
    await descend(search, { blocks, folds: prepared ?? folds, hidden, end: maxTrials });
  },
};
