import type { Engine } from "../../bindings/engine";
import type { Features, Groups } from "./features";
import type { Rows } from "./matrix";

/** A numeric column of the user's, as the machines see it: feature number `feature` is (value − centre)·factor. */
export interface NumericColumn {
  readonly feature: number;
  readonly centre: number;
  readonly factor: number;
}

/** What a pipeline keeps in a model file. */
export interface StoredPipeline {
  /** Plain JSON. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly arrays: Readonly<Record<string, Float64Array | Int32Array>>;
}

/** Turns what the user has into the matrix that the machines see. It is fitted to the training rows, and never changes. */
export interface Pipeline {
  readonly kind: string;
  /** @internal Leaves `x` as it is, and nothing allocated in the engine. */
  apply(engine: Engine, x: Features, groups: Groups | undefined): Rows;
  /** @internal */
  stored(): StoredPipeline;
  /** @internal By its name or, in a matrix, its place from 0. Undefined if no feature is that column's number. */
  numericColumn?(column: string | number): NumericColumn | undefined;
}
