import { type Dataset, checkRows } from "../data/dataset";
import type { Features } from "../data/features";
import { type RuntimeOptions, checkRuntime } from "../data/runtime";
import type { Model } from "../models/load";
import { checkModel, scoreOnThreads } from "../models/predict";
import { topClasses } from "../models/task";
import { type Evaluation, Measurement } from "./metrics/measure";

export type { Evaluation };

export interface EvaluateOptions extends RuntimeOptions {
  /** The k of `topKAccuracy`. By default: 2, 3, 5, 10 and the model's own k, where there are more classes than that. */
  readonly topK?: number | undefined;
}

/** Predicts the rows, and compares the predictions with their labels. */
export async function evaluate(
  model: Model,
  data: Dataset<Features>,
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  checkModel(model);
  checkRuntime(options, ["topK"]);
  const { topK } = options;
  if (topK !== undefined && model.task.kind !== "ranking") topClasses(model.task, new Float64Array(0), topK);
  checkRows(data);
  return new Measurement(model, topK).add(data, await scoreOnThreads(model, data, options)).evaluation();
}
