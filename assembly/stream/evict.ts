import { F64s } from "../span";
import { CachedExample, ExampleCache, ExampleShape, HEAD_BYTES } from "./cache";
import { pruneListed, sumOfMultipliers } from "./listed";
import { examine } from "./optimise";
import { multipliersOf } from "./rows";

/** Which records stay when the cache is packed. */
@unmanaged
export class CacheEviction {
  /** Whether listed constraints go if their multipliers are 0. */
  prunes: bool;
  keepsSupport: bool;
  /** Records in nearer grades stay, and so do `allowance` bytes of this grade. */
  grade: i32;
  allowance: f64;
  /** The bytes that have stayed: in all, and of those that lay before the gap. */
  packed: i32;
  packedBeforeGap: i32;
}

const GRADE_SHIFT = 20;

/** Eight grades to each doubling of the distance, and 2,048 in all. */
function gradeOf(example: CachedExample): i32 {
  return (reinterpret<i32>(<f32>example.distance) & i32.MAX_VALUE) >> GRADE_SHIFT;
}

export function distanceOfGrade(grade: i32): f64 {
  return reinterpret<f32>(grade << GRADE_SHIFT);
}

/** Adds each record's bytes to its grade, among the support vectors or among the rest. */
export function gradeCached(cache: ExampleCache, support: F64s, idle: F64s): void {
  for (
    let offset = cache.pastGap(0);
    offset < cache.capacity;
    offset = cache.pastGap(offset + cache.at(offset).bytes)
  ) {
    const example = cache.at(offset);
    const bytes = example.isSupport ? support : idle;
    bytes[gradeOf(example)] += example.bytes;
  }
}

function stays(eviction: CacheEviction, example: CachedExample): bool {
  if (eviction.keepsSupport && example.isSupport) return true;
  if (gradeOf(example) != eviction.grade) return gradeOf(example) < eviction.grade;
  eviction.allowance -= example.bytes;
  return eviction.allowance >= 0;
}

/** The weights keep what the example's multipliers gave them, so the dual objective does not change. */
function freeze(cache: ExampleCache, example: CachedExample): void {
  examine(cache, example, false);
  cache.frozenDual += cache.verdict.dual;
  cache.frozen++;
  if (!cache.isInLedger(example)) return;
  if (cache.shape == ExampleShape.Listed) cache.ledgerOf(example, 0)[0] += sumOfMultipliers(example);
  else for (let m = 0; m < cache.weights.blocks; m++) cache.ledgerOf(example, m)[0] = multipliersOf(example)[m];
}

/** A walk that moves the records that stay to the front of the arena. */
export function packCached(cache: ExampleCache, offset: i32, stop: i32, eviction: CacheEviction): i32 {
  while (offset < stop) {
    const example = cache.at(offset);
    const next = cache.pastGap(offset + example.bytes);
    const isEmpty = eviction.prunes && !pruneListed(cache, example);
    if (!isEmpty && stays(eviction, example)) {
      const bytes = example.bytes;
      if (eviction.packed != offset) cache.arena.from(eviction.packed).copy(cache.arena.from(offset), bytes);
      eviction.packed += bytes;
    } else {
      if (!isEmpty && example.isSupport) freeze(cache, example);
      cache.dropped++;
      cache.examples--;
    }
    if (offset < cache.gapStart) eviction.packedBeforeGap = eviction.packed;
    offset = next;
  }
  return offset;
}

/**
 * Moves every row from after the gap to before it, with multipliers of 0 for the blocks past the first `blocks`.
 * If it `mirrors`, the second multiplier is minus the first instead.
 */
export function widenCachedRows(cache: ExampleCache, blocks: i32, mirrors: bool): void {
  const head = HEAD_BYTES + 8 * blocks;
  const added = 8 * (cache.weights.blocks - blocks);
  while (cache.gapEnd < cache.capacity) {
    const source = cache.arena.from(cache.gapEnd);
    const target = cache.arena.from(cache.gapStart);
    const bytes = cache.at(cache.gapEnd).bytes;
    target.copy(source, head);
    target.from(head + added).copy(source.from(head), bytes - head);
    target.from(head).clear(added);
    const example = cache.at(cache.gapStart);
    if (mirrors) multipliersOf(example)[1] = -multipliersOf(example)[0];
    example.bytes += added;
    cache.gapStart += bytes + added;
    cache.gapEnd += bytes;
  }
}
