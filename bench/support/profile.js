import { Session } from "node:inspector/promises";
import { basename } from "node:path";

const BUSIEST = 8;

function kindOf({ functionName, url }) {
  if (url.startsWith("wasm:")) return "wasm";
  if (functionName === "(garbage collector)") return "garbage";
  return functionName === "(program)" || functionName === "(idle)" ? "other" : "javascript";
}

/** On the clock of the profiler's samples. */
const microseconds = () => Number(process.hrtime.bigint() / 1000n);

function summarise(frames) {
  const shares = { wasm: 0, javascript: 0, garbage: 0, other: 0 };
  const places = new Map();
  for (const frame of frames) {
    const { functionName, url, lineNumber } = frame;
    const place = url ? `${functionName} (${basename(url)}:${lineNumber + 1})`.trim() : functionName;
    shares[kindOf(frame)] += 1 / frames.length;
    if (kindOf(frame) !== "wasm") places.set(place, (places.get(place) ?? 0) + 1 / frames.length);
  }
  return { ...shares, busiest: [...places].sort(([, a], [, b]) => b - a).slice(0, BUSIEST) };
}

/**
 * Samples this thread during `work`, which calls `mark` at the start and at the end of each part of interest.
 * Gives the shares of those parts' samples by kind, and the busiest functions outside WebAssembly. "other" is the
 * runtime's own work and waiting. Samples are counted and not timed, so other processes hardly matter.
 */
export async function profile(work) {
  const session = new Session();
  session.connect();
  await session.post("HeapProfiler.collectGarbage");
  await session.post("Profiler.enable");
  await session.post("Profiler.start");
  const marks = [];
  await work(() => marks.push(microseconds()));
  const { nodes, samples, timeDeltas, startTime } = (await session.post("Profiler.stop")).profile;
  session.disconnect();

  const frames = new Map(nodes.map(({ id, callFrame }) => [id, callFrame]));
  const marked = [];
  let [time, passed] = [startTime, 0];
  samples.forEach((id, at) => {
    time += timeDeltas[at];
    while (marks[passed] <= time) passed++;
    if (passed % 2 === 1 && frames.get(id).url !== "node:inspector") marked.push(frames.get(id));
  });
  return summarise(marked);
}
