import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import { factorShifted, solveFactored, triangleLength } from "../../../optimize/cholesky";
import { NormalEquations } from "../../../optimize/normal-equations";
import { WeightedItems } from "../../../optimize/scaled-design";
import { Vector } from "../../../optimize/vector";
import type { LinearProblem } from "../../linear/linear-problem";
import { denseDesign } from "../kernel-features";
import type { DualSpace } from "./newton";

/** K = XXᵀ, which is never formed if features are fewer than the active examples: equation (6.24). */
export function* featureSpace({ engine, scope, x, terms, weights, monitor }: LinearProblem): Steps<DualSpace> {
  const equations = new NormalEquations(engine, scope, x, { cure: 'Use solver "auto".', rule: monitor });
  const sum = weights.zeros(scope);
  return {
    trace: (yield* x.squaredNorms(scope)).sum(),
    *leastSquares(curvatures, machine, scores) {
      yield* equations.factorise(curvatures);
      yield* equations.leastSquares(terms.targets, machine);
      yield* x.times(machine, scores);
    },
    squaredNorm: (machine) => machine.squaredNorm(),
    *energy(multipliers) {
      yield* x.transposeTimes(multipliers, sum);
      return sum.squaredNorm();
    },
  };
}

/** K = the kernel's `values` + `constant`, which is 1 for a regularised bias. */
export function kernelSpace(engine: Engine, scope: Scope, values: Vector, constant: number, y: Vector): DualSpace {
  const size = y.length;
  const gram = denseDesign(engine, scope, values, size, false);
  const active = new WeightedItems(engine, scope, size);
  const [factor, spare] = [Vector.of(engine, scope, { room: triangleLength(size) }), y.zeros(scope)];
  function* times(multipliers: Vector, out: Vector): Steps {
    yield* gram.times(multipliers, out);
    out.affine(1, out, constant * multipliers.sum());
  }
  engine.call.copyStrided(values.block, size + 1, size, spare.block, 1);
  return {
    trace: spare.sum() + constant * size,
    *leastSquares(curvatures, machine, scores) {
      yield* active.select(curvatures);
      const split = { count: active.count, nanosecondsEach: active.count };
      yield [engine.split("selectTriangle", split, active.struct, values.block, size, constant, factor.block)];
      yield* factorShifted(engine, factor, active.count);
      const solution = active.gather(y, spare);
      yield* solveFactored(engine, factor, solution);
      yield* times(active.scatter(solution, machine), scores);
    },
    squaredNorm: (machine, scores) => machine.dot(scores),
    *energy(multipliers) {
      yield* times(multipliers, spare);
      return spare.dot(multipliers);
    },
  };
}
