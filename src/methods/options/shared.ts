import { KERNEL_KINDS, type KernelName } from "../../kernel/kernel-function";
import {
  type Option,
  anyNumber,
  either,
  flag,
  fraction,
  listOf,
  mapOf,
  nonNegative,
  oneOf,
  option,
  positive,
  wholeNumber,
} from "./option";

export const C = option(positive, {
  summary: "the cost of a unit of loss; larger values fit the training rows more closely",
  default: 1,
});

export const classWeights = option(
  either(mapOf(nonNegative, "a map from label to a weight from 0 up"), oneOf("balanced")),
  {
    summary: "what multiplies the weight of each class's rows",
    default: undefined,
    defaultText: "1 for every class",
  },
);

export const bias = option(oneOf(true, false, "free"), {
  summary: 'true adds a constant feature 1, regularised like the rest; "free" leaves it unregularised',
  default: true,
});

export function multiclass(scheme: "ovo" | "ovr"): Option<"ovo" | "ovr", "ovo" | "ovr"> {
  return option(oneOf("ovo", "ovr"), {
    summary: "with more than two classes: a machine for each pair, or for each class against the rest",
    default: scheme,
  });
}

export function kernel(kind: KernelName): Option<KernelName, KernelName> {
  return option(oneOf(...KERNEL_KINDS), { summary: "the kernel function", default: kind });
}

/** The options that go with `kernel`. */
export const kernelSettings = {
  gamma: option(either(positive, oneOf("scale", "auto"), listOf(nonNegative, "a number from 0 up for each feature")), {
    summary: 'the kernel\'s scale; "scale" is 1/(features × variance of all values), "auto" is 1/features',
    default: "scale",
    onlyWith: { option: "kernel", values: ["rbf", "poly", "sigmoid"] },
  }),
  degree: option(wholeNumber(0, 100), {
    summary: "the power of the polynomial kernel",
    default: 3,
    onlyWith: { option: "kernel", values: ["poly"] },
  }),
  coef0: option(anyNumber, {
    summary: "the constant term of the kernel",
    default: 0,
    onlyWith: { option: "kernel", values: ["poly", "sigmoid"] },
  }),
  cacheMB: option(nonNegative, { summary: "the most memory for kernel values that are kept, in MiB", default: 1000 }),
  precision: option(oneOf("auto", "f32", "f64"), {
    summary: 'of kernel values; "auto" takes f32 unless its rounding would show at this tolerance',
    default: "auto",
  }),
};

/** Every classifier takes these. */
export const forClassifiers = {
  probability: option(flag, {
    summary: "calibrate the scores on five held-out folds, so that the model gives probabilities",
    default: false,
  }),
};

/** Every method takes these. */
export const universal = {
  scale: option(oneOf("auto", "none", "standard", "minmax"), {
    summary: 'give each column mean 0 and variance 1, or the range 0 to 1; "auto" standardises tables and nothing else',
    default: "auto",
  }),
  maxSeconds: option(positive, {
    summary: "stop after this long with the best model so far",
    default: undefined,
    defaultText: "no limit",
  }),
  seed: option(wholeNumber(0, 2 ** 32 - 1), {
    summary: "the start of the random numbers, for solvers that draw any",
    default: 0,
  }),
};

export function tolerance(summary: string, value: number): Option<number, number> {
  return option(positive, { summary, default: value });
}

export function gapTolerance(value: number): Option<number, number> {
  return tolerance("the relative duality gap to reach", value);
}

export function maxIterations(summary: string, defaultText: string): Option<number, undefined> {
  return option(wholeNumber(1), { summary, default: undefined, defaultText });
}

export const epsilon = option(nonNegative, { summary: "errors up to this size cost nothing", default: 0.1 });

export const nu = option(fraction, {
  summary: "at most this share of the rows are errors, and at least this share are support vectors",
  default: 0.5,
});
