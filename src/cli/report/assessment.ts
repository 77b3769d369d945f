import type { Batches } from "../../data/batches";
import { type Dataset, rowWeights } from "../../data/dataset";
import type { Features } from "../../data/features";
import type { Label } from "../../data/labels";
import type { Model } from "../../models/load";
import { scoreCount } from "../../models/task";
import { type EvaluateOptions, type Evaluation, evaluateAndWatch } from "../../tuning/evaluate";

/** Curves are drawn from rows spread evenly over the data, with at most so many scores. */
const MOST_SAMPLED_SCORES = 400_000;

export interface SampledRow {
  readonly label: Label | null | undefined;
  readonly weight: number;
  readonly scores: Float64Array;
}

export interface Assessment {
  readonly evaluation: Evaluation;
  readonly sample: readonly SampledRow[];
}

export async function assess(
  model: Model,
  data: Dataset<Features> | Batches,
  options: EvaluateOptions,
): Promise<Assessment> {
  const width = scoreCount(model.task);
  let sample: SampledRow[] = [];
  let [seen, stride] = [0, 1];
  const evaluation = await evaluateAndWatch(model, data, options, ({ data: batch, scores }) => {
    rowWeights(batch, scores.length / width).forEach((weight, row) => {
      if (weight === 0 || seen++ % stride) return;
      sample.push({ label: batch.y?.[row], weight, scores: scores.slice(row * width, (row + 1) * width) });
      if (sample.length * width < MOST_SAMPLED_SCORES) return;
      sample = sample.filter((_, at) => at % 2 === 0);
      stride *= 2;
    });
  });
  return { evaluation, sample };
}
