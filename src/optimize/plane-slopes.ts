import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import { sequence } from "../data/column-map";
import { DesignMatrix, type Storage } from "./design-matrix";
import { Vector } from "./vector";

export const MOST_PLANES = 512;
const LEAST_PLANES = 16;
/** The most numbers that dense slopes take up, if that leaves room for the least number of planes. */
const MOST_ENTRIES = 2 ** 24;

/** Where a model of cutting planes keeps their slopes, each in a numbered place. Place 0 starts as the slope 0. */
export interface PlaneSlopes {
  readonly capacity: number;
  /** The slope is that of the risk's latest cut. */
  keep(place: number, slope: Vector): void;
  /** Moves one slope by this share of the way to another. The result, in full, lasts until the next call. */
  blend(place: number, other: number, share: number): Steps<Vector>;
  /** The products of the first `count` slopes with a vector. */
  times(count: number, vector: Vector, products: Vector): Steps;
  /** The sum of the first `count` slopes, each times its factor. */
  transposeTimes(count: number, factors: Vector, sum: Vector): Steps;
}

/** How many planes to keep, if there is room for about so many. */
export function planesToKeep(room: number): number {
  return Math.max(LEAST_PLANES, Math.min(MOST_PLANES, Math.floor(room)));
}

export function denseCapacity(dimension: number): number {
  return planesToKeep(MOST_ENTRIES / dimension);
}

/** Slopes as the rows of a matrix. */
export class DenseSlopes implements PlaneSlopes {
  readonly capacity: number;
  private readonly values: Vector;
  private readonly storage: Storage;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    private readonly dimension: number,
  ) {
    this.capacity = denseCapacity(dimension);
    this.values = Vector.of(engine, scope, { room: this.capacity * dimension });
    const matrix = scope.struct("Matrix", { rows: this.capacity, width: dimension, values: this.values.block });
    this.storage = { matrix, features: dimension, isSparse: false, rowLength: dimension };
    this.slopeOf(0).fill(0);
  }

  keep(place: number, slope: Vector): void {
    this.slopeOf(place).assign(slope);
  }

  *blend(place: number, other: number, share: number): Steps<Vector> {
    yield [];
    return this.slopeOf(place).moveToward(this.slopeOf(other), share);
  }

  times(count: number, vector: Vector, products: Vector): Steps {
    return this.withRows(count, (rows) => rows.times(vector, products));
  }

  transposeTimes(count: number, factors: Vector, sum: Vector): Steps {
    return this.withRows(count, (rows) => rows.transposeTimes(factors, sum));
  }

  private slopeOf(place: number): Vector {
    return this.values.subarray(place * this.dimension, (place + 1) * this.dimension);
  }

  private *withRows(count: number, use: (rows: DesignMatrix) => Steps): Steps {
    const scope = this.engine.scope();
    yield* use(new DesignMatrix(this.engine, scope, this.storage, sequence(count), false));
    scope.release();
  }
}
