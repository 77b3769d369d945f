import { drive, throwIfAborted } from "../../bindings/driver";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import { type Batches, isBatches } from "../data/batches";
import { type Dataset, checkDataset, hasNoRows } from "../data/dataset";
import { describe } from "../data/describe";
import type { Features } from "../data/features";
import type { Shape } from "../data/matrix";
import { type RuntimeOptions, checkRuntime } from "../data/runtime";
import { withMethodFor } from "../data/table/prepare";
import type { Model } from "../models/load";
import { CALIBRATION_SHARE, planCalibration } from "./calibration/calibrate";
import { type FitDetails, loadFit } from "./fit";
import { invalidOption } from "./options/option";
import { checkOptions } from "./options/resolve";
import { prepare } from "./prepare";
import type { TrainOptions } from "./registry";
import { trainOnBatches } from "./stream/train-on-batches";
import { type Progress, Supervisor } from "./supervisor";

export interface TrainRuntime extends RuntimeOptions {
  /** Called at the start, at the end, and many times a second between. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** With fewer rows than this, a fit gets neither shared memory nor workers, unless the rows are very long. */
const ROWS_WORTH_THREADS = 600;
const CELLS_WORTH_THREADS = 2 ** 18;

/** An engine for a fit of this size. */
export function engineFor({ rows, columns }: Shape, threads: number | undefined): ThreadedEngine {
  return new ThreadedEngine(rows < ROWS_WORTH_THREADS && rows * columns < CELLS_WORTH_THREADS ? 1 : threads);
}

/** Checks the last argument of an entry point that fits, which may have the `extra` fields too. */
export function checkTrainRuntime(runtime: TrainRuntime, extra: readonly string[] = []): void {
  checkRuntime(runtime, ["onProgress", ...extra]);
  const { signal, onProgress } = runtime;
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw invalidOption(`onProgress must be a function, but it is ${describe(onProgress)}.`);
  throwIfAborted(signal);
}

/**
 * Fits a model. Data in memory is copied before the promise is returned; batches are read as they are needed.
 * The same data and options give the same model, byte for byte, on any number of threads.
 */
export function train(
  data: Dataset<Features> | Batches,
  options: TrainOptions = {},
  runtime: TrainRuntime = {},
): Promise<Model> {
  return trainIn(undefined, data, options, runtime);
}

/** `train`, in the engine that the data was read into, if any. It closes the engine. */
export async function trainIn(
  home: ThreadedEngine | undefined,
  data: Dataset<Features> | Batches,
  options: unknown,
  runtime: TrainRuntime,
  details?: FitDetails,
): Promise<Model> {
  checkTrainRuntime(runtime);
  if (isBatches(data)) return trainOnBatches(data, options, runtime);
  const request = checkOptions(withMethodFor(data, options));
  const { signal, threads, onProgress } = runtime;
  const common = request.candidates[0].options;
  const supervisor = new Supervisor(common.maxSeconds as number | undefined);
  const standIn = request.method.standIn && hasNoRows(data) ? request.method.standIn(common) : undefined;
  const prepared = prepare(standIn ?? data, request);
  const shape = checkDataset(prepared.data);
  const engine = home ?? engineFor(shape, threads);
  try {
    const calibrate = common.probability ? planCalibration(prepared, () => engineFor(shape, threads)) : undefined;
    const fit = loadFit(engine, prepared, request, supervisor);
    const show = (fraction: number): void => onProgress?.({ ...supervisor.progress(), fraction });
    show(0);
    if (fit.chosen.solver.prepare) await fit.chosen.solver.prepare();
    const calibration = calibrate && (await calibrate(request, fit, supervisor, { signal, show }));
    const start = calibrate ? CALIBRATION_SHARE : 0;
    const onPause = (): void => show(start + (1 - start) * supervisor.progress().fraction);
    const model = await drive(engine, fit.steps(calibration, details), { signal, onPause });
    show(1);
    throwIfAborted(signal);
    return model;
  } finally {
    engine.close();
  }
}
