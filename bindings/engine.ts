import { ROUTINES, type Routines, type SplitRoutines } from "./generated/assembly";
import { Heap } from "./heap";
import { type RawRoutine, instantiate } from "./instance";
import type { Bytes } from "./block";
import { type Job, type Steps, runPart } from "./job";
import { compiledModule } from "./module";
import { Scope } from "./scope";

export const ROUTINE_NAMES = Object.keys(ROUTINES);

/** A part should take about this long: enough to hide the cost of handing it out. */
const PART_NANOSECONDS = 50_000;

/** How to divide the items of a loop into parts. It must not depend on the number of threads. */
export interface Split {
  readonly count: number;
  /** A guess at the time that one item takes. */
  readonly nanosecondsEach: number;
  /** Parts start at multiples of this. */
  readonly multiple?: number;
  readonly scratchBytes?: number;
}

/** One WASM memory and the routines on it, on the calling thread. The memory goes when the engine does. */
export class Engine {
  /** The routines, to call at once. For anything that may take long, yield `run` or `split`. */
  readonly call: Routines;
  /** For what lives as long as the engine. */
  readonly memory: Scope;
  protected readonly heap: Heap;
  protected readonly routines: RawRoutine[];
  protected scratchStride = 0;
  private readonly scratchScope: Scope;
  private scratch: Bytes | undefined;

  constructor(readonly threads = 1) {
    // First, so that a runtime with no WebAssembly at all is not said to lack memory.
    const module = compiledModule(threads > 1);
    this.heap = new Heap(threads > 1);
    this.routines = instantiate(module, this.heap.memory, ROUTINE_NAMES);
    this.call = Object.fromEntries(ROUTINE_NAMES.map((name, i) => [name, this.routines[i]])) as unknown as Routines;
    this.memory = this.scope();
    this.scratchScope = this.scope();
  }

  /** The bytes that can still be allocated. */
  get available(): number {
    return this.heap.available;
  }

  /** Throws if so many more bytes would pass the limit. */
  ensureRoom(bytes: number): void {
    this.heap.ensureRoom(bytes);
  }

  scope(): Scope {
    return new Scope(this.heap);
  }

  /** One call of a routine, on whichever thread is free. */
  *run<Name extends keyof Routines>(name: Name, ...args: Parameters<Routines[Name]>): Steps<number> {
    const routine = ROUTINES[name].index;
    const job = { routine, args: args.map(Number), parts: 1, count: 0, grain: 0, scratchBytes: 0, result: 0 };
    yield [job];
    return job.result;
  }

  /** The job, to be yielded, of running a routine over a range in parts. */
  split<Name extends keyof SplitRoutines>(name: Name, split: Split, ...args: Parameters<SplitRoutines[Name]>): Job {
    const { count, nanosecondsEach, multiple = 1 } = split;
    const grain = Math.ceil(PART_NANOSECONDS / Math.max(nanosecondsEach, 0.1) / multiple) * multiple;
    const { index, usesScratch } = ROUTINES[name];
    const scratchBytes = usesScratch ? Math.max(1, split.scratchBytes ?? 0) : 0;
    return {
      routine: index,
      args: args.map(Number),
      parts: Math.ceil(count / grain),
      count,
      grain,
      scratchBytes,
      result: 0,
    };
  }

  /** Does the jobs, and yields whenever the time that `deadline` gives has come. */
  *perform(jobs: readonly Job[], deadline: () => number): Generator<void, void, void> {
    const scratch = this.reserveScratch(jobs);
    for (const job of jobs) {
      for (let part = 0; part < job.parts; part++) {
        if ((part > 0 || job !== jobs[0]) && performance.now() >= deadline()) yield;
        job.result = runPart(this.routines[job.routine], job, part, scratch);
      }
    }
  }

  /** Runs a computation to its end without returning to the event loop. */
  finish<Result>(steps: Steps<Result>): Result {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      this.perform(step.value, () => Infinity).next();
    }
  }

  /** Makes sure that every thread has the scratch memory that the jobs need, and returns its address. */
  protected reserveScratch(jobs: readonly Job[]): number {
    for (const { scratchBytes } of jobs) {
      if (scratchBytes <= this.scratchStride) continue;
      this.scratchScope.release();
      this.scratchStride = 2 ** Math.ceil(Math.log2(scratchBytes)) + 128;
      this.scratch = this.scratchScope.bytes({ room: this.scratchStride * this.threads });
    }
    return this.scratch?.address ?? 0;
  }
}
