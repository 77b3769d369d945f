// The lines that svm-train prints for each machine.
import { takeFeatures } from "../../data/take-rows";
import { pairOf, pairs, placesOf } from "../../models/exchange/labels";
import type { LibsvmFile } from "../../models/exchange/libsvm/file";
import type { KernelModel } from "../../models/kernel-model";
import type { SvmSettings } from "./svm-settings";
import type { Labelled, Solved } from "./training";

/** A coefficient this near its bound, in relative terms, is at it: scaling may have rounded it. */
const ROUNDING = 1e-9;

interface Machine {
  /** Its number in the model. */
  readonly number: number;
  readonly rho: number;
  readonly rows: number;
  /** The class weights of its negative and its positive side. */
  readonly weights: readonly [number, number];
}

const fixed = (value: number): string => value.toFixed(6);

function machinesOf(
  { y }: Labelled,
  { classWeights }: SvmSettings,
  model: KernelModel,
  { labels, rho }: LibsvmFile,
): Machine[] {
  if (labels.length === 0) return [{ number: 0, rho: rho[0], rows: y.length, weights: [1, 1] }];
  const sizes = new Map<number, number>();
  for (const label of y) sizes.set(label, (sizes.get(label) ?? 0) + 1);
  const places = placesOf(labels, model.classes);
  return Array.from(pairs(labels.length), ([i, j], pair) => {
    const [low, high] = [Math.min(labels[i], labels[j]), Math.max(labels[i], labels[j])];
    return {
      number: pairOf(places[i], places[j], labels.length),
      rho: rho[pair],
      rows: (sizes.get(low) ?? 0) + (sizes.get(high) ?? 0),
      weights: [classWeights.get(low) ?? 1, classWeights.get(high) ?? 1],
    };
  });
}

/** The half-width of nu-SVR's tube: support vectors lie on its edge or outside it. */
function tubeOf({ x, y }: Labelled, model: KernelModel): number {
  const { supportIndices: rows, coefficients } = model;
  const scores = model.predict(takeFeatures(x, rows)) as number[];
  const errors = scores.map((score, i) => Math.sign(coefficients.values[i]) * (y[rows[i]] - score));
  return errors.reduce((least, error) => Math.min(least, error), errors[0] ?? 0);
}

export function* summaryLines(
  data: Labelled,
  settings: SvmSettings,
  solved: Solved,
  file: LibsvmFile,
): Generator<string> {
  const { method } = settings.type;
  const { C = 1, nu = 0 } = settings.problem;
  const model = solved.model as KernelModel;
  const { rowStarts, values } = model.coefficients;
  for (const { number, rho, rows, weights } of machinesOf(data, settings, model, file)) {
    const { objective, lowerBound, iterations } = solved.certificates[number];
    const coefficients = values.subarray(rowStarts[number], rowStarts[number + 1]);
    const total = coefficients.reduce((sum, value) => sum + Math.abs(value), 0);
    // The scores of nu-SVC are scaled to those of the C-SVC with this C.
    const scale = method === "nu-svc" ? total / (nu * rows) : 1;
    const bounded = coefficients.filter(
      (value) => Math.abs(value) >= (1 - ROUNDING) * scale * C * weights[Number(value > 0)],
    );

    yield `optimization finished, #iter = ${iterations}`;
    if (method === "nu-svc") yield `C = ${fixed(scale)}`;
    else if (method === "nu-svr") yield `epsilon = ${fixed(tubeOf(data, model))}`;
    else if (method !== "one-class" && weights[0] === weights[1])
      yield `nu = ${fixed(total / (C * weights[0] * rows))}`;
    // The line has the dual's objective as a minimum, which is minus the primal's.
    yield `obj = ${fixed(-Number(lowerBound ?? objective) * scale ** 2)}, rho = ${fixed(rho)}`;
    yield `nSV = ${coefficients.length}, nBSV = ${bounded.length}`;
  }
}
