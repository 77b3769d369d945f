import type { RawRoutine } from "./instance";
import { type Job, runPart } from "./job";

export const MOST_JOBS = 64;
const MOST_ARGS = 16;

const enum Signal {
  /** Parts that nobody has taken; −1 once the board is closed. */
  Unclaimed = 0,
  /** On a cache line of its own. */
  Unfinished = 16,
  Failed = 32,
  Count = 48,
}

const enum Header {
  Parts,
  MemoryBytes,
  Scratch,
  ScratchStride,
  Size,
}

const enum Field {
  Routine,
  Parts,
  Count,
  Grain,
  ScratchBytes,
  Result,
  ArgCount,
  Args,
  Size = Args + MOST_ARGS,
}

/** A thread polls this often before it sleeps: what it waits for usually comes sooner than a sleeper wakes. */
const POLLS_BEFORE_SLEEP = 100_000;
const NAP_MS = 0.05;
/** Parts take milliseconds, so one that takes this long has lost its thread. */
const PATIENCE_MS = 60_000;

/** What a thread needs to run parts: its routines, and its number, which picks its scratch memory. */
export interface Hand {
  readonly routines: readonly RawRoutine[];
  readonly thread: number;
}

/**
 * The jobs of the moment, in memory that all threads see. The main thread posts them and works on them too,
 * so it never waits for a worker to start; and no part is under way while it is back in its event loop.
 */
export class Board {
  private readonly signals: Int32Array;
  private readonly header: Float64Array;
  private readonly table: Float64Array;
  private mayNap = true;

  constructor(readonly buffer = new SharedArrayBuffer(Signal.Count * 4 + (Header.Size + MOST_JOBS * Field.Size) * 8)) {
    this.signals = new Int32Array(buffer, 0, Signal.Count);
    this.header = new Float64Array(buffer, Signal.Count * 4, Header.Size);
    this.table = new Float64Array(buffer, Signal.Count * 4 + Header.Size * 8);
  }

  /** Writes the jobs down, and returns their number of parts. */
  post(jobs: readonly Job[], memoryBytes: number, scratch: number, scratchStride: number): number {
    const { header, table } = this;
    let parts = 0;
    for (let index = 0, at = 0; index < jobs.length; index++, at += Field.Size) {
      const job = jobs[index];
      table[at + Field.Routine] = job.routine;
      table[at + Field.Parts] = job.parts;
      table[at + Field.Count] = job.count;
      table[at + Field.Grain] = job.grain;
      table[at + Field.ScratchBytes] = job.scratchBytes;
      table[at + Field.ArgCount] = job.args.length;
      table.set(job.args, at + Field.Args);
      parts += job.parts;
    }
    header[Header.Parts] = parts;
    header[Header.MemoryBytes] = memoryBytes;
    header[Header.Scratch] = scratch;
    header[Header.ScratchStride] = scratchStride;
    return parts;
  }

  /** Works with the others on the last `parts` parts, until `deadline`. Returns how many are left, or −1 if one failed. */
  work(hand: Hand, parts: number, deadline: number, chore?: () => void): number {
    const { signals } = this;
    Atomics.store(signals, Signal.Unfinished, parts);
    Atomics.store(signals, Signal.Unclaimed, parts);
    Atomics.notify(signals, Signal.Unclaimed);
    chore?.();
    let ticket = this.claim();
    while (ticket > 0) {
      this.run(hand, ticket);
      ticket = performance.now() < deadline ? this.claim() : 0;
    }
    const left = Atomics.exchange(signals, Signal.Unclaimed, 0);
    const waitingSince = performance.now();
    for (let polls = 1; Atomics.load(signals, Signal.Unfinished) > left; polls++) {
      if (polls < POLLS_BEFORE_SLEEP) continue;
      if (performance.now() - waitingSince > PATIENCE_MS) return -1;
      this.nap();
    }
    return Atomics.load(signals, Signal.Failed) ? -1 : left;
  }

  result(job: number): number {
    return this.table[job * Field.Size + Field.Result];
  }

  /** A worker's loop, until the board is closed. */
  serve(hand: Hand, memory: WebAssembly.Memory): void {
    let knownBytes = 0;
    for (let polls = 0, ticket = 0; ticket >= 0; polls++) {
      ticket = this.claim();
      if (ticket > 0) {
        polls = 0;
        // Bulk memory instructions check against the size that this thread last heard of.
        if (knownBytes !== this.header[Header.MemoryBytes]) memory.grow(0);
        knownBytes = this.header[Header.MemoryBytes];
        this.run(hand, ticket);
      } else if (polls > POLLS_BEFORE_SLEEP) {
        polls = 0;
        Atomics.wait(this.signals, Signal.Unclaimed, 0);
      }
    }
  }

  close(): void {
    Atomics.store(this.signals, Signal.Unclaimed, -1);
    Atomics.notify(this.signals, Signal.Unclaimed);
  }

  /** On a busy machine, the worker that is waited for may need this very core. */
  private nap(): void {
    try {
      if (this.mayNap) Atomics.wait(this.signals, Signal.Failed, 0, NAP_MS);
    } catch {
      // A page's main thread may not wait.
      this.mayNap = false;
    }
  }

  /** Takes a part, named by how many were left before it. 0 if there is none, −1 if the board is closed. */
  private claim(): number {
    for (;;) {
      const left = Atomics.load(this.signals, Signal.Unclaimed);
      if (left <= 0 || Atomics.compareExchange(this.signals, Signal.Unclaimed, left, left - 1) === left) return left;
    }
  }

  private run({ routines, thread }: Hand, ticket: number): void {
    const { header, table } = this;
    let part = header[Header.Parts] - ticket;
    let at = 0;
    for (; part >= table[at + Field.Parts]; at += Field.Size) part -= table[at + Field.Parts];
    const args: number[] = [];
    for (let i = 0; i < table[at + Field.ArgCount]; i++) args.push(table[at + Field.Args + i]);
    const job = {
      args,
      count: table[at + Field.Count],
      grain: table[at + Field.Grain],
      scratchBytes: table[at + Field.ScratchBytes],
    };
    const scratch = header[Header.Scratch] + thread * header[Header.ScratchStride];
    try {
      table[at + Field.Result] = runPart(routines[table[at + Field.Routine]], job, part, scratch);
    } catch {
      Atomics.store(this.signals, Signal.Failed, 1);
    }
    Atomics.sub(this.signals, Signal.Unfinished, 1);
  }
}
