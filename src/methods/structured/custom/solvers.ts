import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Certificate } from "../../definition";
import type { Resolved } from "../../options/option";
import type { StreamSettings } from "../../stream/options";
import { StreamSolver, WORST_OFFENDERS } from "../../stream/solver";
import type { Supervisor } from "../../supervisor";
import { defaultPasses, type sdmSpec, sequentialDual } from "../sdm";
import { WorkingSets } from "../working-sets";
import type { Oracle } from "./oracle";

export interface StructuredContext<X, Y> {
  readonly engine: Engine;
  readonly supervisor: Supervisor;
  readonly oracle: Oracle<X, Y>;
}

export interface StructuredSolution extends Certificate {
  readonly weights: Float64Array;
}

export function* solveBySdm<X, Y>(
  { engine, supervisor, oracle }: StructuredContext<X, Y>,
  options: Resolved<typeof sdmSpec.options> & { readonly seed: number },
): Steps<StructuredSolution> {
  const { tolerance, seed, maxIterations = defaultPasses(oracle.examples.length) } = options;
  const scope = engine.scope();
  const sets = new WorkingSets(engine, scope, oracle);
  const monitor = supervisor.monitor({ tolerance, maxIterations });
  const { point, objective, lowerBound } = yield* sequentialDual(engine, scope, sets, oracle, seed, monitor);
  const weights = point.toArray();
  scope.release();
  return { weights, objective, lowerBound };
}

export function* solveByStream<X, Y>(
  context: StructuredContext<X, Y>,
  options: StreamSettings,
): Steps<StructuredSolution> {
  const { oracle } = context;
  const solver = new StreamSolver(context, WORST_OFFENDERS, options);
  solver.weights.grow(1, oracle.dimension);
  do {
    for (const example of oracle.examples) {
      if (solver.isOutOfTime()) break;
      yield* solver.offer(
        example.cap,
        oracle.worstOffender(solver.weights.all.view.subarray(0, oracle.dimension), example),
      );
    }
  } while (yield* solver.endPass());
  const solution = solver.finish();
  return { ...solution, weights: solution.weights.slice(0, oracle.dimension) };
}
