import type { Steps } from "../../../../bindings/job";
import type { Vector } from "../../../optimize/vector";
import type { Features } from "../../algebra/kernel-features";
import type { FitContext } from "../../definition";
import type { Problem } from "../../problems";
import { Monitor } from "../../supervisor";
import { type ProgramSettings, cureFor, hingeProblemOf } from "../frame";
import type { HingeProblem } from "../hinge-problem";
import { MOST_PIVOTS, solveOnce } from "../simplex";

/** Knowledge may cost this share of the rows, and these few, without remark. */
const HARMLESS_SHARE = 0.03;
const HARMLESS_ROWS = 2;
const ROUGHLY = { tolerance: 0.01, maxIterations: MOST_PIVOTS };

/** The rows that a machine gets wrong with the knowledge, and without it. */
export interface Harm {
  readonly informed: number;
  readonly plain: number;
}

function* mistakesOf(hinges: HingeProblem, weights: Vector): Steps<number> {
  yield* hinges.objective(weights);
  return hinges.losses.view.reduce((count, loss) => count + Number(loss >= 1), 0);
}

/** Undefined unless these weights get clearly more rows wrong than a machine that is fitted to the rows alone. */
export function* harmOf(
  context: FitContext,
  settings: ProgramSettings,
  features: Features,
  problem: Problem,
  weights: Vector,
): Steps<Harm | undefined> {
  const { engine, supervisor } = context;
  const scope = engine.scope();
  const hinges = hingeProblemOf(context, features, problem, scope, settings.C);
  const harmless = Math.max(HARMLESS_ROWS, HARMLESS_SHARE * hinges.x.examples);
  const informed = yield* mistakesOf(hinges, weights);
  let plain = informed;
  if (informed > harmless && !supervisor.isOutOfTime) {
    const solution = yield* solveOnce(hinges, [], cureFor(settings), new Monitor(supervisor, ROUGHLY));
    plain = yield* mistakesOf(hinges, solution.weights);
  }
  scope.release();
  return informed > plain + harmless ? { informed, plain } : undefined;
}
