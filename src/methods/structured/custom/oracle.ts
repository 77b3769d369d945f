import type { I32s } from "../../../../bindings/block";
import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import { describe } from "../../../data/describe";
import { invalidData } from "../../../data/matrix";
import { Vector } from "../../../optimize/vector";
import type { Constraint } from "../../stream/solver";
import type { OutputSearch } from "../sdm";
import type { WorkingSets } from "../working-sets";
import { FeatureDifference } from "./difference";
import type { StructuredProblem } from "./problem";

export interface StructuredExample<X, Y> {
  /** Its place in the data. */
  readonly row: number;
  readonly x: X;
  truth: Y;
  /** C times its weight. */
  readonly cap: number;
}

/** The user's functions, as the solvers need them. The event loop can have a turn after each call of an inference. */
export class Oracle<X, Y> implements OutputSearch {
  readonly caps: Vector;
  readonly dimension: number;
  private readonly difference: FeatureDifference;

  constructor(
    private readonly engine: Engine,
    private readonly problem: StructuredProblem<X, Y>,
    readonly examples: readonly StructuredExample<X, Y>[],
  ) {
    const caps = examples.map(({ cap }) => cap);
    this.caps = Vector.of(engine, engine.memory, caps);
    this.dimension = problem.dimension;
    this.difference = new FeatureDifference(engine, this.dimension);
  }

  /** The constraint of the example's most violating output. It is valid until the next call. */
  worstOffender(weights: Float64Array, { row, x, truth }: StructuredExample<X, Y>): Constraint {
    const { problem, difference } = this;
    const rival = checkedOutput(problem.mostViolating(weights, x, truth), "mostViolating", row);
    const margin = problem.loss(truth, rival);
    if (!Number.isFinite(margin) || margin < 0)
      throw invalidData(`Example ${row}: loss returned ${describe(margin)}. Return a finite number from 0 up.`);
    difference.add(problem.features(x, truth), 1, row);
    difference.add(problem.features(x, rival), -1, row);
    difference.collect();
    return { margin, indices: difference.indices, values: difference.values, length: difference.length };
  }

  *offer(sets: WorkingSets, order: I32s): Steps<number> {
    const example = order.view[0];
    const { margin, indices, values, length } = this.worstOffender(sets.weights.view, this.examples[example]);
    while (!this.engine.call.offerOutput(sets.struct, example, margin, indices, values, length)) sets.enlarge();
    yield [];
    return 1;
  }

  *risk(weights: Vector): Steps<number> {
    let risk = 0;
    for (const example of this.examples) {
      const { margin, indices, values, length } = this.worstOffender(weights.view, example);
      risk += example.cap * Math.max(0, margin - this.engine.call.sparseLead(weights.block, indices, values, length));
      yield [];
    }
    return risk;
  }

  /** Gives each truth the latent values that suit the weights. */
  *complete(weights: Vector): Steps {
    for (const example of this.examples) {
      const { row, x, truth } = example;
      example.truth = checkedOutput(this.problem.complete?.(weights.view, x, truth), "complete", row);
      yield [];
    }
  }
}

function checkedOutput<Y>(output: Y | undefined, name: string, row: number): Y {
  if (output !== undefined && !(output instanceof Promise)) return output;
  const found = output === undefined ? "nothing" : "a promise";
  throw invalidData(`Example ${row}: ${name} returned ${found}. Return an output, and do so at once.`);
}
