// An example is written into the gap, judged there, and admitted by moving the gap's start past it.
import { Matrix } from "../matrix/matrix";
import { F64s, I32s } from "../span";
import { CachedExample, ExampleCache, HEAD_BYTES } from "./cache";
import { CONSTRAINT_HEAD_BYTES, constraintAt, examineListed } from "./listed";
import { examine } from "./optimise";
import { multipliersOf, rowOf } from "./rows";
import { CachedVector, scoreOf, sparseVectorBytes } from "./vector";

/** A constraint must beat the cached ones by this share of the slack, or it may be one of them. */
const NOVELTY = 1e-12;

/** Rows on their way to a cache. `rows`, `targets` and `weights` have an entry for each. */
@unmanaged
export class OfferedRows {
  x: Matrix;
  /** For each column of `x`, its weight's place in a block. */
  places: I32s;
  /** Whether place 0 is for a constant feature 1. */
  hasBias: bool;
  rows: I32s;
  targets: F64s;
  weights: F64s;
  C: f64;
  /** For listed constraints: example e has the entries from groupStarts[e] up to groupStarts[e + 1]. */
  groupStarts: I32s;

  @inline bytesOf(entry: i32): i32 {
    return sparseVectorBytes(this.x.lengthOf(this.rows[entry]) + <i32>this.hasBias);
  }
}

function writeRow(offered: OfferedRows, entry: i32, factor: f64, out: CachedVector): void {
  const row = offered.rows[entry];
  const length = offered.x.lengthOf(row);
  const values = offered.x.valuesOf(row);
  const columns = offered.x.columnsOf(row);
  const places = offered.places;
  const lead = <i32>offered.hasBias;
  out.length = length + lead;
  const toValues = out.values.from(lead);
  const toIndices = out.indices.from(lead);
  for (let i = 0; i < length; i++) {
    toValues[i] = factor * values[i];
    toIndices[i] = places[columns[i]];
  }
  if (lead) {
    out.values[0] = factor;
    out.indices[0] = 0;
  }
  out.seal();
}

function hasRoom(cache: ExampleCache, bodyBytes: f64): bool {
  const bytes = HEAD_BYTES + bodyBytes;
  cache.wantedBytes = bytes > cache.gapEnd - cache.gapStart ? <i32>min(bytes, <f64>i32.MAX_VALUE) : 0;
  return cache.wantedBytes == 0;
}

/** Moves the next example's record to the start of the gap, or starts one there. Says whether it was cached. */
function open(cache: ExampleCache, cost: f64, target: f64): bool {
  const position = cache.position++;
  if (cache.gapEnd < cache.capacity && cache.at(cache.gapEnd).position == position) {
    const bytes = cache.at(cache.gapEnd).bytes;
    cache.arena.from(cache.gapStart).copy(cache.arena.from(cache.gapEnd), bytes);
    cache.gapEnd += bytes;
    return true;
  }
  const example = cache.at(cache.gapStart);
  example.position = position;
  example.cost = cost;
  example.target = target;
  example.bytes = HEAD_BYTES;
  return false;
}

/** A row that was frozen comes back with its multipliers. */
function offerRow(cache: ExampleCache, offered: OfferedRows, entry: i32): void {
  const verdict = cache.verdict;
  const blocks = cache.weights.blocks;
  const wasCached = open(cache, offered.C * offered.weights[entry], offered.targets[entry]);
  const example = cache.at(cache.gapStart);
  const isInLedger = cache.isInLedger(example);
  if (!wasCached) {
    for (let m = 0; m < blocks; m++) multipliersOf(example)[m] = isInLedger ? cache.ledgerOf(example, m)[0] : 0;
    writeRow(offered, entry, 1, rowOf(cache, example));
    example.bytes += 8 * blocks + rowOf(cache, example).bytes;
  }
  examine(cache, example, false);
  cache.pass.add(verdict);
  if (!wasCached) {
    if (verdict.violation == 0 && verdict.distance > cache.reach) {
      cache.dropped++;
      return;
    }
    if (isInLedger) for (let m = 0; m < blocks; m++) cache.ledgerOf(example, m)[0] = 0;
    cache.frozenDual -= verdict.dual;
    cache.addedGap += verdict.gap;
    cache.examples++;
  }
  cache.gapStart += example.bytes;
}

