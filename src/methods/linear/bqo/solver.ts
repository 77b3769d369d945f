import { sequence } from "../../../data/column-map";
import { Random } from "../../../optimize/random";
import type { FitContext } from "../../definition";
import { oneOf, option, wholeNumber } from "../../options/option";
import { gapTolerance, maxIterations } from "../../options/shared";
import { fitLinearProblems, oncePerMatrix } from "../linear-problem";
import { defineLinearSolver } from "../options";
import { unlessFullyRegularised } from "../refusals";
import { Block } from "./block";
import { blockRounds } from "./rounds";
import { STEP_RULES } from "./step";

const MOST_BLOCKS = 1024;
/** The default follows the data and not the number of threads, since the model must not. */
const MOST_DEFAULT_BLOCKS = 4;
const LEAST_VALUES_PER_BLOCK = 2 ** 17;
const LEAST_DEFAULT_ROUNDS = 10_000;
const DEFAULT_VISITS = 200_000_000;

/** More blocks take more rounds, which only threads with enough to do can repay. */
function defaultBlocks({ data, ranks }: FitContext): number {
  const worthwhile = 2 ** Math.floor(Math.log2(data.x.values.length / LEAST_VALUES_PER_BLOCK));
  return ranks ? 1 : Math.max(1, Math.min(MOST_DEFAULT_BLOCKS, worthwhile));
}

/** Every `blocks`-th example, which gives each block its share of each class. */
function dealt(examples: number, blocks: number, block: number): Int32Array {
  return sequence(Math.ceil((examples - block) / blocks)).map((at) => block + at * blocks);
}

export const bqo = defineLinearSolver({
  summary: "dual coordinate descent in blocks, on threads or MPI ranks, with one message a round",
  citation: 'Lee and Roth, "Distributed Box-Constrained Quadratic Optimization for Dual Linear SVM", 2015',
  options: {
    tolerance: gapTolerance(1e-3),
    maxIterations: maxIterations("the most rounds for one machine", "10,000, or 200,000,000 over the rows"),
    step: option(oneOf("exact", "armijo", "average"), {
      summary: "how far a round goes: to the best point of its line, by backtracking, or one over the blocks",
      default: "exact",
    }),
    blocks: option(wholeNumber(1, MOST_BLOCKS), {
      summary: "how many parts of a process's rows are swept at once, each by one thread",
      default: undefined,
      defaultText: "1, 2 or 4, by the size of the data; 1 under MPI",
    }),
  },
  refuses: (settings) =>
    unlessFullyRegularised(settings) ??
    (settings.loss === "hinge" || settings.loss === "squared-hinge"
      ? undefined
      : 'needs loss "hinge" or "squared-hinge"'),
  fit(context, settings) {
    const { blocks: count = defaultBlocks(context), tolerance, seed } = settings;
    const normsOf = oncePerMatrix(context, (x, scope) => x.squaredNorms(scope));
    return fitLinearProblems(context, settings, {
      limits: (examples) => ({
        tolerance,
        maxIterations: settings.maxIterations ?? Math.max(LEAST_DEFAULT_ROUNDS, Math.ceil(DEFAULT_VISITS / examples)),
      }),
      *solve(problem) {
        const { engine, scope, x, ranks } = problem;
        const norms = yield* normsOf(problem);
        const blocks = Array.from({ length: count }, (_, block) => {
          const random = new Random(engine, scope, seed, ranks.rank * count + block);
          return new Block(problem, dealt(x.examples, count, block), norms, random);
        });
        return yield* blockRounds(problem, blocks, STEP_RULES[settings.step], context.checkpoint);
      },
    });
  },
});
