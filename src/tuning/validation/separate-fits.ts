import { drive } from "../../../bindings/driver";
import type { Engine } from "../../../bindings/engine";
import { type Steps, together } from "../../../bindings/job";
import { ThreadedEngine } from "../../../bindings/threaded-engine";
import { sequence } from "../../data/column-map";
import { checkDataset } from "../../data/dataset";
import { isRowList } from "../../data/matrix";
import type { RuntimeOptions } from "../../data/runtime";
import { takeRows } from "../../data/take-rows";
import { type LoadedFit, loadFit } from "../../methods/fit";
import type { Request } from "../../methods/options/resolve";
import { Supervisor } from "../../methods/supervisor";
import { trainIn } from "../../methods/train";
import type { Model } from "../../models/load";
import { scoreData } from "../../models/predict";
import { scoreRows } from "../../models/scoring";
import { scoreCount } from "../../models/task";
import type { Folds } from "./folds";
import type { HeldOut } from "./held-out";

const MOST_FITS_SIDE_BY_SIDE = 8;
/** What the fits in one engine may need together, by a generous guess. */
const SHARED_BYTES = 2 ** 31;
const BYTES_PER_VALUE = 64;
const BYTES_PER_KERNEL_VALUE = 24;

export interface Watchers extends RuntimeOptions {
  /** Called before each return to the event loop, with the share of the work that is done. */
  show(this: void, fraction: number): void;
}

/** Options as they were given, and checked. */
export interface Setting {
  readonly options: object;
  readonly request: Request;
}

function heldOutOf(model: Model, rows: Int32Array, scores: Float64Array, groups: Folds["data"]["groups"]): HeldOut {
  const { task, options, hasProbabilities, report } = model;
  return { ...report, task, options, hasProbabilities, rows, scores, predictions: model.decide(scores, groups) };
}

/** It follows from the data and the options, never from the number of threads. */
function fitsSideBySide(folds: Folds, request: Request): number {
  const { probability, maxSeconds, kernel = "linear", cacheMB = Infinity } = request.candidates[0].options;
  // Calibration has engines of its own, and a clock would run on while the other fits work.
  if (probability || maxSeconds !== undefined) return 1;
  const { data } = folds.prepared(0, request);
  const { rows, columns } = checkDataset(data);
  const values = isRowList(data.x) ? rows * columns : data.x.values.length;
  const cache = kernel === "linear" ? 0 : Math.min(BYTES_PER_KERNEL_VALUE * rows ** 2, 2 ** 20 * Number(cacheMB));
  return Math.min(MOST_FITS_SIDE_BY_SIDE, Math.floor(SHARED_BYTES / (BYTES_PER_VALUE * values + cache)));
}

async function fitAlone(
  folds: Folds,
  fold: number,
  { options, request }: Setting,
  watchers: Watchers,
): Promise<HeldOut> {
  const { show, ...runtime } = watchers;
  const onProgress = ({ fraction }: { fraction: number }): void => show(fraction);
  const model = await trainIn(undefined, folds.training(fold, request), options, { ...runtime, onProgress });
  const rows = folds.heldOut(fold);
  const data = takeRows(folds.data, rows);
  const scores = new Float64Array(rows.length * scoreCount(model.task));
  for await (const batch of scoreData(model, data, runtime)) scores.set(batch.scores);
  return heldOutOf(model, rows, scores, data.groups);
}

function* fitAndScore(engine: Engine, fit: LoadedFit, folds: Folds, fold: number): Steps<HeldOut> {
  const model = yield* fit.steps();
  const rows = folds.heldOut(fold);
  const { x, groups } = takeRows(folds.data, rows);
  return heldOutOf(model, rows, yield* scoreRows(engine, model, yield* model.scorer(engine), x, groups), groups);
}

async function fitTogether(folds: Folds, some: number[], request: Request, watchers: Watchers): Promise<HeldOut[]> {
  const engine = new ThreadedEngine(watchers.threads);
  try {
    const supervisors = some.map(() => new Supervisor());
    const fits = some.map((fold, at) => loadFit(engine, folds.prepared(fold, request), request, supervisors[at]));
    for (const { chosen } of fits) await chosen.solver.prepare?.();
    const steps = fits.map((fit, at) => fitAndScore(engine, fit, folds, some[at]));
    const onPause = (): void =>
      watchers.show(supervisors.reduce((total, own) => total + own.progress().fraction, 0) / some.length);
    return await drive(engine, together(steps, steps.length), { signal: watchers.signal, onPause });
  } finally {
    engine.close();
  }
}

/** Validates any setting, by a plain fit for each fold. */
export async function fitSeparately(folds: Folds, setting: Setting, watchers: Watchers): Promise<HeldOut[]> {
  const width = Math.max(1, fitsSideBySide(folds, setting.request));
  const results: HeldOut[] = [];
  for (let first = 0; first < folds.count; first += width) {
    const some = Array.from(sequence(folds.count).subarray(first, first + width));
    const show = (fraction: number): void => watchers.show((first + fraction * some.length) / folds.count);
    // Fits that each end within a slice would otherwise never let the event loop run.
    show(0);
    await new Promise((resolve) => setTimeout(resolve));
    if (width === 1) results.push(await fitAlone(folds, first, setting, { ...watchers, show }));
    else results.push(...(await fitTogether(folds, some, setting.request, { ...watchers, show })));
  }
  return results;
}
