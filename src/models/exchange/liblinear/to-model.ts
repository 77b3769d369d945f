import { sequence } from "../../../data/column-map";
import { LinearModel } from "../../linear-model";
import { storedWeights } from "../../stored-weights";
import { importedFit } from "../imported";
import { taskOfLabels } from "../labels";
import { type LiblinearFile, isLogistic, isRegression, machinesIn } from "./file";

/** The model that predicts what liblinear-predict does. Unless told not to, it has the probabilities of -b 1 too. */
export function modelOfLiblinear(file: LiblinearFile, withProbabilities = true): LinearModel {
  const { solver, labels, features } = file;
  const task = isRegression(solver) ? ({ kind: "regression" } as const) : taskOfLabels(labels, "ovr");
  const order = "order" in task ? task.order : [];
  const stride = machinesIn(file);
  // Of two labels only the first one's machine is read. Where the file has both, it is half of their difference.
  const factor = order.length === 2 ? stride * (order[0] - order[1]) : 1;
  const sources = new Int32Array(order.length > 2 ? order.length : 1);
  if (order.length > 2) order.forEach((place, label) => (sources[place] = label));

  const machines = Array.from(sources, (source) => {
    const weights = new Float64Array(features);
    for (let feature = 0; feature < features; feature++)
      weights[feature] = factor * file.weights[feature * stride + source];
    return weights;
  });
  const weights = storedWeights(machines, sequence(features), features);
  const bias = Float64Array.from(sources, (source) =>
    file.bias > 0 ? factor * file.bias * file.weights[features * stride + source] : 0,
  );
  const calibration =
    withProbabilities && isLogistic(solver) && order.length > 2
      ? ({ scheme: "classes", slopes: bias.map(() => 1), offsets: bias.map(() => 0) } as const)
      : undefined;
  const fit = importedFit("liblinear", { ...solver.options, bias: file.bias > 0 });
  return new LinearModel({ task, input: { columns: features, indexBase: 1 }, calibration, ...fit }, { weights, bias });
}
