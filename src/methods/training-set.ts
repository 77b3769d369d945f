import type { Engine } from "../../bindings/engine";
import { ColumnMap, sequence } from "../data/column-map";
import { type Dataset, placeOf } from "../data/dataset";
import { counted } from "../data/describe";
import {
  type ClassWeights,
  type Examples,
  classExamples,
  regressionExamples,
  unlabelledExamples,
} from "../data/examples";
import { numberGroups } from "../data/groups";
import { type Shape, type SparseMatrix, invalidData } from "../data/matrix";
import { ResidentMatrix } from "../data/resident-matrix";
import type { Input } from "../models/scoring";
import { type Task, readsGroups } from "../models/task";
import type { Method, TrainingSet } from "./definition";
import type { Values } from "./options/resolve";

function examplesFor(task: Task["kind"], data: Dataset, rows: number, options: Values): Examples {
  if (task === "classification" || task === "sequence")
    return classExamples(data, rows, options.classWeights as ClassWeights | undefined);
  return task === "novelty" ? unlabelledExamples(data, rows) : regressionExamples(data, rows);
}

/** In a file, LIBSVM's convention holds: index 0 has the row's serial number, and index j its value against serial j. */
function serialColumns(data: Dataset, { rows, columns }: Shape): Int32Array {
  const { rowStarts, indices, values } = data.x as SparseMatrix;
  return Int32Array.from({ length: rows }, (_, row) => {
    const serial = rowStarts[row] < rowStarts[row + 1] && indices[rowStarts[row]] === 0 ? values[rowStarts[row]] : 0;
    if (Number.isInteger(serial) && serial >= 1 && serial < columns) return serial - 1;
    throw invalidData(
      `${placeOf(data, "x", row)}: with a precomputed kernel, a row starts with 0:N, where N is its number from 1 to ${columns - 1}.`,
    );
  });
}

/** Checks the data and copies all of it, so that the caller is free to change it from here on. */
export function loadTrainingSet(
  engine: Engine,
  data: Dataset,
  shape: Shape,
  method: Pick<Method, "task" | "examples">,
  options: Values,
): [TrainingSet, Input] {
  const name = data.source?.name ?? "x";
  const chosen = method.examples?.(data, shape.rows, options) ?? examplesFor(method.task, data, shape.rows, options);
  const examples = { ...chosen, groups: readsGroups(method.task) ? numberGroups(data, chosen.rows) : undefined };
  if (shape.columns === 0) throw invalidData(`${name} has no features. Give each row at least one.`);
  if (options.kernel !== "precomputed") {
    const x = new ResidentMatrix(engine, engine.memory, data.x, shape);
    return [
      { ...examples, x, name, kernelColumns: undefined },
      { columns: shape.columns, indexBase: shape.indexBase },
    ];
  }

  const hasSerials = shape.indexBase === 0;
  const columns = shape.columns - Number(hasSerials);
  if (!hasSerials && columns !== shape.rows) {
    throw invalidData(
      `A precomputed kernel needs a column for each row, but ${name} has ${counted(shape.rows, "row")} and ${counted(columns, "column")}.`,
    );
  }
  // Refuses a matrix that cannot fit, before its columns are listed.
  engine.ensureRoom(4 * shape.rows * columns);
  const kernelColumns = hasSerials ? serialColumns(data, shape) : sequence(columns);
  const columnMap = ColumnMap.all(engine, engine.memory, columns);
  const x = new ResidentMatrix(engine, engine.memory, data.x, shape, { columnMap, shift: -Number(hasSerials) });

  return [
    { ...examples, x, name, kernelColumns },
    { columns, indexBase: 1 },
  ];
}
