import { type Resolved, flag, numberWhere, option, wholeNumber } from "../options/option";
import { gapTolerance, maxIterations } from "../options/shared";
import { MOST_CACHE_MB } from "./cache";

export const STREAM_CITATION = 'Ramanan, "Dual Coordinate Solvers for Large-Scale Structural SVMs", 2013';

/** The options of every `stream` solver. */
export const streamOptions = {
  tolerance: gapTolerance(1e-3),
  maxIterations: maxIterations(
    "the most sweeps' worth of updates over the cache, at the ends of passes",
    "1,000, or 100,000,000 updates",
  ),
  cacheMB: option(
    numberWhere(`a number from 0 to ${MOST_CACHE_MB}`, (value) => value >= 0 && value <= MOST_CACHE_MB),
    { summary: "the most memory for examples that are kept, in MiB", default: 200 },
  ),
  passes: option(wholeNumber(1), {
    summary: "the most passes over the data that learn from it",
    default: undefined,
    defaultText: "1 for a pipe, 10 for a file, 1,000 in memory",
  }),
  verify: option(flag, {
    summary: "make one more pass, if need be, to measure the objective and the gap",
    default: undefined,
    defaultText: "true if the data can be read again",
  }),
};

export type StreamSettings = Resolved<typeof streamOptions> & { readonly seed: number };

/** What every `stream` solver says of itself. */
export const streamSpec = {
  summary: "passes over data of any size, with a cache of the hard examples",
  citation: STREAM_CITATION,
};
