/** What a fit reached. With several two-class problems, the objective and the iterations are their sums. */
export interface Report {
  readonly method: string;
  /** The solver that ran; never "auto". */
  readonly solver: string;
  /** The primal objective of the model, or null where the method has none. */
  readonly objective: number | null;
  /** (objective − a lower bound on its optimum) / |objective|, or null where there is no bound. */
  readonly gap: number | null;
  /** For `proximal`, where it has a closed form: the share of rows that the model fitted without them gets right. */
  readonly leaveOneOutAccuracy?: number;
  readonly iterations: number;
  /** When false, a warning says why and what to change. */
  readonly converged: boolean;
  /** 0 for a model that was loaded: model files hold no time. */
  readonly seconds: number;
  readonly warnings: readonly string[];
}
