import type { F64s } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { ColumnMap } from "../data/column-map";
import type { Features, Groups } from "../data/features";
import type { Rows, Shape } from "../data/matrix";
import type { Pipeline } from "../data/pipeline";
import { ResidentMatrix } from "../data/resident-matrix";
import { batchEnd, columnShift, overflow, shapeForModel } from "./batching";
import type { Calibration } from "./calibration";
import { classScores } from "./class-scores";
import { type Task, machineCount, scoreCount } from "./task";

/** A model's numbers, loaded into an engine. */
export interface Scorer {
  /** The columns that the model has a use for. */
  readonly columnMap: ColumnMap;
  /** Throws if rows of this shape, which suits the model's input, are still of no use to it. */
  checkShape?(shape: Shape): void;
  /** Adds each machine's score, less its bias, to out[row][machine]. */
  addScores(scope: Scope, x: ResidentMatrix, out: F64s): Steps;
}

/** What a model's machines expect of rows. */
export interface Input {
  readonly columns: number;
  /** The index that the training file gave to column 0; null if the data was not from a file. */
  readonly indexBase: 0 | 1 | null;
  /** Set where `columns` is only as far as the support vectors reach: a LIBSVM model does not record its width. */
  readonly mayBeWider?: true;
}

export interface Scorable {
  readonly task: Task;
  readonly input: Input;
  readonly bias: Float64Array;
  readonly pipeline?: Pipeline | undefined;
  readonly calibration?: Calibration | undefined;
}

/** `width` numbers for each row, which `finish` makes from its machines' scores. */
function* scoreBatches(
  engine: Engine,
  model: Scorable,
  scorer: Scorer,
  x: Rows,
  width: number,
  finish?: (scope: Scope, machineScores: F64s) => Steps<Float64Array>,
): Steps<Float64Array> {
  const { input } = model;
  const shape = shapeForModel(input, x);
  scorer.checkShape?.(shape);
  const machines = machineCount(model.task);
  const shift = columnShift(input, shape);
  const scores = new Float64Array(shape.rows * width);
  const scope = engine.scope();
  for (let first = 0, end; first < shape.rows; first = end) {
    end = batchEnd(x, shape, first, machines);
    try {
      const batch = new ResidentMatrix(engine, scope, x, shape, {
        range: { first, end },
        columnMap: scorer.columnMap,
        shift,
      });
      const machineScores = scope.f64({ room: batch.rows * machines });
      for (let row = 0, { view } = machineScores; row < batch.rows; row++) view.set(model.bias, row * machines);
      yield* scorer.addScores(scope, batch, machineScores);
      checkFinite(engine, machineScores, first, machines);
      scores.set(finish ? yield* finish(scope, machineScores) : machineScores.view, first * width);
    } finally {
      scope.release();
    }
  }
  return scores;
}

/** For each row, which has been through the pipeline, the score of each machine. */
export function scoreMachines(engine: Engine, model: Scorable, scorer: Scorer, x: Rows): Steps<Float64Array> {
  return scoreBatches(engine, model, scorer, x, machineCount(model.task));
}

/** `scoreCount` scores for each row, as the user has it. */
export function scoreRows(
  engine: Engine,
  model: Scorable,
  scorer: Scorer,
  x: Features,
  groups?: Groups,
): Steps<Float64Array> {
  const rows = model.pipeline?.apply(engine, x, groups) ?? (x as Rows);
  return scoreBatches(engine, model, scorer, rows, scoreCount(model.task), (scope, machineScores) =>
    classScores(engine, scope, model, machineScores),
  );
}

function checkFinite(engine: Engine, scores: F64s, firstRow: number, machines: number): void {
  const fault = engine.call.findNonFinite(scores, scores.length);
  if (fault >= 0) throw overflow(firstRow + Math.floor(fault / machines));
}
