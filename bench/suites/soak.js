// Thousands of mixed fits, aborts and model loads in one process: its memory must stay flat, and nothing may hang.
import { fork } from "node:child_process";
import { median } from "../support/race.js";
import { megabytes, printTable, printTarget, seconds } from "../support/report.js";

const FITS = 2000;
const STRETCHES = 8;
const HANG_SECONDS = 60;
/** Garbage is collected late, so memory swings. A leak lifts its floor: by more than this at 30 kB a fit. */
const MOST_GROWTH_MB = 40;

/** The watchdog is in another process, so that it also sees a loop that never returns to the event loop. */
function watch() {
  const child = fork(new URL("../support/soak-process.js", import.meta.url), [FITS]);
  const steps = [];
  let failure;
  const watchdog = setTimeout(() => {
    failure = `silent for ${HANG_SECONDS} s`;
    child.kill("SIGKILL");
  }, 1000 * HANG_SECONDS);
  child.on("message", (step) => {
    steps.push(step);
    watchdog.refresh();
  });
  return new Promise((resolve) => {
    child.on("close", (status, signal) => {
      clearTimeout(watchdog);
      if (status !== 0) failure ??= `ended with ${signal ?? `status ${status}`}`;
      resolve({ steps, failure });
    });
  });
}

export default async function () {
  const { steps, failure } = await watch();
  const length = FITS / STRETCHES;
  const stretches = Array.from({ length: Math.floor(steps.length / length) }, (_, at) => {
    const own = steps.slice(at * length, (at + 1) * length);
    const resident = own.map((step) => step.megabytes);
    return { ...own.at(-1), least: Math.min(...resident), typical: median(resident), peak: Math.max(...resident) };
  });
  printTable(
    "Every solver in turn, in one process that never forces a collection",
    ["fits", "aborts", "loads", "workers started", "time", "least memory", "median", "peak"],
    stretches.map((end) => [
      end.fits,
      end.aborts,
      end.loads,
      end.workers,
      seconds(end.seconds),
      megabytes(end.least),
      megabytes(end.typical),
      megabytes(end.peak),
    ]),
  );
  const fault = failure ? `: ${failure}, ${steps.at(-1)?.next ?? "at its start"}` : "";
  printTarget(`nothing hangs or fails, and the process ends by itself${fault}`, !failure);
  if (failure) return;
  // The first stretch is left out: code is still being compiled.
  const growth = stretches.at(-1).least - stretches[1].least;
  printTarget(
    `the least resident memory grows by under ${MOST_GROWTH_MB} MB from the second stretch to the last: ${megabytes(growth)}`,
    growth < MOST_GROWTH_MB,
  );
}
