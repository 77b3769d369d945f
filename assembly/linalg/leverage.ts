// Entries of the inverse of L·Lᵀ, for leaving one example out. The scratch holds a tile and two groups of lines.
import { roundUp } from "../lanes";
import { F64s, I32s, Scratch } from "../span";
import { vectorFill } from "./arithmetic";
import { substituteLines } from "./cholesky";
import { ScaledDesign } from "./gram";
import { Blocking } from "./triangle";
import { weightedSum } from "./vector";

/** Multiplies `count` lines by L⁻¹. They are zero before `start`, and are followed by zeros up to a whole tile. */
function solveLines(factor: F64s, size: i32, lines: F64s, count: i32, start: i32, sums: F64s): void {
  for (let left = start & ~1; left < size; left += Blocking.Columns) {
    const right = min(left + Blocking.Columns, size);
    substituteLines(factor, lines, size, 0, roundUp(count, 4), start & ~1, left, right, sums);
  }
}

/** out[i] = (L·Lᵀ)⁻¹[i][i]. */
export function inverseDiagonal(first: i32, end: i32, scratch: Scratch, factor: F64s, size: i32, out: F64s): void {
  const sums = scratch.cast<f64>();
  const lines = sums.from(Blocking.TileSums);
  for (let top = first; top < end; top += Blocking.Lines) {
    const count = min(<i32>Blocking.Lines, end - top);
    vectorFill(lines, 0, Blocking.Lines * size);
    for (let i = 0; i < count; i++) lines[i * size + top + i] = 1;
    solveLines(factor, size, lines, count, top, sums);
    for (let i = 0; i < count; i++) out[top + i] = weightedSum<f64>(lines.from(i * size), lines.from(i * size), size);
  }
}

/** With P = (I + ZᵀZ)⁻¹ and z a row of Z. A row may own a feature e, which would leave with it. */
@unmanaged
export class Leverages {
  /** zᵀPz for each row. */
  rows: F64s;
  hasOwners: bool;
  /** Each row's feature, or −1. They ascend. */
  owned: I32s;
  /** zᵀPe and eᵀPe for each owned feature. */
  crossed: F64s;
  features: F64s;
}

export function exampleLeverages(
  first: i32,
  end: i32,
  scratch: Scratch,
  z: ScaledDesign,
  factor: F64s,
  out: Leverages,
): void {
  const size = z.features.count;
  const sums = scratch.cast<f64>();
  const lines = sums.from(Blocking.TileSums);
  const spare = lines.from(Blocking.Lines * size);
  for (let top = first; top < end; top += Blocking.Lines) {
    const count = min(<i32>Blocking.Lines, end - top);
    vectorFill(lines, 0, Blocking.Lines * size);
    for (let i = 0; i < count; i++) writeRow(z, top + i, lines.from(i * size), spare);
    solveLines(factor, size, lines, count, 0, sums);
    for (let i = 0; i < count; i++)
      out.rows[top + i] = inline.always(weightedSum<f64>(lines.from(i * size), lines.from(i * size), size));
    if (out.hasOwners) measureOwned(factor, size, lines, out.owned.from(top), count, spare, sums, out);
  }
}

function writeRow(z: ScaledDesign, row: i32, line: F64s, spare: F64s): void {
  if (!z.x.matrix.sparse) {
    z.writeDense(row, 0, z.features.count, line, 1);
    return;
  }
  const places = spare.from(z.features.count).cast<i32>();
  for (let at = 0, count = z.listSparse(row, places, spare); at < count; at++) line[places[at]] = spare[at];
}

function measureOwned(
  factor: F64s,
  size: i32,
  lines: F64s,
  owned: I32s,
  count: i32,
  units: F64s,
  sums: F64s,
  out: Leverages,
): void {
  let owners = 0;
  let start = size;
  vectorFill(units, 0, Blocking.Lines * size);
  for (let i = 0; i < count; i++) {
    if (owned[i] < 0) continue;
    units[size * owners++ + owned[i]] = 1;
    start = min(start, owned[i]);
  }
  solveLines(factor, size, units, owners, start, sums);
  for (let i = 0, unit = units; i < count; i++) {
    if (owned[i] < 0) continue;
    out.crossed[owned[i]] = weightedSum<f64>(lines.from(i * size), unit, size);
    out.features[owned[i]] = weightedSum<f64>(unit, unit, size);
    unit = unit.from(size);
  }
}
