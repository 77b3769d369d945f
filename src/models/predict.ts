import { drive } from "../../bindings/driver";
import { WidemarginError } from "../../bindings/errors";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import { type Batches, isBatches } from "../data/batches";
import { checkTokenFile } from "../data/conll/check-file";
import type { Dataset } from "../data/dataset";
import { describe } from "../data/describe";
import { type Features, type Groups, countRows } from "../data/features";
import type { Label } from "../data/labels";
import { type RuntimeOptions, checkRuntime } from "../data/runtime";
import type { Model } from "./load";
import { scoreRows } from "./scoring";

/** Fewer rows than this are not worth a thread, whatever the model. */
const ROWS_WORTH_THREADS = 64;

export function checkModel(model: Model): void {
  if (typeof (model as Partial<Model> | null | undefined)?.scorer === "function") return;
  throw new WidemarginError(
    "INVALID_MODEL",
    `Expected a model first but got ${describe(model)}. Pass what train resolves to, or loadModel from "widemargin" or "widemargin/node".`,
  );
}

export interface PredictOptions extends RuntimeOptions {
  /** For a model of sequences: the sequence that each row belongs to. */
  readonly groups?: Groups | undefined;
}

export interface ScoredBatch {
  readonly data: Dataset<Features>;
  /** One row's after another's. */
  readonly scores: Float64Array;
}

/** Scores one batch after another, with the model loaded once. It closes the engine, if it is given one. */
export async function* scoreBatches(
  model: Model,
  batches: AsyncIterable<Dataset<Features>> | Iterable<Dataset<Features>>,
  { signal, threads }: RuntimeOptions,
  engine = new ThreadedEngine(threads),
): AsyncGenerator<ScoredBatch, void, void> {
  try {
    const scorer = await drive(engine, model.scorer(engine), { signal });
    for await (const data of batches) {
      checkTokenFile(data, model.pipeline);
      yield { data, scores: await drive(engine, scoreRows(engine, model, scorer, data.x, data.groups), { signal }) };
    }
  } finally {
    engine.close();
  }
}

/** `scoreBatches` for data in either form. */
export function scoreData(
  model: Model,
  data: Dataset<Features> | Batches,
  runtime: RuntimeOptions,
): AsyncGenerator<ScoredBatch, void, void> {
  if (isBatches(data)) return scoreBatches(model, typeof data === "function" ? data() : data, runtime);
  return scoreBatches(model, [data], countRows(data.x) < ROWS_WORTH_THREADS ? { ...runtime, threads: 1 } : runtime);
}

/**
 * What `model.predict` gives, but on threads and without blocking the event loop. Leave `rows` unchanged until it
 * settles. Given batches, it holds one at a time.
 */
export async function predict(model: Model, rows: Features | Batches, options: PredictOptions = {}): Promise<Label[]> {
  checkModel(model);
  checkRuntime(options, ["groups"]);
  const predictions: Label[][] = [];
  const data = isBatches(rows) ? rows : { x: rows, groups: options.groups };
  for await (const batch of scoreData(model, data, options))
    predictions.push(model.decide(batch.scores, batch.data.groups));
  return predictions.length === 1 ? predictions[0] : predictions.flat();
}
