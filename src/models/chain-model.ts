import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import { runStarts } from "../data/conll/runs";
import type { Groups } from "../data/features";
import type { Label } from "../data/labels";
import type { DenseMatrix, StoredMatrix } from "../data/matrix";
import type { ContentsReader } from "./file/contents-reader";
import { type ModelContents, matrixTensors } from "./file/encode";
import { linearScorer } from "./linear-scorer";
import { BaseModel, type ModelHeader, predictorOf } from "./model";
import type { Scorer } from "./scoring";
import { machineCount } from "./task";

export interface ChainParts {
  /** A row for each class and a column for each feature; sparse when at least half are zero. */
  readonly emissions: StoredMatrix;
  /** Row a, column b: what a path gains where class b follows class a. */
  readonly transitions: DenseMatrix<Float64Array>;
}

/** Labels each sequence with the path y that has the largest Σ emissions[yₜ]·xₜ + Σ transitions[yₜ₋₁][yₜ]. */
export class ChainModel extends BaseModel implements ChainParts {
  readonly kind = "chain";
  readonly emissions: StoredMatrix;
  readonly transitions: DenseMatrix<Float64Array>;
  /** All zero. */
  readonly bias: Float64Array;

  /** @internal */
  constructor(header: ModelHeader, parts: ChainParts) {
    super(header);
    this.emissions = parts.emissions;
    this.transitions = parts.transitions;
    this.bias = new Float64Array(parts.emissions.rows);
    this.seal();
  }

  /** @internal */
  static read(header: ModelHeader, file: ContentsReader): ChainModel {
    file.expect(header.task.kind === "sequence", "task");
    const rows = machineCount(header.task);
    return new ChainModel(header, {
      emissions: file.matrix("emissions", rows, header.input.columns),
      transitions: { rows, columns: rows, values: file.numbers("transitions", [rows, rows]) },
    });
  }

  /** @internal */
  override decide(scores: Float64Array, groups?: Groups): Label[] {
    const { classes, transitions } = this;
    const starts = runStarts(scores.length / classes.length, groups);
    return Array.from(predictorOf(this).decode(scores, starts, transitions), (place) => classes[place]);
  }

  /** @internal */
  scorer(engine: Engine): Steps<Scorer> {
    return linearScorer(engine, this.emissions);
  }

  /** @internal */
  contents(): ModelContents {
    const tensors = {
      ...matrixTensors("emissions", this.emissions),
      ...matrixTensors("transitions", this.transitions),
    };
    return { settings: {}, tensors };
  }
}
