import type { F64s, I32s } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import { sequence } from "../data/column-map";
import type { DesignMatrix } from "./design-matrix";
import type { LossTerms } from "./loss";
import { Vector } from "./vector";

const CALL_NANOSECONDS = 1_000_000;

export interface PegasosStart {
  /** ‖x‖² of each example. */
  readonly norms: F64s;
  /** Of each weight; read only if `hasSigns`. */
  readonly signs: Vector;
  readonly hasSigns: boolean;
  readonly batchSize: number;
  /** Of a ball that holds the optimum. */
  readonly squaredRadius: number;
  /** The iterate, and the sum to which each iterate is added. They are up to date only after `settle`. */
  readonly direction: Vector;
  readonly sum: Vector;
  /** The steps that led to `direction`. */
  readonly steps: number;
}

/** The steps of Pegasos for one machine, in a fit and in a learner alike. */
export class PegasosSteps {
  /** The order in which the examples come; at first their own. */
  readonly order: I32s;
  /** Per example, the sum of its pulls. */
  readonly pullSums: Vector;
  readonly batchSize: number;
  private readonly state: Struct<"PegasosState">;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    private readonly x: DesignMatrix,
    terms: LossTerms,
    private readonly start: PegasosStart,
  ) {
    const { signs, direction, sum, steps, squaredRadius } = start;
    this.order = scope.i32(sequence(x.examples));
    this.pullSums = Vector.of(engine, scope, x.examples);
    this.batchSize = Math.min(start.batchSize, x.examples);
    this.state = scope.struct("PegasosState", {
      x: x.struct,
      terms: terms.struct,
      signs: signs.block,
      order: this.order,
      batchSize: this.batchSize,
      pulls: scope.f64(this.batchSize),
      pullSums: this.pullSums.block,
      direction: direction.block,
      squaredLength: direction.squaredNorm(),
      scale: 1,
      sum: sum.block,
      steps,
      squaredRadius,
    });
  }

  get steps(): number {
    return this.state.get("steps");
  }

  /** Takes a step for each batch of the examples at places `first` up to `end` of the order. */
  *take(first: number, end: number): Steps {
    const { batchSize, start } = this;
    const perCall = batchSize * Math.ceil(CALL_NANOSECONDS / (4 * this.x.rowNanoseconds * batchSize));
    for (let at = first; at < end; at += perCall)
      yield* this.engine.run("stepPegasos", this.state, start.norms, start.hasSigns, at, Math.min(end, at + perCall));
  }

  settle(): void {
    this.engine.call.settlePegasos(this.state);
  }
}
