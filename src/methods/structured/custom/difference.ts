import type { F64s, I32s } from "../../../../bindings/block";
import type { Engine } from "../../../../bindings/engine";
import { describe } from "../../../data/describe";
import { invalidData, isList } from "../../../data/matrix";
import type { JointFeatures } from "./problem";

/** Δf = f(truth) − f(y) of one output at a time, checked and without the entries that cancel. */
export class FeatureDifference {
  readonly indices: I32s;
  readonly values: F64s;
  length = 0;
  private readonly sums: Float64Array;
  private readonly touched: number[] = [];

  constructor(
    engine: Engine,
    private readonly dimension: number,
  ) {
    this.indices = engine.memory.i32({ room: dimension });
    this.values = engine.memory.f64({ room: dimension });
    this.sums = new Float64Array(dimension);
  }

  /** `example` is for messages. */
  add(features: JointFeatures, sign: 1 | -1, example: number): void {
    const { sums, touched, dimension } = this;
    const { indices, values } = this.partsOf(features, example);
    for (let at = 0; at < values.length; at++) {
      const [index, value] = [indices ? indices[at] : at, values[at]];
      if (!Number.isInteger(index) || index < 0 || index >= dimension)
        throw badFeatures(example, `the index ${describe(index)}`, `Indices go from 0 to ${dimension - 1}.`);
      if (!Number.isFinite(value))
        throw badFeatures(example, `${describe(value)} at index ${index}`, "Give finite numbers.");
      if (value !== 0 && sums[index] === 0) touched.push(index);
      sums[index] += sign * value;
    }
  }

  /** Moves what was added into `indices` and `values`, and starts anew. */
  collect(): void {
    const { sums, touched } = this;
    const [indices, values] = [this.indices.view, this.values.view];
    this.length = 0;
    for (const index of touched) {
      if (sums[index] === 0) continue;
      indices[this.length] = index;
      values[this.length++] = sums[index];
      sums[index] = 0;
    }
    touched.length = 0;
  }

  private partsOf(features: unknown, example: number): { indices?: ArrayLike<number>; values: ArrayLike<number> } {
    if (isList(features) && features.length === this.dimension) return { values: features as ArrayLike<number> };
    const { indices, values } = Object(features) as { indices: unknown; values: unknown };
    if (isList(indices) && isList(values) && indices.length === values.length)
      return { indices: indices as ArrayLike<number>, values: values as ArrayLike<number> };
    const found = isList(features) ? `an array of length ${features.length}` : describe(features);
    throw badFeatures(example, found, `Return ${this.dimension} numbers, or { indices, values } of equal lengths.`);
  }
}

function badFeatures(example: number, found: string, cure: string): Error {
  return invalidData(`Example ${example}: features returned ${found}. ${cure}`);
}
