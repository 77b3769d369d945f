import type { Engine } from "./engine";
import { WidemarginError } from "./errors";
import type { Steps } from "./job";

const IS_PAGE = typeof document === "object";
/** The longest that the event loop is kept waiting, but for the part under way. A page has a frame to draw every 16 ms. */
const SLICE_MS = IS_PAGE ? 8 : 15;

export interface DriveOptions {
  readonly signal?: AbortSignal | undefined;
  /** Called before each return to the event loop. */
  readonly onPause?: (() => void) | undefined;
}

/** Resolves after the event loop has had a turn. A timer would do, but browsers stretch it to 4 ms or more. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted)
    throw new WidemarginError("ABORTED", "The work was aborted by its signal.", { cause: signal.reason });
}

/** Runs a computation to its end, in slices between which the event loop runs and `signal` is honoured. */
export async function drive<Result>(engine: Engine, steps: Steps<Result>, options: DriveOptions = {}): Promise<Result> {
  // A page's task has already paid for copying the data, or for the last of many short computations.
  let sliceEnd = performance.now() + (IS_PAGE ? 0 : SLICE_MS);
  const deadline = (): number => sliceEnd;
  const pause = async (): Promise<void> => {
    options.onPause?.();
    await nextTurn();
    throwIfAborted(options.signal);
    sliceEnd = performance.now() + SLICE_MS;
  };

  throwIfAborted(options.signal);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    const performing = engine.perform(step.value, deadline);
    while (!performing.next().done) await pause();
    if (performance.now() >= sliceEnd) await pause();
  }
}
