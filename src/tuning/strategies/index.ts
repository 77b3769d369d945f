import { gradient } from "./gradient";
import { grid } from "./grid";
import { pattern } from "./pattern";
import { random } from "./random";

/** Every strategy. Checks, types and help derive from this. */
export const STRATEGIES = { gradient, pattern, grid, random };

export type StrategyName = keyof typeof STRATEGIES;
