import { addProduct } from "../lanes";
import { gather } from "../linalg/vector";
import { Matrix } from "../matrix/matrix";
import { Bytes, F64s, I32s, Reals, Scratch, Span } from "../span";

/**
 * Rows of the Gram matrix, each the values of one point against one segment of the points. They are written
 * round a ring, so rows of any length share it without gaps, and the oldest goes first.
 */
@unmanaged
export class RowCache {
  ring: Bytes;
  capacity: f64;
  /** Bytes written since the start. A row is named by the value that this had when the row was added. */
  written: f64;
  /** A hash table of (key, position) pairs, in buckets. Key 0 is an empty entry. */
  entries: F64s;
  bucketMask: i32;
}

export const enum Bucket {
  Ways = 4,
}

/** What `findRows` is asked, and what it answers. */
@unmanaged
export class RowRequest {
  /** A positive number that no other list of targets has had. */
  segment: i32;
  rowBytes: f64;
  /** Per point asked for: the address of its row. */
  rows: I32s;
  /** The points whose rows have room but no values yet, and those rows' addresses. */
  missingPoints: I32s;
  missingRows: I32s;
}

/**
 * Finds or makes room for the rows of the listed points, and returns how many are missing. Rows from before
 * position `oldest` count as missing: the caller may overwrite them before it is done with this request.
 */
export function findRows(cache: RowCache, request: RowRequest, points: I32s, count: i32, oldest: f64): i32 {
  assert(count * request.rowBytes <= cache.capacity);
  let missing = 0;
  for (let i = 0; i < count; i++) {
    const key = <f64>request.segment * 2147483648.0 + <f64>points[i];
    const entry = findEntry(cache, key);
    const found = entry[0] == key && entry[1] >= oldest;
    if (!found) {
      entry[0] = key;
      entry[1] = append(cache, request.rowBytes);
    }
    request.rows[i] = <i32>(cache.ring.address + <usize>(<u64>entry[1] % <u64>cache.capacity));
    if (found) continue;
    request.missingPoints[missing] = points[i];
    request.missingRows[missing++] = request.rows[i];
  }
  return missing;
}

/** The key's entry, or else the one in its bucket that is empty or oldest. */
function findEntry(cache: RowCache, key: f64): F64s {
  const hash = <i32>((<u64>key * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15)) >> 33);
  const bucket = cache.entries.from((hash & cache.bucketMask) * 2 * Bucket.Ways);
  let oldest = bucket;
  for (let way = 0; way < Bucket.Ways; way++) {
    const entry = bucket.from(2 * way);
    if (entry[0] == key || entry[0] == 0) return entry;
    if (entry[1] < oldest[1]) oldest = entry;
  }
  return oldest;
}

function append(cache: RowCache, bytes: f64): f64 {
  const room = cache.capacity - <f64>(<u64>cache.written % <u64>cache.capacity);
  const position = bytes <= room ? cache.written : cache.written + room;
  cache.written = position + bytes;
  return position;
}

/**
 * out[i][j] = rows[i][members[j] − offset], for the members that lie in offset..offset + length − 1.
 * The scratch holds two integers for each member.
 */
export function gatherFromRows(
  first: i32,
  end: i32,
  scratch: Scratch,
  wide: bool,
  rows: I32s,
  members: I32s,
  count: i32,
  offset: i32,
  length: i32,
  out: Reals,
  stride: i32,
): void {
  const moves = scratch.cast<i32>();
  let endOfMoves = moves;
  for (let j = 0; j < count; j++) {
    endOfMoves[0] = members[j] - offset;
    endOfMoves[1] = j;
    endOfMoves = endOfMoves.from(2 * <i32>(<u32>endOfMoves[0] < <u32>length));
  }
  for (let i = first; i < end; i++) {
    if (wide) moveValues<f64>(rows[i], moves, endOfMoves, out.cast<f64>().from(i * stride));
    else moveValues<f32>(rows[i], moves, endOfMoves, out.cast<f32>().from(i * stride));
  }
}

/** Each move is a place in the row and one in `out`. */
function moveValues<T>(row: i32, moves: I32s, end: I32s, out: Span<T>): void {
  for (; moves != end; moves = moves.from(2)) out[moves[1]] = changetype<Span<T>>(row)[moves[0]];
}

/** out[target] −= Σ rows[i][target]·weights[i]. */
export function subtractRows(first: i32, end: i32, wide: bool, rows: I32s, weights: F64s, count: i32, out: F64s): void {
  for (let i = 0; i < count; i += 4) {
    if (wide) subtractFourRows<f64>(first, end, rows.from(i), weights.from(i), count - i, out);
    else subtractFourRows<f32>(first, end, rows.from(i), weights.from(i), count - i, out);
  }
}

/** out[target][c] −= Σ rows[i][target]·weights[c][i]. The scratch holds an f64 for each target and an address for each row. */
export function subtractRowsByColumn(
  first: i32,
  end: i32,
  scratch: Scratch,
  wide: bool,
  rows: I32s,
  weights: Matrix,
  out: F64s,
): void {
  const sums = scratch.cast<f64>();
  const ownRows = sums.from(end - first + 2).cast<i32>();
  for (let column = 0; column < weights.rows; column++) {
    const count = weights.lengthOf(column);
    if (count == 0) continue;
    gather<i32>(rows, weights.columnsOf(column), count, ownRows);
    sums.clear(end - first);
    subtractRows(first, end, wide, ownRows, weights.valuesOf(column), count, sums.from(-first));
    for (let target = first; target < end; target++) out[target * weights.rows + column] += sums[target - first];
  }
}

/** With fewer than four rows left, the first stands in for the others at weight zero. */
function subtractFourRows<T>(first: i32, end: i32, rows: I32s, weights: F64s, left: i32, out: F64s): void {
  const a = changetype<Span<T>>(rows[0]);
  const b = changetype<Span<T>>(rows[left > 1 ? 1 : 0]);
  const c = changetype<Span<T>>(rows[left > 2 ? 2 : 0]);
  const d = changetype<Span<T>>(rows[left > 3 ? 3 : 0]);
  const weightA = f64x2.splat(weights[0]);
  const weightB = f64x2.splat(left > 1 ? weights[1] : 0);
  const weightC = f64x2.splat(left > 2 ? weights[2] : 0);
  const weightD = f64x2.splat(left > 3 ? weights[3] : 0);
  for (let at = first; at < end; at += 2) {
    const front = addProduct<f64>(f64x2.mul(a.widePair(at), weightA), b.widePair(at), weightB);
    const back = addProduct<f64>(f64x2.mul(c.widePair(at), weightC), d.widePair(at), weightD);
    const result = f64x2.sub(out.vector(at), f64x2.add(front, back));
    if (at + 1 < end) out.setVector(at, result);
    else out[at] = f64x2.extract_lane(result, 0);
  }
}
