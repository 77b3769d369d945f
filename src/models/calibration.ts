import { logarithm } from "../data/logarithm";
import type { ContentsReader } from "./file/contents-reader";
import type { Task } from "./task";

/** Keeps the logarithm finite. */
const LEAST_PROBABILITY = 1e-300;
const LIBSVM_COUPLING_SLACK = 0.005;

/**
 * What turns machines' scores into probabilities. Sigmoid i is 1/(1 + exp(−slopes[i]·score − offsets[i])).
 * With "pairs" there is one for each pair of classes, in the order of one-against-one machines: it gives the chance
 * of the later class, from the pair's machine or from the difference of the two classes' machines, and the pairs are
 * coupled. With "classes" there is one for each class's machine, and they are divided by their sum.
 */
export interface Calibration {
  readonly scheme: "pairs" | "classes";
  readonly slopes: Float64Array;
  readonly offsets: Float64Array;
}

export function readCalibration(file: ContentsReader, task: Task): Calibration {
  const scheme = file.setting("calibration", (value) => value === "pairs" || value === "classes");
  file.expect(task.kind === "classification", "calibration");
  const { length } = task.classes;
  file.expect(scheme === "pairs" || (task.scheme === "ovr" && length > 2), "calibration");
  const count = scheme === "pairs" ? (length * (length - 1)) / 2 : length;
  const [slopes, offsets] = ["slopes", "offsets"].map((name) => file.numbers(`calibration.${name}`, [count]));
  return { scheme, slopes, offsets };
}

/** Imported models end the coupling where LIBSVM does, and so give its probabilities to the last digit. */
export function couplingSlack(task: Task): number {
  return "order" in task ? LIBSVM_COUPLING_SLACK / task.classes.length : 0;
}

/** The calibrated scores of two classes. */
export function logOdds({ slopes, offsets }: Calibration, scores: Float64Array): Float64Array {
  return scores.map((score) => slopes[0] * score + offsets[0]);
}

/** The calibrated scores of more classes, in place of numbers in proportion to their probabilities. */
export function logarithmsOfShares(table: Float64Array, classes: number): Float64Array {
  for (let first = 0; first < table.length; first += classes) {
    const shares = table.subarray(first, first + classes);
    const total = shares.reduce((a, b) => a + b);
    shares.forEach((share, place) => (shares[place] = logarithm(Math.max(share / total, LEAST_PROBABILITY))));
  }
  return table;
}

/** From scores that are log-odds, for two classes, or logarithms of probabilities up to a constant. */
export function probabilitiesFrom(scores: number[] | number[][]): number[][] {
  return scores.map((own) => {
    const logarithms = typeof own === "number" ? [0, own] : own;
    const largest = logarithms.reduce((a, b) => Math.max(a, b));
    const shares = logarithms.map((score) => Math.exp(score - largest));
    const total = shares.reduce((a, b) => a + b);
    return shares.map((share) => share / total);
  });
}
