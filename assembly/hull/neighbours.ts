import { F64s, I32s } from "../span";

/** For each listed point, half of what its kernel value with itself exceeds that of the point `anchor` by. */
export function halfDiagonalExcess(diagonal: F64s, list: I32s, count: i32, anchor: i32, excess: F64s): void {
  const own = diagonal[anchor];
  for (let i = 0; i < count; i++) excess[i] = (diagonal[list[i]] - own) / 2;
}
