import { Engine } from "../../../bindings/engine";
import { columnStatistics, sum } from "../../data/column-statistics";
import { type Dataset, checkDataset } from "../../data/dataset";
import { regressionExamples, unlabelledExamples } from "../../data/examples";
import type { Features } from "../../data/features";
import { ResidentMatrix } from "../../data/resident-matrix";
import { alternatives, invalidOption } from "../../methods/options/option";
import { type Request, checkOptions } from "../../methods/options/resolve";
import { prepare } from "../../methods/prepare";
import type { Interval, Space } from "./space";

/** Columns are uneven if the widest spans this many times the typical one. */
const UNEVEN_SPANS = 8;
/** Columns that are emptier than this, as words' are, say little of the data's units. */
const LEAST_FILLED_SHARE = 0.15;

/** The sizes that good values of the options are proportional to. */
interface Sizes {
  readonly rows: number;
  /** The sum of the columns' variances: half the mean squared distance between two rows. */
  readonly variance: number;
  readonly meanSquare: number;
  readonly hasUnevenColumns: boolean;
}

function sizesOf(data: Dataset): Sizes {
  const shape = checkDataset(data);
  const { rows, weights } = unlabelledExamples(data, shape.rows);
  const engine = new Engine();
  const { memory } = engine;
  const x = new ResidentMatrix(engine, memory, data.x, shape);
  const { means, low, high, nonZeros } = engine.finish(columnStatistics(engine, x, rows, weights));
  const [squares, present, total] = [memory.f64(x.columns), memory.f64(x.columns), sum(weights)];
  engine.call.addColumnSpreads(
    x.struct,
    memory.i32(rows),
    memory.f64(weights),
    rows.length,
    memory.f64(means),
    squares,
    present,
  );
  const absent = present.view.map((weight, at) => Math.max(0, total - weight) * means[at] ** 2);
  const variance = (sum(squares.view) + sum(absent)) / total;
  const spans = high
    .map((top, at) => top - low[at])
    .filter((span, at) => span > 0 && nonZeros[at] >= LEAST_FILLED_SHARE * rows.length)
    .sort();
  return {
    rows: rows.length,
    variance,
    meanSquare: variance + sum(means.map((mean) => mean ** 2)),
    hasUnevenColumns:
      2 * spans.length >= LEAST_FILLED_SHARE * x.columns &&
      spans[spans.length - 1] > UNEVEN_SPANS * spans[spans.length >> 2],
  };
}

function labelDeviation(data: Dataset): number {
  const { targets, weights } = regressionExamples(data, checkDataset(data).rows);
  const mean = (values: Float64Array): number => sum(values.map((value, at) => value * weights[at])) / sum(weights);
  const centre = mean(targets);
  return Math.sqrt(mean(targets.map((target) => (target - centre) ** 2)));
}

/** From 2^low to 2^high times the power of two that is nearest to `unit`. */
function powers(unit: number, low: number, high: number): Interval {
  const centre = unit > 0 && unit < Infinity ? Math.round(Math.log2(unit)) : 0;
  return { min: 2 ** (centre + low), max: 2 ** (centre + high), log: true };
}

/** An interval for each option that is worth a search, whether or not this method has it. */
function candidates({ method, methodName, candidates: [{ options }] }: Request, data: Dataset, sizes: Sizes): Space {
  const { kernel = "linear" } = options;
  const isRegression = method.task === "regression";
  const deviation = isRegression ? labelDeviation(data) : 1;
  // With a squared loss, C does not depend on the labels' units.
  const labelUnit = typeof options.loss === "string" && options.loss.startsWith("squared") ? 1 : deviation;
  const own = {
    dwd: { nu: powers(sizes.variance / sizes.rows, -14, 2) },
    online: { epochs: [1, 2, 4, 8, 16] },
  }[methodName];
  return {
    C: kernel === "linear" ? powers(labelUnit / sizes.variance, -8, 10) : powers(labelUnit, -4, 10),
    gamma: kernel === "rbf" ? powers(1 / sizes.variance, -7, 7) : powers(1 / sizes.meanSquare, -4, 4),
    ...(isRegression && { epsilon: powers(deviation, -7, -1) }),
    nu: { min: 2 ** -7, max: 2 ** -0.5, log: true },
    kappa: { min: 0, max: 2 },
    ...own,
  };
}

function takes(options: object, name: string, values: Space[string]): boolean {
  try {
    return !!checkOptions({ ...options, [name]: "min" in values ? values.min : values[0] });
  } catch {
    return false;
  }
}

/**
 * The options that matter most to the method, but for those that are given, each over an interval that suits the
 * data's size and spread. A matrix with columns in very different units is standardised.
 */
export function defaultSpace(given: Dataset<Features>, options: object): Space {
  let request = checkOptions(options);
  const prepared = prepare(given, request);
  let { data } = prepared;
  let sizes = sizesOf(data);
  const { scale, kernel, gamma } = request.candidates[0].options;
  // Such options are in the units of the features.
  const hasUnits =
    (gamma !== undefined && typeof gamma !== "string") || "priorMean" in options || "priorScale" in options;
  const scales =
    sizes.hasUnevenColumns && !prepared.pipeline && scale === "auto" && kernel !== "precomputed" && !hasUnits;
  if (scales) {
    request = checkOptions({ ...options, scale: "standard" });
    ({ data } = prepare(given, request));
    sizes = sizesOf(data);
  }
  const usable = Object.entries(candidates(request, data, sizes)).filter(([name, values]) =>
    takes(options, name, values),
  );
  const free = usable.filter(([name]) => (options as Record<string, unknown>)[name] === undefined);
  if (free.length > 0) return { ...(scales && { scale: ["standard"] }), ...Object.fromEntries(free) };
  const names = alternatives(usable.map(([name]) => name));
  throw invalidOption(
    usable.length
      ? `The options leave nothing to tune. Leave out ${names}, or give a space.`
      : `Method "${request.methodName}" has no default space with these options. Give a space.`,
  );
}
