import { type Batches, isBatches } from "../data/batches";
import { type Dataset, checkRows } from "../data/dataset";
import type { Features } from "../data/features";
import { type RuntimeOptions, checkRuntime } from "../data/runtime";
import type { Model } from "../models/load";
import { type ScoredBatch, checkModel, scoreData } from "../models/predict";
import { topClasses } from "../models/task";
import { type Evaluation, Measurement } from "./metrics/measure";

export type { Evaluation };

export interface EvaluateOptions extends RuntimeOptions {
  /**
   * The k of `topKAccuracy`. By default: 2, 3, 5, 10 and the model's own k, where there are more classes than that.
   * For a ranker, the k of `ndcg` and `letorNdcg`. By default: 1, 3, 5 and 10.
   */
  readonly topK?: number | undefined;
}

/** Predicts the rows, and compares the predictions with their labels. Given batches, it holds one at a time. */
export function evaluate(
  model: Model,
  data: Dataset<Features> | Batches,
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  return evaluateAndWatch(model, data, options);
}

/** `evaluate`, which shows each batch to `watch` too. */
export async function evaluateAndWatch(
  model: Model,
  data: Dataset<Features> | Batches,
  options: EvaluateOptions,
  watch?: (batch: ScoredBatch) => void,
): Promise<Evaluation> {
  checkModel(model);
  checkRuntime(options, ["topK"]);
  const { topK } = options;
  if (topK !== undefined && model.task.kind !== "ranking") topClasses(model.task, new Float64Array(0), topK);
  if (!isBatches(data)) checkRows(data);
  const measurement = new Measurement(model, topK);
  for await (const batch of scoreData(model, data, options)) {
    if (batch.scores.length > 0) checkRows(batch.data);
    measurement.add(batch.data, batch.scores);
    watch?.(batch);
  }
  return measurement.evaluation();
}
