import { I32s } from "../span";
import { CachedExample, ExampleCache, ExampleShape } from "./cache";
import { examineListed } from "./listed";
import { examineBands, examineRivals } from "./rows";

const LOOKAHEAD = 16;
const LINE_BYTES = 64;
/** The processor sees for itself that the rest of a long record will be wanted. */
const MOST_TOUCHED_BYTES = 768;

/** Leaves its verdict in the cache. */
export function examine(cache: ExampleCache, example: CachedExample, improves: bool): void {
  cache.verdict.clear();
  if (cache.shape == ExampleShape.Bands) examineBands(cache, example, improves);
  else if (cache.shape == ExampleShape.Rivals) examineRivals(cache, example, improves);
  else examineListed(cache, example, improves);
}

// A walk takes the records that start from `offset` up to `stop`, and returns where to go on.

/** Adds the records' verdicts to the total, and notes them in the records. */
export function assessCached(cache: ExampleCache, offset: i32, stop: i32): i32 {
  const verdict = cache.verdict;
  for (; offset < stop; offset = cache.pastGap(offset + cache.at(offset).bytes)) {
    const example = cache.at(offset);
    examine(cache, example, false);
    cache.total.add(verdict);
    example.distance = verdict.distance;
    example.isSupport = verdict.isSupport;
    example.isSettled = verdict.violation == 0;
  }
  return offset;
}

/** Lists the offsets of the records that can take a step or are `within` reach of one, and counts them. */
export function listUnsettled(cache: ExampleCache, within: f64, list: I32s): i32 {
  let count = 0;
  for (let offset = cache.pastGap(0); offset < cache.capacity; offset = cache.pastGap(offset + cache.at(offset).bytes))
    if (!cache.at(offset).isSettled || cache.at(offset).distance <= within) list[count++] = offset;
  return count;
}

/** Visits come in random order, so each would wait for memory. Loading for many at once overlaps the waits. */
function touch(cache: ExampleCache, list: I32s, first: i32, end: i32): void {
  const arena = cache.arena;
  const span = min(MOST_TOUCHED_BYTES, cache.at(list[first]).bytes);
  const last = cache.capacity - 1;
  let sum = 0;
  for (let ahead = 0; ahead < span + LINE_BYTES; ahead += LINE_BYTES)
    for (let i = first; i < end; i++) sum += arena[min(last, list[i] + ahead)];
  cache.touched = sum;
}

/**
 * Steps on the listed records from `first` up to `end`, and adds their verdicts to the total. Those that are still
 * worth a visit move down to `kept`, whose new value is returned.
 */
export function sweepCached(cache: ExampleCache, list: I32s, first: i32, end: i32, kept: i32, within: f64): i32 {
  const verdict = cache.verdict;
  for (let i = first; i < end; i++) {
    if ((i - first) % LOOKAHEAD == 0) touch(cache, list, i, min(end, i + LOOKAHEAD));
    const offset = list[i];
    examine(cache, cache.at(offset), true);
    cache.total.add(verdict);
    if (verdict.violation > 0 || verdict.distance <= within) list[kept++] = offset;
  }
  return kept;
}
