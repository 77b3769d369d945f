import type { ThreadedEngine } from "../../../bindings/threaded-engine";
import { checkSize } from "../../models/exchange/expansion";
import { placesOf } from "../../models/exchange/labels";
import { type LiblinearFile, type SolverType, isRegression } from "../../models/exchange/liblinear/file";
import { liblinearOfModel } from "../../models/exchange/liblinear/from-model";
import { type Fitter, type Labelled, classWeightsFor, labelsInOrder, weightedLabels } from "./training";

export interface LiblinearSettings {
  readonly solver: SolverType;
  readonly C: number;
  readonly epsilon: number;
  /** The value of the constant feature; negative for none. */
  readonly bias: number;
  /** As -e has it. */
  readonly tolerance: number | undefined;
  readonly classWeights: ReadonlyMap<number, number>;
}

export interface LiblinearFit {
  readonly file: LiblinearFile;
  /** For each problem that was solved, in the file's order. */
  readonly outcomes: readonly { readonly objective: number; readonly iterations: number }[];
}

/** No solver certifies much less than this in f64. */
const LEAST_GAP = 1e-9;
const MOST_GAP = 0.1;

/**
 * The relative duality gap that stands for -e, which bounds a gradient. Near the optimum of a smooth problem the gap
 * falls as the gradient's square. Each type's default gives the default of our solvers, or less.
 */
function gapOf({ solver: { number, options }, tolerance }: LiblinearSettings): number {
  if (options.penalty === "l1") return tolerance ?? 0.01;
  if (number === 11) return 10 * (tolerance ?? 1e-4) ** 2;
  if (number === 0 || number === 2) return 10 * (tolerance ?? 0.01) ** 2;
  const isSmooth = number === 1 || number === 7 || number === 12;
  return isSmooth ? (tolerance ?? 0.1) ** 2 / 10 : (tolerance ?? 0.1) / 100;
}

/** Whether the fit is one call of `train` on the rows as they were read. */
export function isOneFit({ bias, classWeights }: LiblinearSettings): boolean {
  return classWeights.size === 0 && (bias <= 0 || bias === 1);
}

/** A constant feature B poses the same problem as a constant 1 with the other features over B, and another C. */
async function fitTogether(
  fitter: Fitter,
  data: Labelled,
  settings: LiblinearSettings,
  labels: readonly number[],
  home?: ThreadedEngine,
): Promise<LiblinearFit> {
  const { solver, bias, epsilon, classWeights } = settings;
  const unit = bias > 0 ? bias : 1;
  const gain = solver.options.penalty === "l1" ? unit : unit ** 2;
  const x = unit === 1 ? data.x : { ...data.x, values: data.x.values.map((value) => value / unit) };
  const own = isRegression(solver) ? { epsilon } : { classWeights: classWeightsFor(data, classWeights) };
  const tolerance = Math.min(MOST_GAP, Math.max(LEAST_GAP, gapOf(settings)));
  const options = { ...solver.options, ...own, C: settings.C * gain, bias: bias > 0, tolerance };
  const { model, certificates } = await fitter.fit({ ...data, x }, options, home);

  const order = placesOf(labels, model.classes);
  const file = liblinearOfModel(model, { solver, hasBias: bias >= 0, order });
  const outcomes = (certificates.length > 1 ? order.map((place) => certificates[place]) : certificates).map(
    ({ objective, iterations = model.report.iterations }) => ({ objective: Number(objective) / gain, iterations }),
  );
  return {
    file: { ...file, bias, weights: unit === 1 ? file.weights : file.weights.map((weight) => weight / unit) },
    outcomes,
  };
}

/** A file whose weights are all 0, and so predicts its first label. */
function blankFile({ x }: Labelled, { solver, bias }: LiblinearSettings, labels: readonly number[]): LiblinearFile {
  const count = (x.columns + Number(bias >= 0)) * labels.length;
  checkSize("LIBLINEAR", count);
  return { solver, labels, features: x.columns, bias, weights: new Float64Array(count) };
}

/** Against the rest, a class's weight counts only in its own machine, so each is fitted apart. */
async function fitApart(
  fitter: Fitter,
  data: Labelled,
  settings: LiblinearSettings,
  labels: number[],
): Promise<LiblinearFit> {
  const file = blankFile(data, settings, labels);
  const outcomes: LiblinearFit["outcomes"][number][] = [];
  for (const [machine, label] of labels.entries()) {
    // A weight of 0 would leave the rows out, and the rest are only one class.
    const weight = Math.max(Number.EPSILON, settings.classWeights.get(label) ?? 1);
    const classWeights = new Map([[1, weight]]);
    const y = data.y.map((own) => (own === label ? 1 : -1));
    const fit = await fitTogether(fitter, { ...data, y }, { ...settings, classWeights }, [1, -1]);
    fit.file.weights.forEach((weight, feature) => (file.weights[feature * labels.length + machine] = weight));
    outcomes.push(...fit.outcomes);
  }
  return { file, outcomes };
}

export async function fitLiblinear(
  fitter: Fitter,
  data: Labelled,
  settings: LiblinearSettings,
  home?: ThreadedEngine,
): Promise<LiblinearFit> {
  const { solver, classWeights } = settings;
  if (isRegression(solver)) return fitTogether(fitter, data, settings, [], home);
  const all = labelsInOrder(data.y);
  if (classWeights.size > 0 && all.length > 2 && solver.options.method === "linear")
    return fitApart(fitter, data, settings, all);
  const labels = weightedLabels(data.y, classWeights);
  if (labels.length === 1) return { file: blankFile(data, settings, labels), outcomes: [] };
  return fitTogether(fitter, data, settings, labels, home);
}
