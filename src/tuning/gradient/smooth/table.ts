import type { Engine } from "../../../../bindings/engine";
import type { Scope } from "../../../../bindings/scope";
import type { Problem } from "../../../methods/problems";
import { Vector } from "../../../optimize/vector";

/** A fold's held-out rows. The lists are of even length, padded by a row of weight 0. */
export class HeldOutTable {
  readonly weights: Vector;
  /** Per class: the weights of its own rows, and 0 for the others. */
  readonly weightsByClass: readonly Vector[];

  constructor(
    readonly engine: Engine,
    readonly scope: Scope,
    /** Each row's number, or its class's place; −1 for a class that the fold's model never saw. */
    readonly targets: Float64Array,
    weights: Float64Array,
    classes: number,
  ) {
    this.weights = Vector.of(engine, scope, weights);
    this.weightsByClass = Array.from({ length: classes }, () => this.zeros());
    if (classes) targets.forEach((own, row) => own >= 0 && (this.weightsByClass[own].view[row] = weights[row]));
  }

  zeros(): Vector {
    return this.weights.zeros(this.scope);
  }

  /** Sets the weights of the rows that a machine should score below 0, and of those that it should score above. */
  sides({ positive, negative }: Problem, below: Vector, above: Vector): void {
    above.assign(this.weightsByClass[positive]);
    if (negative === undefined) below.combine(1, this.weights, -1, above);
    else below.assign(this.weightsByClass[negative]);
  }

  /** out = 1/(1 + exp(−factor·x)). */
  logistic(out: Vector, factor: number, x: Vector): Vector {
    this.engine.call.vectorLogistic(out.block, factor, x.block, out.length);
    return out;
  }

  log(out: Vector, x: Vector): Vector {
    this.engine.call.vectorLog(out.block, x.block, out.length);
    return out;
  }
}

/** The places of the rows that have weight. */
export function rowsOf(weights: Vector): number[] {
  const rows: number[] = [];
  const { view } = weights;
  for (let row = 0; row < view.length; row++) if (view[row] > 0) rows.push(row);
  return rows;
}
