/** What one problem's solver needs to go on from where it is. */
export type SolverState<Field extends string = string> = Readonly<Record<Field, Float64Array>>;

/** Where a long fit keeps its state, so that a later run on the same data and options can resume it. */
export interface Checkpoint {
  /** Whether it is time for `save`. */
  readonly isDue: boolean;
  /** What an earlier run kept of a problem, if anything. Its arrays have these lengths. */
  restore<Field extends string>(
    problem: string,
    lengths: Readonly<Record<Field, number>>,
  ): SolverState<Field> | undefined;
  /**
   * Has each `save` keep what `state` then gives, which must be a copy, and sound at any `yield` of the solver.
   * Returns the function that takes it for the last time.
   */
  follow(problem: string, state: () => SolverState): () => void;
  save(): void;
}
