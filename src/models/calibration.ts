import type { ContentsReader } from "./file/contents-reader";
import type { Task } from "./task";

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
