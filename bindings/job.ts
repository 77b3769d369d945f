import type { RawRoutine } from "./instance";

/** A call of a WASM routine that any thread may make, whole or one range at a time. */
export interface Job {
  readonly routine: number;
  readonly args: number[];
  readonly parts: number;
  /** The items to cover and the items in one part; `grain` is 0 for a routine that takes no range. */
  readonly count: number;
  readonly grain: number;
  /** What each thread needs for itself; 0 for a routine that takes no scratch. */
  readonly scratchBytes: number;
  result: number;
  /** On the first job of a `yield`: what the main thread may do while the workers start on them. It must not throw. */
  chore?: () => void;
}

/**
 * A computation that yields its heavy loops as jobs. All the jobs of one `yield` may run at once, and are
 * done when it resumes. An empty list only gives the driver a chance to pause or stop it.
 */
export type Steps<Result = void> = Generator<Job[], Result, void>;

export function runPart(
  routine: RawRoutine,
  job: Pick<Job, "args" | "count" | "grain" | "scratchBytes">,
  part: number,
  scratch: number,
): number {
  if (job.grain === 0) return job.scratchBytes ? routine(scratch, ...job.args) : routine(...job.args);
  const first = part * job.grain;
  const end = Math.min(first + job.grain, job.count);
  return job.scratchBytes ? routine(first, end, scratch, ...job.args) : routine(first, end, ...job.args);
}

/** The same computation, with a chore for the main thread beside its jobs. Without workers, the chore is left undone. */
export function* withChore<Result>(steps: Steps<Result>, chore: () => void): Steps<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (step.value.length > 0) step.value[0].chore = chore;
    yield step.value;
  }
}

/** A chance to pause that is no step: `together` passes it on and resumes the same computation, so it changes no order. */
const BREATHER: Job[] = [];
/** Steps that are short one by one add up, when many computations take theirs before any job goes out. */
const BREATHE_AFTER_MS = 4;

/**
 * Runs computations side by side, `width` at a time, and returns their results in order. Their jobs go out
 * together, which is how whole fits spread over threads. The interleaving depends on `width` alone.
 */
export function* together<Result>(computations: Iterable<Steps<Result>>, width: number): Steps<Result[]> {
  const waiting = computations[Symbol.iterator]();
  const results: Result[] = [];
  const running: { steps: Steps<Result>; place: number }[] = [];
  let started = 0;
  for (;;) {
    const jobs: Job[] = [];
    let since = performance.now();
    for (let slot = 0; slot < width;) {
      if (slot === running.length) {
        const next = waiting.next();
        if (next.done) break;
        running.push({ steps: next.value, place: started++ });
      }
      const step = running[slot].steps.next();
      if (step.value === BREATHER || performance.now() - since > BREATHE_AFTER_MS) {
        yield BREATHER;
        since = performance.now();
      }
      if (step.done) {
        results[running.splice(slot, 1)[0].place] = step.value;
      } else if (step.value !== BREATHER) {
        for (const job of step.value) jobs.push(job);
        slot++;
      }
    }
    if (running.length === 0) return results;
    yield jobs;
  }
}
