import { WORKER_SOURCE } from "./generated/worker-source";
import type { Assignment } from "./worker";

/** An idle worker waits this long for another engine. */
const IDLE_MS = 500;
/** A worker rarely collects garbage, so it keeps the memories that it has served. Past this much, it goes. */
const MOST_SERVED_BYTES = 256 * 2 ** 20;
/** Past this, more threads only contend for one board. */
const MOST_DEFAULT_THREADS = 16;

export interface PooledWorker {
  assign(assignment: Assignment): void;
  stop(): void;
  stopped: boolean;
  servedBytes: number;
}

const idle = new Map<PooledWorker, ReturnType<typeof setTimeout>>();
/** The address of the workers' script in a browser. */
let scriptUrl: string | undefined;
/** A page whose policy forbids one worker forbids them all, and would report each attempt as a violation. */
let areForbidden = false;

/** Node's modules come from `process`, so that bundlers for the browser find nothing to resolve. */
function nodeProcess(): NodeJS.Process | undefined {
  return typeof process === "object" && "getBuiltinModule" in process ? process : undefined;
}

export function threadsAvailable(): boolean {
  if (typeof SharedArrayBuffer !== "function" || areForbidden) return false;
  return nodeProcess() !== undefined || (typeof Worker === "function" && globalThis.crossOriginIsolated);
}

export function defaultThreads(): number {
  if (!threadsAvailable()) return 1;
  const cores = nodeProcess()?.getBuiltinModule("os").availableParallelism() ?? navigator.hardwareConcurrency;
  return Math.min(cores, MOST_DEFAULT_THREADS);
}

function pooled(thread: { postMessage(message: Assignment): void; terminate(): unknown }): PooledWorker {
  return {
    stopped: false,
    servedBytes: 0,
    assign: (assignment) => thread.postMessage(assignment),
    stop() {
      this.stopped = true;
      thread.terminate();
    },
  };
}

function startInNode(node: NodeJS.Process): PooledWorker {
  const threads = node.getBuiltinModule("worker_threads");
  // Its own streams and no inherited flags: the worker must not touch the program's output or run its preloads.
  const thread = new threads.Worker(WORKER_SOURCE, { eval: true, execArgv: [], env: {}, stdout: true, stderr: true });
  const worker = pooled(thread);
  thread.on("error", () => worker.stop()).on("exit", () => worker.stop());
  thread.unref();
  return worker;
}

function startInBrowser(): PooledWorker {
  scriptUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  let thread: Worker;
  try {
    thread = new Worker(scriptUrl);
  } catch (refusal) {
    areForbidden = true;
    throw refusal;
  }
  const worker = pooled(thread);
  thread.onerror = (event: Event) => {
    // Or it would reach the page's own handlers, though the other threads do this one's share.
    event.preventDefault();
    // A script that was not allowed to load gives a bare event.
    areForbidden ||= !(event instanceof ErrorEvent);
    worker.stop();
  };
  return worker;
}

function takeIdle(): PooledWorker | undefined {
  for (const [worker, timer] of idle) {
    idle.delete(worker);
    clearTimeout(timer);
    if (!worker.stopped) return worker;
  }
  return undefined;
}

/** An idle or a new worker, put to work; undefined if the system will not start one. The others then do its share. */
export function hireWorker(assignment: Assignment): PooledWorker | undefined {
  if (areForbidden) return undefined;
  try {
    const node = nodeProcess();
    const worker = takeIdle() ?? (node ? startInNode(node) : startInBrowser());
    worker.assign(assignment);
    return worker;
  } catch {
    return undefined;
  }
}

export function hasIdleWorker(): boolean {
  return idle.size > 0;
}

/** Takes back a worker whose board is closed. */
export function dismissWorker(worker: PooledWorker, memoryBytes: number): void {
  worker.servedBytes += memoryBytes;
  if (worker.stopped || worker.servedBytes > MOST_SERVED_BYTES) return worker.stop();
  const timer = setTimeout(() => {
    idle.delete(worker);
    worker.stop();
  }, IDLE_MS);
  if (typeof timer === "object") timer.unref();
  idle.set(worker, timer);
}
