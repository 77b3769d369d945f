import { forEachEntry } from "../../../data/entries";
import type { Model } from "../../load";
import { cannotExpress, checkSize, expansionOf } from "../expansion";
import { labelsOfTask } from "../labels";
import { type LiblinearFile, SOLVER_TYPES, type SolverType, isLogistic, isRegression, machinesIn } from "./file";

const FORMAT = "LIBLINEAR";

/** What a file is to have, where the model leaves a choice. */
export interface LiblinearLayout {
  readonly solver: SolverType;
  readonly hasBias: boolean;
  /** The places of the model's classes. */
  readonly order: readonly number[];
}

/** The solver of the model's own problem, or else one that makes liblinear-predict read its scores rightly. */
function solverOf({ task, options, classes, calibration, hasProbabilities }: Model): SolverType {
  const needsSigmoids = !!calibration || (hasProbabilities && classes.length === 2);
  const hasLabels = task.kind === "classification" || task.kind === "novelty";
  const fitting = SOLVER_TYPES.filter(
    (type) => isRegression(type) !== hasLabels && (isLogistic(type) || !needsSigmoids),
  );
  const own = fitting.find((type) => Object.entries(type.options).every(([name, value]) => options[name] === value));
  return own ?? fitting.find((type) => !isLogistic(type)) ?? fitting[0];
}

/** With two classes, a score of 0 means the second label there and the first class here. */
function layoutOf(model: Model): LiblinearLayout {
  const { task, classes, bias, pipeline, calibration } = model;
  const usual = classes.length > 2 ? classes.map((_, place) => place) : [1, 0];
  const hasBias = !!pipeline || [...bias, ...(calibration?.offsets ?? [])].some((value) => value !== 0);
  return { solver: solverOf(model), hasBias, order: ("order" in task && task.order) || usual };
}

function checkExpressible({ task, classes, calibration }: Model): void {
  const cure = "Export to LIBSVM or ONNX";
  if (task.kind !== "classification" || classes.length === 2) return;
  if (task.scheme === "ovo")
    throw cannotExpress(FORMAT, "a machine for each pair of classes", `${cure}, or train with multiclass "ovr"`);
  if (calibration?.scheme === "pairs")
    throw cannotExpress(FORMAT, "probabilities that couple pairs of classes", `${cure}, or train without probability`);
}

/** The file from which liblinear-predict gives the model's predictions. Sigmoids are folded into the weights. */
export function liblinearOfModel(model: Model, layout?: LiblinearLayout): LiblinearFile {
  const { kernel, vectors, coefficients, bias, scaling } = expansionOf(FORMAT, model);
  if (kernel.kind !== "linear" || scaling)
    throw cannotExpress(FORMAT, `the ${kernel.kind} kernel`, 'Export to LIBSVM or ONNX, or train with method "linear"');
  checkExpressible(model);
  const { task, input, calibration } = model;
  const { solver, hasBias, order } = layout ?? layoutOf(model);
  const labels =
    task.kind === "classification" ? labelsOfTask(FORMAT, task, order) : task.kind === "novelty" ? [1, -1] : [];
  const shift = input.indexBase === 0 ? -1 : 0;
  const features = Math.max(0, input.columns + shift);
  const stride = machinesIn({ solver, labels });
  checkSize(FORMAT, (features + 1) * stride);

  const weights = new Float64Array((features + Number(hasBias)) * stride);
  for (let column = 0; column < stride; column++) {
    const machine = labels.length > 2 ? order[column] : 0;
    // Where both of two labels have a machine, each has half of their difference.
    const share = labels.length === 2 ? (order[column] - order[1 - column]) / stride : 1;
    const factor = share * (calibration?.slopes[machine] ?? 1);
    forEachEntry(coefficients, machine, (vector, coefficient) =>
      forEachEntry(vectors, vector, (feature, value) => {
        if (feature + shift < 0)
          throw cannotExpress(
            FORMAT,
            "a weight for index 0",
            "Number the features from 1, or export to LIBSVM or ONNX",
          );
        weights[(feature + shift) * stride + column] += factor * coefficient * value;
      }),
    );
    if (hasBias)
      weights[features * stride + column] = factor * bias[machine] + share * (calibration?.offsets[machine] ?? 0);
  }
  return { solver, labels, features, bias: hasBias ? 1 : -1, weights };
}
