import type { F64s } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { ColumnMap } from "../data/column-map";
import { counted } from "../data/describe";
import type { Features, Groups } from "../data/features";
import { type Rows, type Shape, invalidData, isRowList, isSparse, shapeOf } from "../data/matrix";
import type { Pipeline } from "../data/pipeline";
import { ResidentMatrix } from "../data/resident-matrix";
import type { Calibration } from "./calibration";
import { classScores } from "./class-scores";
import { type Task, machineCount, scoreCount } from "./task";

/** Rows go through the engine in batches of about this many values, so its memory does not grow with them. */
const VALUES_PER_BATCH = 2 ** 20;

/** A model's numbers, loaded into an engine. */
export interface Scorer {
  /** The columns that the model has a use for. */
  readonly columnMap: ColumnMap;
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

/** Checks that the rows suit the model. Sparse rows may have columns that it has never seen. */
function shapeForModel({ input }: Scorable, x: Rows): Shape {
  const shape = shapeOf(x);
  if (shape.sparse || shape.rows === 0 || shape.columns === input.columns) return shape;
  if (input.mayBeWider && shape.columns > input.columns) return shape;
  throw invalidData(
    `The rows have ${counted(shape.columns, "column")}, but the model was trained on ${input.columns}. ` +
      "Give the same features in the same order.",
  );
}

function batchEnd(x: Rows, shape: Shape, first: number, machines: number): number {
  if (isRowList(x) || !isSparse(x))
    return Math.min(shape.rows, first + Math.ceil(VALUES_PER_BATCH / (shape.columns + machines)));
  const widest = Math.min(shape.columns, 256);
  let end = first + 1;
  while (
    end < shape.rows &&
    x.rowStarts[end] - x.rowStarts[first] + (end - first) * (machines + widest) < 2 * VALUES_PER_BATCH
  )
    end++;
  return end;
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
  const shape = shapeForModel(model, x);
  const machines = machineCount(model.task);
  const shift = shape.indexBase === null || input.indexBase === null ? 0 : shape.indexBase - input.indexBase;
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
  if (fault < 0) return;
  throw invalidData(
    `x, row ${firstRow + Math.floor(fault / machines)}: its values are so large that its score overflows. ` +
      "Scale the rows as the training rows were scaled.",
  );
}
