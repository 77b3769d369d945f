import { alternatives } from "../../methods/options/option";
import { type Request, checkOptions } from "../../methods/options/resolve";
import type { Axis, Point } from "../search/space";
import { LOSSES } from "./losses";
import { SMOOTH_METRICS } from "./smooth";
import type { SigmoidName } from "./smooth/sigmoid";

/** What the search can move besides its space, and the option that each sets. */
export const EXTRAS = {
  featureGammas: "gamma",
  classWeights: "classWeights",
  margins: "margins",
  threshold: "threshold",
} as const;

export type Extra = keyof typeof EXTRAS;

export interface GradientSettings {
  /** For "gradient": what else to tune. By default class weights and the threshold, for `f1`, `macroF1` and `balancedAccuracy`. */
  readonly also?: readonly Extra[] | undefined;
  /** For "gradient": whether a metric is smoothed by the spread of the scores, which is the default, or by Platt's fit. */
  readonly sigmoid?: SigmoidName | undefined;
}

const DIFFERENTIATED = ["C", "gamma", "epsilon"];

/** The values of the axes that have only one. */
export function fixedPoint(axes: readonly Axis[]): Point {
  return Object.fromEntries(axes.flatMap((axis) => (axis.values(2).length === 1 ? [[axis.name, axis.at(0)]] : [])));
}

export function freeAxes(axes: readonly Axis[]): Axis[] {
  return axes.filter((axis) => axis.values(2).length > 1);
}

function requestNeeds(request: Request): string | false {
  const loss = LOSSES[request.methodName];
  if (!loss) return `method ${alternatives(Object.keys(LOSSES).map((name) => `"${name}"`))}`;
  return request.candidates[0].options.kernel === "rbf" ? loss.needs(request) : 'the "rbf" kernel';
}

/** What a search lacks to go by gradients, as the end of "it needs …"; or false. */
export function gradientNeeds(options: object, axes: readonly Axis[], metric: string): string | false {
  const stray = freeAxes(axes).find(
    ({ name, interval }) => !DIFFERENTIATED.includes(name) || !interval || interval.min <= 0,
  );
  if (stray)
    return `a space of intervals above 0 for ${alternatives(DIFFERENTIATED)}, which that of ${stray.name} is not`;
  if (!SMOOTH_METRICS.includes(metric)) return `one of the metrics ${alternatives(SMOOTH_METRICS)}`;
  return requestNeeds(checkOptions({ ...options, ...fixedPoint(axes) }));
}
