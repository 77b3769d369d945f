import { ClassLossKind, RankedForm } from "../../../bindings/generated/assembly";
import { counted } from "../../data/describe";
import type { TrainingSet } from "../definition";
import { invalidOption } from "../options/option";

/** A loss of one example's scores for all classes. assembly/multiclass/loss.ts explains the fields. */
export interface ClassLoss {
  readonly kind: ClassLossKind;
  /** The cost of a mistake: one for all, or [truth][prediction]. */
  readonly costs: number | readonly (readonly number[])[];
  readonly form: RankedForm;
  /** Up to the last that is not 0. Unless they fall, the loss is not convex and has no dual. */
  readonly rankWeights: readonly number[];
  readonly smoothing: number;
}

/** max over c of (s_c − s_y + cost[y][c]). */
export function largestMargin(costs: ClassLoss["costs"] = 1): ClassLoss {
  return { kind: ClassLossKind.Largest, costs, form: RankedForm.Hinge, rankWeights: [1], smoothing: 0 };
}

/** log Σ exp(s_c − s_y). */
export function softmaxLoss(): ClassLoss {
  return { ...largestMargin(0), kind: ClassLossKind.Softmax };
}

/** A weighted sum of the sorted margins s_c − s_y + 1. */
export function rankedLoss(form: RankedForm, rankWeights: readonly number[], smoothing = 0): ClassLoss {
  return { kind: ClassLossKind.Ranked, costs: 1, form, rankWeights, smoothing };
}

export function checkCostMatrix(
  costMatrix: readonly (readonly number[])[] | undefined,
  { classes, name }: Pick<TrainingSet, "classes" | "name">,
): void {
  const shape = `${name} has ${classes.length} classes. Give a row and a column for each, in ascending order of label.`;
  if (costMatrix && costMatrix.length !== classes.length)
    throw invalidOption(`costMatrix has ${counted(costMatrix.length, "row")} but ${shape}`);
  costMatrix?.forEach((row, truth) => {
    if (row.length !== classes.length)
      throw invalidOption(`costMatrix[${truth}] has ${counted(row.length, "number")} but ${shape}`);
    if (row[truth] !== 0) {
      throw invalidOption(
        `costMatrix[${truth}][${truth}] is ${row[truth]}, but a right answer costs nothing. Set the diagonal to 0.`,
      );
    }
  });
}
