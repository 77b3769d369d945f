import type { UniversalOptions } from "../../definition";
import { type Resolved, flag, option } from "../../options/option";
import { C, classWeights, gapTolerance, multiclass } from "../../options/shared";
import { kernelFeatureOptions } from "../kernel-features";

export const proximalOptions = {
  C,
  ...kernelFeatureOptions,
  bias: option(flag, { summary: "true adds a constant feature 1, regularised like the rest", default: true }),
  classWeights,
  multiclass: multiclass("ovr"),
  balanceSides: option(flag, {
    summary: "give the two sides of each machine the same total weight, at the price of a factorisation for each",
    default: false,
  }),
  refine: option(flag, {
    summary: "afterwards stretch and shift each plane to minimise the squared hinge loss",
    default: false,
  }),
};

export const choleskyOptions = {
  tolerance: gapTolerance(1e-8),
  leaveOneOut: option(flag, {
    summary: "report the exact leave-one-out accuracy where it has a closed form, which can double the time",
    default: true,
  }),
};

export type ProximalSettings = Resolved<typeof proximalOptions & typeof choleskyOptions & UniversalOptions>;