/** Offers rows until the cache wants room or the bounds have parted, and returns the first that it did not. */
export function offerRows(cache: ExampleCache, offered: OfferedRows, first: i32, end: i32): i32 {
  for (let entry = first; entry < end; entry++) {
    if (!hasRoom(cache, 8 * cache.weights.blocks + offered.bytesOf(entry))) return entry;
    offerRow(cache, offered, entry);
    if (cache.addedGap > cache.allowedGap) return entry + 1;
  }
  return end;
}

/** Opens an example of listed constraints, and returns the gradient that a constraint must pass to join it. */
function openListed(cache: ExampleCache, cost: f64): f64 {
  const example = cache.at(cache.gapStart);
  const wasCached = open(cache, cost, 0);
  cache.verdict.clear();
  if (!wasCached) {
    if (cache.isInLedger(example)) example.target = min(cost, cache.ledgerOf(example, 0)[0]);
    return -cache.reach;
  }
  const slack = examineListed(cache, example, false);
  cache.addedGap -= cache.verdict.gap;
  cache.examples--;
  return slack + NOVELTY * (1 + slack);
}

/** Takes the constraint whose vector has been written after the open record, if its gradient passes `bar`. */
function consider(cache: ExampleCache, example: CachedExample, margin: f64, bar: f64): void {
  const constraint = constraintAt(example.end);
  constraint.margin = margin;
  constraint.multiplier = 0;
  if (constraint.x.squaredNorm == 0 && margin <= 0) return;
  if (margin - scoreOf(cache.weights, 0, constraint.x) <= bar) cache.dropped++;
  else example.bytes += constraint.bytes;
}

function closeListed(cache: ExampleCache, example: CachedExample): void {
  cache.verdict.clear();
  const slack = examineListed(cache, example, false);
  cache.pass.add(cache.verdict);
  cache.pass.loss += example.target * slack;
  const isSpent = example.target == example.cost;
  if (example.bytes == HEAD_BYTES || isSpent) return;
  cache.addedGap += cache.verdict.gap;
  cache.examples++;
  cache.gapStart += example.bytes;
}

/** As `offerRows`, for groups of rows that are constraints. A row's weight scales its violation. */
export function offerGroups(cache: ExampleCache, offered: OfferedRows, first: i32, end: i32): i32 {
  const starts = offered.groupStarts;
  for (let group = first; group < end; group++) {
    let bytes: f64 = 0;
    for (let entry = starts[group]; entry < starts[group + 1]; entry++)
      bytes += CONSTRAINT_HEAD_BYTES + offered.bytesOf(entry);
    if (!hasRoom(cache, bytes)) return group;
    const bar = openListed(cache, offered.C);
    const example = cache.at(cache.gapStart);
    for (let entry = starts[group]; entry < starts[group + 1]; entry++) {
      writeRow(offered, entry, offered.weights[entry], constraintAt(example.end).x);
      consider(cache, example, offered.weights[entry] * offered.targets[entry], bar);
    }
    closeListed(cache, example);
    if (cache.addedGap > cache.allowedGap) return group + 1;
  }
  return end;
}

/** Writes a vector whose indices may repeat as one in which they do not, and without its zeros. */
function writeMerged(spare: F64s, indices: I32s, values: F64s, length: i32, out: CachedVector): void {
  for (let i = 0; i < length; i++) spare[indices[i]] += values[i];
  const found = out.values.from(length).cast<i32>();
  let count = 0;
  for (let i = 0; i < length; i++) {
    const index = indices[i];
    if (spare[index] == 0) continue;
    out.values[count] = spare[index];
    found[count++] = index;
    spare[index] = 0;
  }
  out.length = count;
  out.indices.copy(found, count);
  out.seal();
}

/** Offers an example by its most violated constraint. Returns 1, or 0 if the cache wants room first. */
export function offerOffender(
  cache: ExampleCache,
  cost: f64,
  margin: f64,
  indices: I32s,
  values: F64s,
  length: i32,
): i32 {
  if (!hasRoom(cache, CONSTRAINT_HEAD_BYTES + sparseVectorBytes(length))) return 0;
  const bar = openListed(cache, cost);
  const example = cache.at(cache.gapStart);
  writeMerged(cache.weights.spare, indices, values, length, constraintAt(example.end).x);
  consider(cache, example, margin, bar);
  closeListed(cache, example);
  return 1;
}
