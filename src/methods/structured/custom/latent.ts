import type { Steps } from "../../../../bindings/job";
import { counted } from "../../../data/describe";
import { Vector } from "../../../optimize/vector";
import type { StructuredContext, StructuredSolution } from "./solvers";

/**
 * Minimises ½‖w‖² + Σ cap·(max over y of (loss + w·f(y)) − max over z of w·f(truth, z)), which is not convex, to a local
 * optimum. It takes turns to solve the convex problem that fixed latent values z leave, and to choose them anew.
 * Ramanan, "Dual Coordinate Solvers for Large-Scale Structural SVMs", 2013, appendix A.5.
 */
export function* alternate<X, Y>(
  { engine, supervisor, oracle }: StructuredContext<X, Y>,
  solve: () => Steps<StructuredSolution>,
  { tolerance, maxRounds }: { readonly tolerance: number; readonly maxRounds: number },
): Steps<StructuredSolution> {
  const point = Vector.of(engine, engine.memory, oracle.dimension);
  let best: { readonly weights: Float64Array; readonly objective: number } | undefined;
  supervisor.expect(maxRounds);
  for (let round = 1; ; round++) {
    const { weights } = yield* solve();
    point.view.set(weights);
    yield* oracle.complete(point);
    const objective = point.squaredNorm() / 2 + (yield* oracle.risk(point));
    const hasSettled = best !== undefined && best.objective - objective <= tolerance * objective;
    if (!best || objective < best.objective) best = { weights, objective };
    if (!hasSettled && supervisor.isOutOfTime)
      supervisor.doubt("The fit ran out of time before its latent values had settled. Raise maxSeconds.");
    else if (!hasSettled && round === maxRounds)
      supervisor.doubt(`The latent values had not settled after ${counted(round, "round")}. Raise maxRounds.`);
    else if (!hasSettled) continue;
    return { ...best, lowerBound: null };
  }
}
