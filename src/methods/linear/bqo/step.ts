/** The dual along a direction: slope·η + ½·curvature·η², for η from 0 to `reach`, which is at least 1. */
export interface DualLine {
  readonly slope: number;
  readonly curvature: number;
  readonly reach: number;
}

/** `blocks` counts those of all ranks. */
export type StepRule = (line: DualLine, blocks: number) => number;

/** The paper's σ. Its β is ½ and its γ is 0. */
const SUFFICIENT_SHARE = 0.1;

export const STEP_RULES = {
  /** Equations (20) and (21). */
  exact: ({ slope, curvature, reach }) => Math.min(-slope / curvature, reach),
  /** Equation (12): the largest of 1, ½, ¼, … that gains enough. */
  armijo: ({ slope, curvature }) =>
    Math.min(1, 2 ** Math.floor(Math.log2((2 * (SUFFICIENT_SHARE - 1) * slope) / curvature))),
  /** Pechyony, Shen and Jones's DSVM-AVE, the paper's baseline. */
  average: (_, blocks) => 1 / blocks,
} satisfies Record<string, StepRule>;
