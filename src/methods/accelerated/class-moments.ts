import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { DesignMatrix } from "../../optimize/design-matrix";
import { Vector } from "../../optimize/vector";

interface Side {
  /** 1 for the class's examples and 0 for the others. */
  readonly members: Vector;
  /** Each example's share of the class's weight. */
  readonly shares: Vector;
}

/**
 * The means and covariances of two classes. The covariances are never formed: row i of B is √share·(x − its class's
 * mean), so that BᵀB over a class's rows is its covariance. B stands in for the paper's Σ^½, and keeps X sparse.
 */
export class ClassMoments {
  /** The negative class, then the positive. */
  readonly sides: readonly Side[];
  private readonly roots: Vector;
  private readonly factors: Vector;

  constructor(
    engine: Engine,
    scope: Scope,
    readonly design: DesignMatrix,
    y: Float64Array,
    weights: Float64Array,
  ) {
    this.sides = [-1, 1].map((label) => {
      const members = Vector.of(engine, scope, y);
      members.affine(label / 2, members, 1 / 2);
      const shares = Vector.of(engine, scope, weights);
      shares.product(shares, members);
      return { members, shares: shares.scale(1 / shares.sum()) };
    });
    this.factors = Vector.of(engine, scope, y.length).combine(1, this.sides[0].shares, 1, this.sides[1].shares);
    this.roots = Vector.of(engine, scope, this.factors.view.map(Math.sqrt));
  }

  /** out = μ₊ − μ₋. */
  meanDifference(out: Vector): Steps {
    const [negative, positive] = this.sides;
    return this.design.transposeTimes(this.factors.combine(1, positive.shares, -1, negative.shares), out);
  }

  /** out = B·w. */
  *times(w: Vector, out: Vector): Steps {
    yield* this.design.times(w, out);
    for (const { members, shares } of this.sides) out.addScaled(-shares.dot(out), members);
    out.product(out, this.roots);
  }

  /** out = Bᵀ·u. */
  transposeTimes(u: Vector, out: Vector): Steps {
    const factors = this.factors.product(u, this.roots);
    for (const { members, shares } of this.sides) factors.addScaled(-members.dot(factors), shares);
    return this.design.transposeTimes(factors, out);
  }
}
