import { type Dataset } from "../../data/dataset";
import { describe } from "../../data/describe";
import { invalidData } from "../../data/matrix";
import { alternatives, invalidOption } from "../../methods/options/option";
import type { Request } from "../../methods/options/resolve";
import { suggestion } from "../../methods/options/suggest";
import type { Task } from "../../models/task";
import { Mean } from "../metrics/tally";
import { type HeldOut, measureHeldOut } from "../validation/held-out";

/** By task, the figures of an evaluation that a search can go by, the default first. "@" takes a depth. */
const METRICS: Readonly<Record<Task["kind"], readonly string[]>> = {
  classification: ["accuracy", "balancedAccuracy", "f1", "macroF1", "auc", "logLoss", "topKAccuracy@"],
  regression: ["mse", "mae", "r2"],
  novelty: ["accuracy"],
  ranking: ["ndcg@", "letorNdcg@", "map", "pairwiseAccuracy", "auc"],
  sequence: ["accuracy", "chunkF1", "sequenceAccuracy", "balancedAccuracy", "macroF1"],
  constraints: ["meanSlack", "violatedShare"],
};
const LOSSES = ["logLoss", "mse", "mae", "meanSlack", "violatedShare"];
const DEFAULT_DEPTH = 10;

/** What to do about a figure that an evaluation lacks. */
const CURES: Readonly<Record<string, string>> = {
  logLoss: "Set the option probability",
  accuracy: "Label the usual rows 1 and the outliers -1",
  chunkF1: "Give chunk tags such as B-NP as labels, or use another metric",
};

export interface Metric {
  readonly name: string;
  readonly lowerIsBetter: boolean;
  /** Undefined where the fold does not define it, as with the AUC of one class. */
  measure(data: Dataset<unknown>, fold: HeldOut): number | undefined;
}

export function isLoss(name: string): boolean {
  return LOSSES.includes(name);
}

function defaultName({ method: { task }, candidates }: Request, data: Dataset<unknown>): string {
  const { k } = candidates[0].options;
  if (task === "classification" && typeof k === "number" && k > 1) return `topKAccuracy@${k}`;
  if (task === "ranking") return data.groups ? `ndcg@${DEFAULT_DEPTH}` : "auc";
  return METRICS[task][0];
}

/** A whole evaluation, with its sorting, would take as long as a warm-started fit. */
function accuracyOf({ y, weights }: Dataset<unknown>, { rows, predictions }: HeldOut): number | undefined {
  const right = new Mean();
  for (let at = 0; at < rows.length; at++)
    right.add(Number(predictions[at] === y?.[rows[at]]), weights?.[rows[at]] ?? 1);
  return right.weight > 0 ? right.value : undefined;
}

function figureOf(figure: string, depth: number | undefined): Metric["measure"] {
  return (data, fold) => {
    const evaluation = measureHeldOut(data, fold, depth);
    const { perClass, macroF1 } = evaluation;
    if (figure === "f1") return perClass?.length === 2 ? perClass[1].f1 : macroF1;
    const value = (evaluation as Readonly<Record<string, unknown>>)[figure];
    return (depth === undefined ? value : (value as Record<number, number> | undefined)?.[depth]) as number | undefined;
  };
}

/** `data` may be left out to check a name before any is read. */
export function findMetric(given: unknown, request: Request, data: Dataset<unknown> = { x: [] }): Metric {
  const { task } = request.method;
  const wanted = given ?? defaultName(request, data);
  const [, figure = "", at = ""] = (typeof wanted === "string" && /^(\w+)(?:@([1-9]\d*))?$/.exec(wanted)) || [];
  const takesDepth = METRICS[task].includes(`${figure}@`);
  if (!takesDepth && (at || !METRICS[task].includes(figure))) {
    const names = METRICS[task].map((name) => name.replace("@", "@K"));
    throw invalidOption(
      `Method "${request.methodName}" has no metric ${describe(wanted)}.${suggestion(wanted, names)} Use ${alternatives(names.map((name) => `"${name}"`))}.`,
    );
  }
  const depth = takesDepth ? Number(at || (task === "ranking" ? DEFAULT_DEPTH : 2)) : undefined;
  return {
    name: depth ? `${figure}@${depth}` : figure,
    lowerIsBetter: isLoss(figure),
    measure: figure === "accuracy" && task === "classification" ? accuracyOf : figureOf(figure, depth),
  };
}

export function undefinedMetric({ name }: Metric): Error {
  return invalidData(
    `No fold has a value of the metric "${name}". ${CURES[name] ?? "Use fewer folds, or another metric"}.`,
  );
}
