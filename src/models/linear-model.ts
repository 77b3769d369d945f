import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import { distinct } from "../data/column-map";
import { type StoredMatrix, isSparse } from "../data/matrix";
import type { ContentsReader } from "./file/contents-reader";
import { type ModelContents, matrixTensors } from "./file/encode";
import { linearScorer } from "./linear-scorer";
import { BaseModel, type ModelHeader } from "./model";
import type { Scorer } from "./scoring";
import { machineCount } from "./task";

export interface LinearParts {
  /** A row for each machine and a column for each feature; sparse when at least half are zero. */
  readonly weights: StoredMatrix;
  readonly bias: Float64Array;
}

/** Machine m scores a row x as weights[m]·x + bias[m]. */
export class LinearModel extends BaseModel implements LinearParts {
  readonly kind = "linear";
  readonly weights: StoredMatrix;
  readonly bias: Float64Array;

  /** @internal */
  constructor(header: ModelHeader, parts: LinearParts) {
    super(header);
    this.weights = parts.weights;
    this.bias = parts.bias;
    this.seal();
  }

  /** The columns that have a non-zero weight in some machine, ascending and counted from 0. Scores need no others. */
  get features(): Int32Array {
    const { weights } = this;
    if (isSparse(weights)) return weights.rows === 1 ? weights.indices.slice() : distinct(weights.indices);
    const { columns, values } = weights;
    const used = new Int32Array(columns);
    let count = 0;
    for (let column = 0; column < columns; column++) {
      let at = column;
      while (at < values.length && values[at] === 0) at += columns;
      if (at < values.length) used[count++] = column;
    }
    return used.slice(0, count);
  }

  /** @internal */
  static read(header: ModelHeader, file: ContentsReader): LinearModel {
    const machines = machineCount(header.task);
    return new LinearModel(header, {
      weights: file.matrix("weights", machines, header.input.columns),
      bias: file.numbers("bias", [machines]),
    });
  }

  /** @internal */
  scorer(engine: Engine): Steps<Scorer> {
    return linearScorer(engine, this.weights);
  }

  /** @internal */
  contents(): ModelContents {
    return { settings: {}, tensors: { ...matrixTensors("weights", this.weights), bias: { values: this.bias } } };
  }
}
