/** By liblinear-train's -s: the name in a file, and our options that pose the same problem. */
export const SOLVER_TYPES = [
  { number: 0, name: "L2R_LR", options: { method: "linear", loss: "logistic", penalty: "l2" } },
  { number: 1, name: "L2R_L2LOSS_SVC_DUAL", options: { method: "linear", loss: "squared-hinge", penalty: "l2" } },
  { number: 2, name: "L2R_L2LOSS_SVC", options: { method: "linear", loss: "squared-hinge", penalty: "l2" } },
  { number: 3, name: "L2R_L1LOSS_SVC_DUAL", options: { method: "linear", loss: "hinge", penalty: "l2" } },
  { number: 4, name: "MCSVM_CS", options: { method: "crammer-singer" } },
  { number: 5, name: "L1R_L2LOSS_SVC", options: { method: "linear", loss: "squared-hinge", penalty: "l1" } },
  { number: 6, name: "L1R_LR", options: { method: "linear", loss: "logistic", penalty: "l1" } },
  { number: 7, name: "L2R_LR_DUAL", options: { method: "linear", loss: "logistic", penalty: "l2" } },
  { number: 11, name: "L2R_L2LOSS_SVR", options: { method: "linear-svr", loss: "squared-epsilon-insensitive" } },
  { number: 12, name: "L2R_L2LOSS_SVR_DUAL", options: { method: "linear-svr", loss: "squared-epsilon-insensitive" } },
  { number: 13, name: "L2R_L1LOSS_SVR_DUAL", options: { method: "linear-svr", loss: "epsilon-insensitive" } },
] as const satisfies readonly SolverType[];

export interface SolverType {
  readonly number: number;
  readonly name: string;
  readonly options: { readonly method: string; readonly loss?: string; readonly penalty?: string };
}

/** What a LIBLINEAR model file holds: a machine for each label. Of two labels only the first has one, but with `MCSVM_CS`. */
export interface LiblinearFile {
  readonly solver: SolverType;
  /** In the file's order; empty in regression. */
  readonly labels: readonly number[];
  readonly features: number;
  /** The value of a constant feature after the others; negative if there is none. */
  readonly bias: number;
  /** A row for each feature, the constant one too, and a column for each machine. */
  readonly weights: Float64Array;
}

export function isRegression({ options }: SolverType): boolean {
  return options.method === "linear-svr";
}

export function isLogistic({ options }: SolverType): boolean {
  return options.loss === "logistic";
}

export function machinesIn({ solver, labels }: Pick<LiblinearFile, "solver" | "labels">): number {
  return labels.length > 2 || solver.options.method === "crammer-singer" ? labels.length : 1;
}
