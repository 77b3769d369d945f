export const KERNEL_KINDS = ["linear", "rbf", "poly", "sigmoid", "precomputed"] as const;

/** Prediction lists every column of a precomputed kernel, so a model file may not claim more than this. */
export const MOST_PRECOMPUTED_COLUMNS = 2 ** 22;

export type KernelName = (typeof KERNEL_KINDS)[number];

/**
 * With x·z = Σ gamma_j·x_j·z_j: `linear` is x·z with gamma 1, `rbf` is exp(−Σ gamma_j·(x_j − z_j)²),
 * `poly` is (x·z + coef0)^degree and `sigmoid` is tanh(x·z + coef0).
 */
export interface KernelFunction {
  readonly kind: KernelName;
  readonly gamma: number | readonly number[];
  readonly degree: number;
  readonly coef0: number;
}

export type Precision = "f32" | "f64";

/** Whether every Gram matrix of this kernel is positive semidefinite, without which a dual bounds nothing. */
export function isPositiveDefinite({ kind, coef0 }: KernelFunction): boolean {
  return kind !== "sigmoid" && !(kind === "poly" && coef0 < 0);
}
