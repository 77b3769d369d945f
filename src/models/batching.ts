import { counted } from "../data/describe";
import { type Rows, type Shape, invalidData, isRowList, isSparse, shapeOf } from "../data/matrix";
import type { Input } from "./scoring";

/** Rows go through the engine in batches of about this many values, so its memory does not grow with them. */
const VALUES_PER_BATCH = 2 ** 20;

/** Checks that the rows suit the model. Sparse rows may have columns that it has never seen. */
export function shapeForModel(input: Input, x: Rows): Shape {
  const shape = shapeOf(x);
  if (shape.sparse || shape.rows === 0 || shape.columns === input.columns) return shape;
  if (input.mayBeWider && shape.columns > input.columns) return shape;
  throw invalidData(
    `The rows have ${counted(shape.columns, "column")}, but the model was trained on ${input.columns}. ` +
      "Give the same features in the same order.",
  );
}

export function batchEnd(x: Rows, shape: Shape, first: number, machines: number): number {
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

/** What to add to the rows' columns, so that a file's indices mean what they meant in training. */
export function columnShift({ indexBase }: Pick<Input, "indexBase">, shape: Shape): number {
  return shape.indexBase === null || indexBase === null ? 0 : shape.indexBase - indexBase;
}

export function overflow(row: number): Error {
  return invalidData(
    `x, row ${row}: its values are so large that its score overflows. Scale the rows as the training rows were scaled.`,
  );
}
