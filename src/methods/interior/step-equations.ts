import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { factorShifted, solveFactored, triangleLength } from "../../optimize/cholesky";
import type { DesignMatrix } from "../../optimize/design-matrix";
import { ScaledDesign } from "../../optimize/scaled-design";
import { Vector } from "../../optimize/vector";

/** The bias keeps this much curvature of its own, should rounding cancel the rest. */
const LEAST_BIAS_CURVATURE = 1e-15;

/** The system (J + XᵀDX)·step = force, where J is the identity but for a zero at a free bias, which comes last. */
export class StepEquations {
  /** D, for the caller to fill. */
  readonly curvatures: Vector;
  private readonly factor: Vector;
  private readonly z: ScaledDesign;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    x: DesignMatrix,
    private readonly hasFreeBias: boolean,
  ) {
    this.curvatures = Vector.of(engine, scope, x.examples);
    this.factor = Vector.of(engine, scope, { room: triangleLength(x.dimension) });
    this.z = new ScaledDesign(engine, scope, x);
  }

  *factorise(): Steps {
    const { engine, z, factor } = this;
    yield* z.examples.select(this.curvatures);
    yield* z.featureGram(factor);
    yield* factorShifted(engine, factor, z.x.dimension);
    if (!this.hasFreeBias) return;
    // That added 1 to the whole diagonal. The bias's shows in the last pivot alone.
    const last = factor.length - 1;
    factor.view[last] = Math.sqrt(Math.max(factor.view[last] ** 2 - 1, LEAST_BIAS_CURVATURE));
  }

  /** Turns a force into its step. */
  solve(force: Vector): Steps {
    return solveFactored(this.engine, this.factor, force);
  }
}
