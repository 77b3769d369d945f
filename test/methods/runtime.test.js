import { afterEach, expect, test, vi } from "vitest";
import { train } from "../../src/index";
import { clouds, fixture } from "../support/data.js";
import { accuracy } from "../support/maths.js";

const heart = fixture("heart");
const hard = clouds({ rows: 6000, columns: 6, spread: 2 });
/** It would run for minutes. */
const endless = { C: 1e7, gamma: 0.5, tolerance: 1e-9 };
const threads = process.getBuiltinModule("worker_threads");

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

/** Collects the workers that start from now on, once earlier tests' idle ones have gone. */
async function watchWorkers() {
  await new Promise((resolve) => setTimeout(resolve, 700));
  const started = [];
  const { Worker } = threads;
  vi.spyOn(threads, "Worker").mockImplementation(function (...args) {
    started.push(new Worker(...args));
    return started.at(-1);
  });
  return started;
}

test("progress runs from 0 to 1 and never falls", async () => {
  const fractions = [];
  await train(hard, {}, { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
});

test("timers run during a fit, and one can abort it while another fit goes on", async () => {
  const aborted = train(hard, endless, { signal: AbortSignal.timeout(100) });
  const beside = train(hard);
  await expect(aborted).rejects.toMatchObject({ code: "ABORTED" });
  expect(Buffer.compare((await beside).toBytes(), (await train(hard)).toBytes())).toBe(0);
});

test("maxSeconds gives the model so far, with a true gap and a warning", async () => {
  const model = await train(hard, { ...endless, maxSeconds: 0.3 });
  expect(model.report).toMatchObject({
    converged: false,
    warnings: [expect.stringMatching(/ran out of time.*Raise maxSeconds/)],
  });
  expect(model.report.gap).toBeGreaterThan(0.001);
  expect(model.decisionFunction(hard.x.slice(0, 9)).every(Number.isFinite)).toBe(true);
});

test("an error in onProgress ends the fit with that error", async () => {
  const onProgress = () => {
    throw new RangeError("mine");
  };
  await expect(train(heart, {}, { onProgress })).rejects.toThrow(RangeError);
});

test("a small fit starts no worker and takes little memory", async () => {
  const started = await watchWorkers();
  const grow = vi.spyOn(WebAssembly.Memory.prototype, "grow");
  await train(heart, {}, { threads: 2 });
  expect(started).toEqual([]);
  expect(grow.mock.contexts.every((memory) => memory.buffer.byteLength < 2 ** 23)).toBe(true);
});

test("a worker that dies costs the fit nothing but time", async () => {
  const large = clouds({ rows: 14_000, columns: 6, spread: 2 });
  const started = await watchWorkers();
  let pauses = 0;
  const model = await train(
    large,
    {},
    { threads: 2, onProgress: () => started.length && ++pauses === 6 && void started[0].terminate() },
  );
  expect(started).toHaveLength(1);
  expect(Buffer.compare(model.toBytes(), (await train(large, {}, { threads: 2 })).toBytes())).toBe(0);
});

test("a system that refuses workers still trains", async () => {
  await watchWorkers();
  threads.Worker.mockImplementation(function () {
    throw new Error("no threads");
  });
  expect((await train(hard, {}, { threads: 2 })).report.converged).toBe(true);
});

test("without SharedArrayBuffer a fit gives the same bytes", async () => {
  const expected = await train(hard, {}, { threads: 2 });
  vi.stubGlobal("SharedArrayBuffer", undefined);
  expect(Buffer.compare((await train(hard, {}, { threads: 2 })).toBytes(), expected.toBytes())).toBe(0);
});

test("memory that cannot grow is an error, and the next fit works", async () => {
  const grow = vi.spyOn(WebAssembly.Memory.prototype, "grow").mockImplementation(() => {
    throw new RangeError("refused");
  });
  await expect(train(hard)).rejects.toMatchObject({ code: "OUT_OF_MEMORY" });
  grow.mockRestore();
  expect(accuracy((await train(heart)).predict(heart.x), heart.y)).toBeGreaterThan(0.85);
});

test("data past 4 GiB is refused before it is copied", async () => {
  const row = new Float64Array(2 ** 20);
  const data = { x: new Array(600).fill(row), y: Array.from({ length: 600 }, (_, i) => i % 2) };
  await expect(train(data)).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(/4 GiB.*--solver stream.*MPI/),
  });
});
