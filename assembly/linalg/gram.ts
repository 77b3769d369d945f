// The lower triangles of ZᵀZ and ZZᵀ. Dense values are packed, a line for each row of the triangle, and multiplied in tiles.
import { Bytes, F64s, I32s, Scratch } from "../span";
import { scatterScaled, vectorFill } from "./arithmetic";
import { Design } from "./design";
import { Slabs } from "./products";
import { WeightedItems } from "./selection";
import { Blocking, dotTile, triangleRow } from "./triangle";

/** So many packed lines stay in the processor's cache together. */
const CACHED_LINES = 64;

/** Z = √D·X·√E for diagonal weights D and E, without the rows and columns of weight 0. */
@unmanaged
export class ScaledDesign {
  x: Design;
  examples: WeightedItems;
  features: WeightedItems;

  /** Writes the entries from `first` to `end` of a dense row, `stride` apart. */
  @inline writeDense(row: i32, first: i32, end: i32, out: F64s, stride: i32): void {
    const values = this.x.valuesOf(this.examples.items[row]);
    const root = this.examples.roots[row];
    const items = this.features.items;
    const roots = this.features.roots;
    const stored = end - <i32>(end > first && items[end - 1] == this.x.features);
    for (let j = first; j < stored; j++, out = out.from(stride)) out[0] = root * roots[j] * values[items[j]];
    if (stored < end) out[0] = root * roots[stored];
  }

  /** Lists the entries of a sparse row, and returns their number. */
  listSparse(row: i32, places: I32s, out: F64s): i32 {
    const x = this.x;
    const example = this.examples.items[row];
    const values = x.valuesOf(example);
    const columns = x.columnsOf(example);
    const length = x.lengthOf(example);
    let count = 0;
    for (let at = 0; at < length + <i32>x.hasBias; at++) {
      const place = this.features.places[at < length ? columns[at] : x.features];
      if (place < 0) continue;
      places[count] = place;
      out[count++] = this.examples.roots[row] * this.features.roots[place] * (at < length ? values[at] : 1);
    }
    return count;
  }
}

/** Packs some columns of Z, over `depth` rows from `start`. A zero after each makes an odd depth even. */
export function packFeatureLines(first: i32, end: i32, z: ScaledDesign, start: i32, depth: i32, lines: F64s): void {
  const own = lines.from(first * Blocking.Stride);
  for (let k = 0; k < depth; k++) z.writeDense(start + k, first, end, own.from(k), Blocking.Stride);
  for (let j = first; j < end; j++) lines[j * Blocking.Stride + depth] = 0;
}

/** Likewise some rows of Z, over `depth` columns from `start`. */
export function packExampleLines(first: i32, end: i32, z: ScaledDesign, start: i32, depth: i32, lines: F64s): void {
  for (let i = first; i < end; i++) {
    z.writeDense(i, start, start + depth, lines.from(i * Blocking.Stride), 1);
    lines[i * Blocking.Stride + depth] = 0;
  }
}

function packedLine(lines: F64s, line: i32, end: i32): F64s {
  return lines.from(min(line, end - 1) * Blocking.Stride);
}

/** Adds the dot products of the packed lines to some rows of the triangle. */
export function addPackedProducts(
  first: i32,
  end: i32,
  scratch: Scratch,
  lines: F64s,
  depth: i32,
  triangle: F64s,
): void {
  const sums = scratch.cast<f64>();
  for (let left = 0; left < end; left += CACHED_LINES) {
    for (let i = max(first, left); i < end; i += 4) {
      const a = packedLine(lines, i, end);
      const b = packedLine(lines, i + 1, end);
      const c = packedLine(lines, i + 2, end);
      const d = packedLine(lines, i + 3, end);
      const bottom = min(i + 4, end);
      for (let j = left; j < min(left + CACHED_LINES, bottom); j += 2) {
        dotTile(a, b, c, d, packedLine(lines, j, end), packedLine(lines, j + 1, end), depth + (depth & 1), sums);
        for (let line = max(i, j); line < bottom; line++) {
          const row = triangleRow(triangle, line);
          if (j < line) row.setVector(j, f64x2.add(row.vector(j), sums.vector(2 * (line - i))));
          else row[j] += sums[2 * (line - i)];
        }
      }
    }
  }
}

/** Adds the outer products of some sparse rows of Z. `room` holds a row, at 12 bytes a feature. */
export function addSparseFeatureGram(room: Bytes, z: ScaledDesign, start: i32, stop: i32, triangle: F64s): void {
  const values = room.cast<f64>();
  const places = values.from(z.features.count).cast<i32>();
  for (let row = start; row < stop; row++) {
    for (let at = 0, count = z.listSparse(row, places, values); at < count; at++)
      inline.always(scatterScaled(triangleRow(triangle, places[at]), places, values[at], values, at + 1));
  }
}

/** ZᵀZ for few features: each slab of rows has a triangle of its own. The scratch holds a tile and packed lines. */
export function sumFeatureGram(
  first: i32,
  end: i32,
  scratch: Scratch,
  slabs: Slabs,
  round: i32,
  z: ScaledDesign,
): void {
  const lines = scratch.cast<f64>().from(Blocking.TileSums);
  for (let slab = first; slab < end; slab++) {
    const sum = slabs.open(slab, round);
    const stop = slabs.start(slab, round + 1);
    if (z.x.matrix.sparse) {
      addSparseFeatureGram(scratch, z, slabs.start(slab, round), stop, sum);
      continue;
    }
    for (let start = slabs.start(slab, round); start < stop; start += Blocking.Depth) {
      const depth = min(<i32>Blocking.Depth, stop - start);
      packFeatureLines(0, z.features.count, z, start, depth, lines);
      addPackedProducts(0, z.features.count, scratch, lines, depth, sum);
    }
  }
}

/** Some rows of ZZᵀ for sparse examples. The scratch holds one of them spread out, and then listed. */
export function fillSparseExampleGram(first: i32, end: i32, scratch: Scratch, z: ScaledDesign, triangle: F64s): void {
  const x = z.x;
  const features = z.features;
  const spread = scratch.cast<f64>();
  const values = spread.from(x.dimension);
  const places = values.from(features.count).cast<i32>();
  vectorFill(spread, 0, x.dimension);
  for (let i = first; i < end; i++) {
    const count = z.listSparse(i, places, values);
    for (let at = 0; at < count; at++) spread[features.items[places[at]]] = features.roots[places[at]] * values[at];
    const row = triangleRow(triangle, i);
    for (let j = 0; j <= i; j++) row[j] = z.examples.roots[j] * x.dot(z.examples.items[j], spread);
    for (let at = 0; at < count; at++) spread[features.items[places[at]]] = 0;
  }
}
