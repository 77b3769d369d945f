import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { DesignMatrix } from "../../../optimize/design-matrix";
import { Vector } from "../../../optimize/vector";
import { type Constraint, entriesFrom } from "../highs";

/** A knowledge set {p: faces·p ≤ limits}, in coordinates in which the score is p·(axes·w) + bias. */
export interface Polyhedron {
  readonly faces: readonly Float64Array[];
  readonly limits: readonly number[];
  /** A row for each coordinate, over the features and with no bias. */
  readonly axes: DesignMatrix;
}

/**
 * The cost of a set that should have y·f ≥ 1 throughout. By Farkas's lemma it has if some u ≥ 0 gives
 * facesᵀu + y·axes·w = 0 and limits·u + 1 ≤ y·bias, and the cost is `weight` times the least violation of those.
 *
 * In the dual the set is one more example, which the program is free to place anywhere inside it. Its variables
 * are its multiplier τ ≤ weight and, before that, τ·y times its coordinates.
 */
export class KnowledgeTerm {
  readonly variables: number;
  private readonly coordinates: Vector;
  private readonly pull: Vector;

  constructor(
    engine: Engine,
    scope: Scope,
    readonly set: Polyhedron,
    readonly y: number,
    readonly weight: number,
  ) {
    this.variables = set.axes.examples + 1;
    this.coordinates = Vector.of(engine, scope, set.axes.examples);
    this.pull = Vector.of(engine, scope, set.axes.features);
  }

  /** That the example lies in the set, if its variables start at `first`. */
  constraints(first: number): Constraint[] {
    return this.set.faces.map((face, at) => {
      const row = new Float64Array(this.variables).fill(-this.set.limits[at]);
      row.set(face.map((value) => this.y * value));
      return { lower: -Infinity, upper: 0, ...entriesFrom(first, row) };
    });
  }

  /** Adds its share of Xᵀβ, at `factor` times the values of its variables. */
  *addPull(values: Float64Array, factor: number, pulls: Vector): Steps {
    this.coordinates.view.set(values.subarray(0, -1));
    yield* this.set.axes.transposeTimes(this.coordinates, this.pull);
    pulls.subarray(0, this.pull.length).addScaled(factor, this.pull);
  }

  /** Its cost at these weights, with u taken from the duals of its constraints. */
  *cost(weights: Vector, duals: Float64Array): Steps<number> {
    const { faces, limits, axes } = this.set;
    yield* axes.times(weights, this.coordinates);
    const residuals = this.coordinates.scale(this.y).view;
    let shortfall = 1 - this.y * weights.view[axes.features];
    faces.forEach((face, at) => {
      const u = Math.max(0, -duals[at]);
      for (let i = 0; i < face.length; i++) residuals[i] += u * face[i];
      shortfall += u * limits[at];
    });
    return this.weight * (this.coordinates.l1Norm() + Math.max(0, shortfall));
  }
}
