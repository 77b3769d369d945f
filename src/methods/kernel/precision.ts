import { rounded } from "../../data/describe";
import { invalidData } from "../../data/matrix";
import type { Precision } from "../../kernel/kernel-function";
import type { Layout } from "../../kernel/layout";
import type { Supervisor } from "../supervisor";
import type { KernelOptions } from "./setup";

/** Below this tolerance, f32 kernel values never do. */
const LEAST_F32_TOLERANCE = 1e-5;
/** However loose the tolerance, scores may not be off by more than this. */
const MOST_SCORE_ERROR = 1e-3;
/** With no better precision to turn to, a larger error than this means that the fit cannot be trusted. */
const DOUBTFUL_SCORE_ERROR = 0.1;
const LARGEST_F32_ERROR = 2 ** (128 - 32);

/** In order, each with the error of a score past which the next must be tried. For the last, that is infinite. */
export function precisionsToTry(
  { precision, tolerance, kernel }: KernelOptions & { readonly tolerance: number },
  layout: Layout,
): [Precision, number][] {
  if (precision !== "auto") return [[precision, Infinity]];
  const last: [Precision, number] = ["f64", Infinity];
  // The linear kernel gains little from f32.
  const mayBeNarrow = tolerance >= LEAST_F32_TOLERANCE && !layout.hasLargeColumns && kernel !== "linear";
  return mayBeNarrow ? [["f32", Math.min(tolerance, MOST_SCORE_ERROR)], last] : [last];
}

/** Whether kernel values with these errors are worth a try. It throws if they overflow and nothing else is left to try. */
export function isUsable(errors: Float64Array, precision: Precision, mostScoreError: number): boolean {
  const largest = errors.reduce((most, error) => Math.max(most, error), 0);
  if (mostScoreError < Infinity) return largest < mostScoreError / 10;
  if (largest < (precision === "f32" ? LARGEST_F32_ERROR : 1e200)) return true;
  throw invalidData(`The kernel's values overflow ${precision}. Scale the features down, or lower gamma or degree.`);
}

export function warnOfRounding(supervisor: Supervisor, precision: Precision, scoreError: number): void {
  if (!(scoreError > DOUBTFUL_SCORE_ERROR)) return;
  const cure = precision === "f32" ? 'Set precision to "f64"' : "Centre and scale the features, or lower C or gamma";
  supervisor.doubt(
    `Rounding in ${precision} may move the scores by ${rounded(scoreError, 2)}, so the model may be far from the optimum. ${cure}.`,
  );
}
