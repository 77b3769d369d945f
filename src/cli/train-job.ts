import { existsSync } from "node:fs";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import type { CheckpointFlags } from "../cluster/checkpoint/store";
import type { Dataset } from "../data/dataset";
import { type Features, countRows } from "../data/features";
import { checkOptions } from "../methods/options/resolve";
import type { Progress } from "../methods/supervisor";
import { trainIn } from "../methods/train";
import type { Model } from "../models/load";
import type { ReadDatasetOptions } from "../node/read-dataset";
import { readTrainingData } from "./data-flags";
import { type StreamedData, streamedData } from "./streamed-data";

/** What `train` is to do, wherever it runs. */
export interface TrainJob {
  readonly path: string;
  readonly reading: ReadDatasetOptions;
  readonly threads: number | undefined;
  readonly checkpoint: CheckpointFlags | undefined;
  /** Whether the data is needed after the fit. */
  readonly keepsData: boolean;
  /** It may refuse them. */
  options(this: void): Record<string, unknown>;
  /** Refuses outputs that cannot be written, or that are among these files. */
  checkOutputs(this: void, inputs: readonly string[]): void;
  onProgress(this: void, progress: Progress): void;
}

export interface Trained {
  readonly model: Model;
  readonly rows: number;
  /** What the pipeline was fitted to. */
  readonly sample?: Dataset<Features> | undefined;
  /** All the rows, if they can be had again. */
  readonly again?: Dataset<Features> | Extract<StreamedData["batches"], () => unknown> | undefined;
}

export function isPattern(path: string): boolean {
  return /[*?[]/.test(path) && !existsSync(path);
}

async function trainStreamed(streamed: StreamedData, options: object, { onProgress }: TrainJob): Promise<Trained> {
  const { batches } = streamed;
  const model = await trainIn(undefined, batches, options, { onProgress });
  const again = typeof batches === "function" ? batches : undefined;
  return { model, rows: streamed.rows, sample: streamed.first, again };
}

/** Fits in this process alone. */
export async function trainHere(job: TrainJob): Promise<Trained> {
  const { path, reading, threads, checkpoint, onProgress } = job;
  const given = job.options();
  // The labels of a table may yet choose the method.
  const isSettled = given.method !== undefined || reading.label === undefined;
  if (isSettled) checkOptions(given);
  const resumable = checkpoint && (await import("./train-resumably"));
  if (isSettled) resumable?.checkResumable(given);
  const shares = isPattern(path) ? await import("./read-share") : undefined;
  if (!shares) job.checkOutputs([path]);
  const streamed = isSettled && !shares ? streamedData(path, { ...reading, threads }, given) : undefined;
  if (streamed) return trainStreamed(streamed, given, job);

  const engine = new ThreadedEngine(threads);
  const context = { engine, inPlace: !job.keepsData };
  function fit(data: Dataset<Features>, options: object): Promise<Model> {
    if (resumable) return resumable.trainResumably(engine, data, options, checkpoint, onProgress);
    return trainIn(engine, data, options, { onProgress });
  }
  const share = await shares?.shareOfAll(job);
  const [data, options] = share
    ? [await share.read(context), given]
    : await readTrainingData(path, reading, given, context);
  const model = await (share ? share.locating(() => fit(data, options)) : fit(data, options));
  return { model, rows: countRows(data.x), sample: data, again: data };
}
