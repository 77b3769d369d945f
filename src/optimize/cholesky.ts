import type { Engine } from "../../bindings/engine";
import { WidemarginError } from "../../bindings/errors";
import { Blocking } from "../../bindings/generated/assembly";
import type { Steps } from "../../bindings/job";
import type { Vector } from "./vector";

/** The measured time of one multiplication and addition in a tile. */
export const TERM_NANOSECONDS = 0.13;
export const TILE_BYTES = 8 * Blocking.TileSums;
/** Besides a triangle, so many values for each of its rows are needed on the way. */
const WORKING_VALUES = 1024;
const SOLVED_ENTRIES_PER_CALL = 2 ** 21;

/** The entries of a lower triangle, which is stored row after row. */
export function triangleLength(size: number): number {
  return (size * (size + 1)) / 2;
}

/** The f64 values that forming and factorising a triangle takes. */
export function factorRoom(size: number): number {
  return triangleLength(size) + WORKING_VALUES * size;
}

export function factorNanoseconds(size: number): number {
  return (TERM_NANOSECONDS * size ** 3) / 6;
}

/** Refuses work whose f64 values cannot fit. `what` begins the message, and `cure` ends it. */
export function ensureRoomFor(engine: Engine, values: number, what: string, cure: string): void {
  if (8 * values < engine.available) return;
  const [needed, left] = [8 * values, engine.available].map((bytes) => (bytes / 2 ** 30).toFixed(2));
  const message = `${what} would take ${needed} GiB, and ${left} GiB are left of the limit of 4 GiB. ${cure}`;
  throw new WidemarginError("LIMIT_EXCEEDED", message);
}

/** Turns the triangle of a positive semidefinite A into L, where L·Lᵀ = A + I. */
export function* factorShifted(engine: Engine, triangle: Vector, size: number): Steps {
  for (let left = 0; left < size; left += Blocking.Columns) {
    const right = Math.min(size, left + Blocking.Columns);
    yield* engine.run("factorDiagonalBlock", triangle.block, left, right);
    if (right === size) return;
    const split = {
      count: size - right,
      nanosecondsEach: Blocking.Columns * (2 + TERM_NANOSECONDS * right),
      multiple: Blocking.Lines,
      scratchBytes: TILE_BYTES,
    };
    yield [engine.split("factorBelowBlock", split, triangle.block, left, right)];
  }
}

/** values = (L·Lᵀ)⁻¹·values. */
export function* solveFactored(engine: Engine, factor: Vector, values: Vector): Steps {
  const size = values.length;
  const rows = Math.ceil(SOLVED_ENTRIES_PER_CALL / size);
  for (let first = 0; first < size; first += rows)
    yield* engine.run("substituteForward", factor.block, values.block, first, Math.min(size, first + rows));
  for (let end = size; end > 0; end -= rows)
    yield* engine.run("substituteBackward", factor.block, values.block, Math.max(0, end - rows), end);
}
