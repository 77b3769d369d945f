import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Struct } from "../../../../bindings/struct";
import { pick } from "../../../data/take-rows";
import { DesignMatrix } from "../../../optimize/design-matrix";
import { LossTerms } from "../../../optimize/loss";
import type { Random } from "../../../optimize/random";
import { Vector } from "../../../optimize/vector";
import { dualSweeps, visitsPerCall } from "../dual-cd/sweeps";
import type { LinearProblem } from "../linear-problem";

/** The paper's τ, which makes the local problems of the hinge loss strictly convex. */
const HINGE_DAMPING = 1e-3;

/** A block's part of what a round needs to know. All but `reach` add up over the blocks. */
export interface Proposal {
  /** At the round's start: the loss terms of the primal, and their counterpart in the dual. */
  readonly loss: number;
  readonly reward: number;
  /** Along the direction: see `BlockDirection` in assembly/distributed/direction.ts. */
  readonly slope: number;
  readonly curvature: number;
  readonly reach: number;
}

/** Some of the examples, with their multipliers: one of the paper's machines. */
export class Block {
  readonly beta: Vector;
  /** After `propose`: the weights as they would be if this block alone moved. */
  readonly moved: Vector;
  private readonly engine: Engine;
  private readonly x: DesignMatrix;
  private readonly terms: LossTerms;
  private readonly trial: Vector;
  private readonly scores: Vector;
  private readonly sweeps: Struct<"DualAscent">;
  private readonly direction: Struct<"BlockDirection">;

  constructor(
    { engine, scope, x, terms, weights }: LinearProblem,
    /** Its examples, among the problem's. */
    readonly members: Int32Array,
    allNorms: Vector,
    random: Random,
  ) {
    const own = (values: Vector): ArrayLike<number> => pick(values.view, members);
    this.engine = engine;
    this.x = new DesignMatrix(engine, scope, x.storage, pick(x.rows, members) as Int32Array, x.hasBias);
    this.terms = new LossTerms(engine, scope, terms.loss, own(terms.targets), own(terms.costs), 1);
    const norms = Vector.of(engine, scope, own(allNorms));
    // In one pass from Δα = 0, the term ½τ‖Δα‖² does nothing but add to each coordinate's curvature.
    if (terms.loss.smoothing === 0) norms.affine(1, norms, HINGE_DAMPING);
    [this.beta, this.trial, this.scores] = [norms.zeros(scope), norms.zeros(scope), norms.zeros(scope)];
    this.moved = weights.zeros(scope);
    this.sweeps = dualSweeps(scope, {
      x: this.x,
      terms: this.terms,
      random,
      norms,
      beta: this.trial,
      weights: this.moved,
    });
    this.direction = scope.struct("BlockDirection", {
      terms: this.terms.struct,
      scores: this.scores.block,
      beta: this.beta.block,
      trial: this.trial.block,
    });
  }

  /** Takes its own entries of the problem's multipliers. */
  startFrom(beta: Float64Array): void {
    this.beta.view.set(pick(beta, this.members));
    this.trial.assign(this.beta);
  }

  /**
   * Problem (7), by one pass of coordinate descent in random order. The scores, which the primal objective needs
   * anyway, show which examples rest at a bound so firmly that the pass can leave them out.
   */
  *propose(weights: Vector): Steps<Proposal> {
    const { engine, x, terms, scores, sweeps, direction } = this;
    yield* x.times(weights, scores);
    const [loss, reward] = [yield* terms.total(scores), yield* terms.reward(this.beta)];
    yield* engine.run("reviveDual", sweeps, scores.block);
    this.moved.assign(weights);
    for (let left = sweeps.get("active"); left > 0;)
      left -= yield* engine.run("sweepDual", sweeps, Math.min(left, visitsPerCall(x)), Infinity);
    yield* engine.run("measureBlockDirection", direction);
    const [slope, curvature, reach] = [direction.get("slope"), direction.get("curvature"), direction.get("reach")];
    return { loss, reward, slope, curvature, reach };
  }

  advance(step: number): Steps<number> {
    return this.engine.run("stepBlock", this.direction, step);
  }
}
