import { ExampleShape, type Structs } from "../../../bindings/generated/assembly";
import type { Steps } from "../../../bindings/job";
import type { ExampleCache } from "./cache";

const GRADES = 2048;
/** An eviction leaves the cache this full. */
const KEPT_SHARE = 0.55;
/** Support vectors all stay while they take no more than this share of the cache. */
const SUPPORT_SHARE = 0.5;

function* pack(cache: ExampleCache, rule: Partial<Structs["CacheEviction"]>): Steps {
  const { engine, struct } = cache;
  const scope = engine.scope();
  const eviction = scope.struct("CacheEviction", rule);
  yield* cache.walk((offset, stop) => engine.call.packCached(struct, offset, stop, eviction));
  cache.openGap(eviction.get("packedBeforeGap"), eviction.get("packed"));
  scope.release();
}

/** Removes the listed constraints whose multipliers are 0: step 13 of Algorithm 2. */
export function prune(cache: ExampleCache): Steps {
  return pack(cache, { prunes: true, grade: GRADES });
}

/**
 * Frees part of a cache that has just been assessed, and `bytes` at least if it can. The examples that are furthest
 * from their margins go first, since their multipliers are the least likely to change: those that are no support
 * vectors and, only if that is not enough, those that are. If it `remembers`, a later pass can take these up again.
 */
export function* evict(cache: ExampleCache, bytes: number, remembers: boolean): Steps {
  const { engine, struct, limit } = cache;
  const room = Math.max(0, Math.min(KEPT_SHARE * limit, limit - bytes));
  if (cache.formulation.shape === ExampleShape.Listed) {
    yield* prune(cache);
    struct.set({ reach: 0 });
  }
  if (cache.usedBytes <= room) return;

  const scope = engine.scope();
  const [supportBytes, idleBytes] = [scope.f64(GRADES), scope.f64(GRADES)];
  engine.call.gradeCached(struct, supportBytes, idleBytes);
  const [support, idle] = [supportBytes.copy(), idleBytes.copy()];
  scope.release();
  const allSupport = support.reduce((sum, size) => sum + size);
  const keepsSupport = allSupport <= Math.min(room, SUPPORT_SHARE * limit);
  const sizes = keepsSupport ? idle : idle.map((size, grade) => size + support[grade]);
  let allowance = keepsSupport ? room - allSupport : room;
  let grade = 0;
  while (sizes[grade] <= allowance) allowance -= sizes[grade++];

  if (!keepsSupport && remembers) cache.extendLedger();
  yield* pack(cache, { keepsSupport, grade, allowance });
  struct.set({ reach: Math.min(engine.call.distanceOfGrade(grade), Number.MAX_VALUE) });
}
