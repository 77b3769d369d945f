import { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import { runStarts } from "../data/conll/runs";
import type { Groups } from "../data/features";
import type { Label } from "../data/labels";
import type { DenseMatrix, StoredMatrix } from "../data/matrix";
import type { ContentsReader } from "./file/contents-reader";
import { type ModelContents, matrixTensors } from "./file/encode";
import { linearScorer } from "./linear-scorer";
import { BaseModel, type ModelHeader } from "./model";
import type { Scorer } from "./scoring";
import { machineCount } from "./task";

export interface ChainParts {
  /** A row for each class and a column for each feature; sparse when at least half are zero. */
  readonly emissions: StoredMatrix;
  /** Row a, column b: what a path gains where class b follows class a. */
  readonly transitions: DenseMatrix<Float64Array>;
}

/** Kept while memory allows, so that a call for one sentence need not start an engine. */
let decoder: WeakRef<Engine> | undefined;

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
    const engine = decoder?.deref() ?? new Engine();
    decoder = new WeakRef(engine);
    const { classes } = this;
    const rows = scores.length / classes.length;
    const starts = runStarts(rows, groups);
    const scope = engine.scope();
    try {
      const paths = scope.i32(rows);
      const [table, transitions] = [scope.f64(scores), scope.f64(this.transitions.values)];
      engine.call.decodeChains(scope.i32(starts), starts.length - 1, table, transitions, classes.length, paths);
      return Array.from(paths.view, (place) => classes[place]);
    } finally {
      scope.release();
    }
  }

  /** @internal */
  scorer(engine: Engine): Steps<Scorer> {
    return linearScorer(engine, this.emissions);
  }

  /** @internal */
  protected contents(): ModelContents {
    const tensors = {
      ...matrixTensors("emissions", this.emissions),
      ...matrixTensors("transitions", this.transitions),
    };
    return { settings: {}, tensors };
  }
}
