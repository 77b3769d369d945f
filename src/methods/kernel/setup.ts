import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { type ColumnStatistics, cellVariance, columnStatistics } from "../../data/column-statistics";
import { counted } from "../../data/describe";
import { invalidData } from "../../data/matrix";
import { Gram } from "../../kernel/gram";
import { snappedToGrid } from "../../kernel/grid";
import type { KernelFunction, Precision } from "../../kernel/kernel-function";
import { type Layout, planLayout, precomputedLayout } from "../../kernel/layout";
import { KernelSpace } from "../../kernel/space";
import type { FitContext } from "../definition";
import { type Resolved, invalidOption } from "../options/option";
import { kernel, kernelSettings } from "../options/shared";
import { warnOfUnevenColumns } from "./diagnostics";

/** The options of every method whose kernel is RBF by default. */
export const kernelOptions = { kernel: kernel("rbf"), ...kernelSettings };

export type KernelOptions = Resolved<typeof kernelOptions> & {
  /** Set by a solver that sweeps the same rows of the Gram matrix at every step. */
  readonly rereadsRows?: boolean;
};

/** The kernel of a fit, with all that depends on the data worked out. */
export interface KernelSetup {
  readonly kernel: KernelFunction;
  readonly layout: Layout;
  readonly cacheMB: number;
  readonly rereadsRows?: boolean | undefined;
}

function resolveGamma(
  { engine, data }: FitContext,
  { kernel: kind, gamma }: KernelOptions,
  statistics: ColumnStatistics,
): KernelFunction["gamma"] {
  const { columns } = data.x.shape;
  if (kind === "linear") return 1;
  if (gamma === "auto") return 1 / columns;
  if (gamma === "scale") {
    const variance = cellVariance(engine, data.x, data.rows, data.rowWeights, statistics.means);
    if (!Number.isFinite(variance))
      throw invalidData(`The variance of ${data.name} overflows. Scale the features down.`);
    return Number.isFinite(1 / variance) ? 1 / (columns * variance) : 1;
  }
  if (typeof gamma === "number" || gamma.length === columns) return gamma;
  throw invalidOption(
    `gamma has ${counted(gamma.length, "number")} but ${data.name} has ${counted(columns, "feature")}. Give one for each feature, or one for all.`,
  );
}

export function* setUpKernel(context: FitContext, options: KernelOptions): Steps<KernelSetup> {
  const { engine, data, supervisor } = context;
  const { kernel: kind, degree, coef0, cacheMB, rereadsRows } = options;
  if (kind === "precomputed")
    return { kernel: { kind, gamma: 1, degree, coef0 }, layout: precomputedLayout(data.x.columns), cacheMB };
  const statistics = yield* columnStatistics(engine, data.x, data.rows, data.rowWeights);
  const kernelFunction = { kind, gamma: resolveGamma(context, options, statistics), degree, coef0 };
  if (typeof kernelFunction.gamma === "number") warnOfUnevenColumns(supervisor, data.x, statistics);
  const layout = planLayout(kernelFunction, data.x.columnMap.used, statistics);
  return { kernel: kernelFunction, layout, cacheMB, rereadsRows };
}

/** The Gram matrix of the examples, in their order. */
export function* buildGram(
  { engine, data }: FitContext,
  scope: Scope,
  setup: KernelSetup,
  precision: Precision,
): Steps<Gram> {
  const space = new KernelSpace(engine, scope, setup.kernel, setup.layout, precision);
  const points = yield* snappedToGrid(space, yield* space.points(scope, data.x, data.rows));
  const { kernelColumns } = data;
  if (kernelColumns) points.origins.view.set(data.rows.map((row) => kernelColumns[row]));
  return new Gram(space, scope, points, setup.cacheMB, Math.max(1, data.classes.length), setup.rereadsRows);
}
