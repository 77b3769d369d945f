import * as v from "valibot";
import { type Resolved, type ValueKind, oneOf, option } from "../options/option";
import { C, gapTolerance, kernel, kernelSettings, maxIterations } from "../options/shared";

/** The options of `rank` that every solver takes. */
export const rankOptions = {
  C,
  loss: option(oneOf("squared-hinge", "hinge", "huber", "logistic"), {
    summary: "what a pair costs, by how far its better row scores above its worse one",
    default: "squared-hinge",
  }),
  kernel: kernel("linear"),
  ...kernelSettings,
  // With the linear kernel, no kernel value is ever computed.
  cacheMB: { ...kernelSettings.cacheMB, onlyWith: withKernelValues() },
  precision: { ...kernelSettings.precision, onlyWith: withKernelValues() },
};

function withKernelValues(): { option: string; values: string[] } {
  return { option: "kernel", values: ["rbf", "poly", "sigmoid", "precomputed"] };
}

/** [better, worse, weight, margin]: two rows, numbered from 0, and two numbers that may be left out. */
export type GivenPair = readonly number[];

const pairList: ValueKind<readonly GivenPair[]> = {
  // Each pair is checked against the data, where a fault can be named by its place.
  schema: v.custom<GivenPair[]>((value) => Array.isArray(value) && value.length > 0),
  expects: "a list of [better row, worse row], each with an optional weight and margin",
};

export const pairs = option(pairList, {
  summary: "the preferences themselves, in place of labels and groups; rows count from 0",
  default: undefined,
  defaultText: "every two rows of one group with different labels",
});

export const newtonOptions = {
  tolerance: gapTolerance(1e-3),
  maxIterations: maxIterations("the most Newton steps", "1,000"),
};

export type RankSettings = Resolved<typeof rankOptions & typeof newtonOptions> & {
  readonly pairs?: readonly GivenPair[] | undefined;
};

export type RankLoss = RankSettings["loss"];
