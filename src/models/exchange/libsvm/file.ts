import type { StoredSparseMatrix } from "../../../data/matrix";
import type { KernelFunction } from "../../../kernel/kernel-function";

/** By svm-train's -s: the name in a file, and our method. */
export const SVM_TYPES = [
  { name: "c_svc", method: "svc", task: "classification" },
  { name: "nu_svc", method: "nu-svc", task: "classification" },
  { name: "one_class", method: "one-class", task: "novelty" },
  { name: "epsilon_svr", method: "svr", task: "regression" },
  { name: "nu_svr", method: "nu-svr", task: "regression" },
] as const;

/** By svm-train's -t: the name in a file, our name, and the settings that the kernel has. */
export const KERNEL_TYPES = [
  { name: "linear", kind: "linear", settings: [] },
  { name: "polynomial", kind: "poly", settings: ["degree", "gamma", "coef0"] },
  { name: "rbf", kind: "rbf", settings: ["gamma"] },
  { name: "sigmoid", kind: "sigmoid", settings: ["gamma", "coef0"] },
  { name: "precomputed", kind: "precomputed", settings: [] },
] as const;

export type SvmType = (typeof SVM_TYPES)[number];
export type KernelType = (typeof KERNEL_TYPES)[number];

/**
 * What a LIBSVM model file holds. It has a machine for each pair of labels, in the order (0, 1), (0, 2), … (1, 2), …,
 * whose score, Σ coefficient·K − rho, is positive for the earlier one. Any other model is one machine.
 */
export interface LibsvmFile {
  readonly type: SvmType;
  readonly kernel: KernelFunction & { readonly gamma: number };
  /** In the file's order; empty unless the model is a classifier. */
  readonly labels: readonly number[];
  /** Per label, its number of support vectors. They come label by label. */
  readonly classSizes: readonly number[];
  readonly rho: Float64Array;
  /** The earlier label's probability is 1/(1 + exp(probA·score + probB)). In regression probA is the scale of the errors. */
  readonly probA?: Float64Array | undefined;
  readonly probB?: Float64Array | undefined;
  /** For each support vector, `coefficientCount` numbers: one against each other label. */
  readonly coefficients: Float64Array;
  /** With a precomputed kernel, each has only index 0, which holds its serial number. */
  readonly vectors: StoredSparseMatrix;
}

export function coefficientCount(labels: readonly number[]): number {
  return labels.length ? labels.length - 1 : 1;
}

/** Where a support vector of the label at `own` keeps its coefficient against the label at `other`. */
export function slotAgainst(own: number, other: number): number {
  return other < own ? other : other - 1;
}

export function kernelTypeOf({ kind }: KernelFunction): KernelType {
  return KERNEL_TYPES.find((type) => type.kind === kind) as KernelType;
}

/** The options of `train` that give this kernel. */
export function kernelOptionsOf(kernel: LibsvmFile["kernel"]): Record<string, string | number> {
  const { settings } = kernelTypeOf(kernel);
  return { kernel: kernel.kind, ...Object.fromEntries(settings.map((name) => [name, kernel[name]])) };
}
