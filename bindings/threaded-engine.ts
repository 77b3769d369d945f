import { Board, MOST_JOBS } from "./board";
import { Engine, ROUTINE_NAMES } from "./engine";
import { WidemarginError } from "./errors";
import type { Job } from "./job";
import { compiledModule } from "./module";
import { type PooledWorker, defaultThreads, dismissWorker, hasIdleWorker, hireWorker, threadsAvailable } from "./pool";

/** Workers start once this much time has gone into jobs that they could have shared. */
const SHAREABLE_MS_BEFORE_HIRING = 12;

/** The shared memory of engines that have closed since the last one was made. */
let deadBytes = 0;

/**
 * V8 leaves shared memory out when it decides to collect garbage, so dead engines would pile up. An ordinary
 * buffer of the same size does count, and costs nothing since it is never written.
 */
function countDeadMemoryAsGarbage(): void {
  try {
    new ArrayBuffer(Math.min(deadBytes, 2 ** 28));
  } catch {
    // A refusal has already made V8 collect.
  }
  deadBytes = 0;
}

/** An engine that shares its jobs with workers, once there is enough work to repay starting them. */
export class ThreadedEngine extends Engine {
  private readonly board: Board | undefined;
  private workers: PooledWorker[] | undefined;
  private shareableMs = 0;

  constructor(threads = defaultThreads()) {
    countDeadMemoryAsGarbage();
    super(threadsAvailable() ? threads : 1);
    if (this.threads > 1) this.board = new Board();
  }

  /** Starts the workers now, for a caller who knows that much work is coming. They take some 30 ms to be ready. */
  hire(): void {
    if (this.workers || !this.board) return;
    const shared = {
      module: compiledModule(true),
      memory: this.heap.memory,
      names: ROUTINE_NAMES,
      board: this.board.buffer,
    };
    this.workers = [];
    for (let thread = 1; thread < this.threads; thread++) {
      const worker = hireWorker({ ...shared, thread });
      if (worker) this.workers.push(worker);
    }
  }

  override *perform(jobs: readonly Job[], deadline: () => number): Generator<void, void, void> {
    if (!this.board || jobs.length === 0 || (jobs.length === 1 && jobs[0].parts <= 1)) {
      return yield* super.perform(jobs, deadline);
    }
    for (let first = 0; first < jobs.length; first += MOST_JOBS) {
      const batch = jobs.slice(first, first + MOST_JOBS);
      const scratch = this.reserveScratch(batch);
      let left = this.board.post(batch, this.heap.buffer.byteLength, scratch, this.scratchStride);
      const { chore } = batch[0];
      while ((left = this.work(this.board, left, deadline(), chore)) > 0) if (performance.now() >= deadline()) yield;
      for (let index = 0; index < batch.length; index++) batch[index].result = this.board.result(index);
    }
  }

  /** Lets the workers go. The engine must not be used afterwards. */
  close(): void {
    this.board?.close();
    for (const worker of this.workers?.splice(0) ?? []) dismissWorker(worker, this.heap.usedBytes);
    if (this.board) deadBytes += this.heap.usedBytes;
  }

  /** Works on the posted parts until `deadline`, or until it is time to hire, and returns how many are left. */
  private work(board: Board, parts: number, deadline: number, chore?: () => void): number {
    if (hasIdleWorker() || this.shareableMs >= SHAREABLE_MS_BEFORE_HIRING) this.hire();
    const start = performance.now();
    const hiringTime = this.workers ? Infinity : start + SHAREABLE_MS_BEFORE_HIRING - this.shareableMs;
    const left = board.work({ routines: this.routines, thread: 0 }, parts, Math.min(deadline, hiringTime), chore);
    if (left < 0) {
      throw new WidemarginError(
        "ENGINE_FAILURE",
        "A thread failed in the middle of its work. Try again on one thread.",
      );
    }
    if (!this.workers) this.shareableMs += performance.now() - start;
    return left;
  }
}
