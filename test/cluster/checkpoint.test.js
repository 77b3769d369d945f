import { cpSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import { hosted } from "../../src/cli/host";
import { trainResumably } from "../../src/cli/train-resumably";
import { CheckpointStore } from "../../src/cluster/checkpoint/store";
import { train, tune } from "../../src/index";
import { decodeContainer, encodeContainer } from "../../src/models/file/safetensors";
import { readDataset } from "../../src/node";
import { tuneAt } from "../../src/tuning/tune";
import { temporaryFolder } from "../support/command.js";
import { fixturePath } from "../support/data.js";
import { readCheckpoint } from "../support/jobs.js";

const path = temporaryFolder();
const read = (name) => readDataset(fixturePath(`data/${name}`));
const BQO = { method: "linear", solver: "bqo" };

async function fit(folder, name, options, { onProgress, ...flags } = {}) {
  const checkpoint = { folder: path(folder), tell: () => undefined, ...flags };
  return (await trainResumably(new ThreadedEngine(1), await read(name), options, checkpoint, onProgress)).report;
}

/** Also says how many trials it had to fit. */
async function search(folder, name, options, settings) {
  const data = await read(name);
  let result;
  const quiet = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  await hosted(name, { checkpoint: path(folder) }, async (host) => {
    const venue = await host.venue(data, options, settings);
    const keep = vi.spyOn(venue, "keep");
    result = { ...(await tuneAt(venue, data, options, settings)), fitted: keep.mock.calls.length };
  }).finally(() => quiet.mockRestore());
  return result;
}

/** Alters a checkpoint's metadata, and keeps its checksum right. */
function rewrite(folder, change) {
  const file = path(`${folder}/rank-0.checkpoint`);
  const { metadata, tensors } = decodeContainer(new Uint8Array(readFileSync(file)));
  const { format, version, checkpoint } = metadata;
  writeFileSync(
    file,
    Buffer.concat(encodeContainer(change({ format, version, checkpoint }), Object.fromEntries(tensors))),
  );
}

describe("a fit's checkpoint", () => {
  test.each([
    ["glass.svm", { ...BQO, loss: "hinge", blocks: 3, C: 0.1 }],
    ["glass.svm", { method: "svc", C: 10 }],
    ["heart.svm", { method: "nu-svc" }],
    ["diabetes.svm", { method: "svr", C: 100 }],
    ["diabetes.svm", { method: "nu-svr", C: 100 }],
    ["heart.svm", { method: "one-class" }],
  ])("lets a stopped fit of %s with %j go on to the optimum, and then has nothing left to do", async (name, given) => {
    const [folder, options] = [`${given.method}-stopped`, { ...given, tolerance: 1e-6 }];
    const plain = (await train(await read(name), options)).report;
    expect(await fit(folder, name, { ...options, maxIterations: 20 })).toMatchObject({ converged: false });
    const resumed = await fit(folder, name, options);
    expect(resumed.converged).toBe(true);
    expect(resumed.objective / plain.objective).toBeCloseTo(1, 5);
    const again = await fit(folder, name, { ...options, maxIterations: 1 });
    expect(again.objective / plain.objective).toBeCloseTo(1, 5);
  });

  test("that was saved in the midst of smo leads to the optimum", async () => {
    const [options, { write }] = [{ C: 100, tolerance: 1e-6 }, CheckpointStore.prototype];
    const crash = vi.spyOn(CheckpointStore.prototype, "write").mockImplementation(function (contents) {
      write.call(this, contents);
      if ([...contents.arrays].some(([name, [count]]) => name.endsWith("iterations") && count > 0))
        throw new Error("crash");
    });
    const broken = fit("midst", "vowel.svm", options, { seconds: 0 }).finally(() => crash.mockRestore());
    await expect(broken).rejects.toThrow("crash");
    const plain = (await train(await read("vowel.svm"), options)).report;
    expect((await fit("midst", "vowel.svm", options)).objective / plain.objective).toBeCloseTo(1, 5);
  });

  test("of other data, options or ranks is refused, and left as it is", async () => {
    await fit("other", "heart.svm", { C: 2 });
    const before = readFileSync(path("other/rank-0.checkpoint"));
    await expect(fit("other", "glass.svm", { C: 2 })).rejects.toThrow(/of other data\. Give --checkpoint another/);
    await expect(fit("other", "heart.svm", {})).rejects.toThrow("C was 2, and is now 1");
    await expect(fit("other", "heart.svm", { C: 2, classWeights: "balanced" })).rejects.toThrow("was not set");
    await expect(search("other", "heart.svm", { C: 2 }, {})).rejects.toThrow('of the command "train"');
    expect(readFileSync(path("other/rank-0.checkpoint"))).toEqual(before);
    rewrite("other", (kept) => ({ ...kept, checkpoint: kept.checkpoint.replace('"ranks":1', '"ranks":4') }));
    await expect(fit("other", "heart.svm", { C: 2 })).rejects.toThrow("number of ranks is 4");
  });

  test("from before an option existed opens while that option is at its default", async () => {
    await fit("older", "heart.svm", {});
    rewrite("older", (kept) => ({ ...kept, checkpoint: kept.checkpoint.replace(',"shrinking":true', "") }));
    await expect(fit("older", "heart.svm", { shrinking: false })).rejects.toThrow("shrinking was not set");
    expect(await fit("older", "heart.svm", { maxIterations: 1 })).toMatchObject({ gap: expect.closeTo(0, 3) });
  });

  test("that is of a later format, or cut short, is refused", async () => {
    await fit("damaged", "heart.svm", {});
    rewrite("damaged", (kept) => ({ ...kept, version: "2" }));
    await expect(fit("damaged", "heart.svm", {})).rejects.toThrow("needs a later release");
    writeFileSync(path("damaged/rank-0.checkpoint"), readFileSync(path("damaged/rank-0.checkpoint")).subarray(0, -8));
    await expect(fit("damaged", "heart.svm", {})).rejects.toThrow("cut short or altered");
  });

  test("needs a folder, and a solver that can keep one", async () => {
    writeFileSync(path("file"), "");
    await expect(fit("file", "heart.svm", {})).rejects.toThrow("it is a file");
    await expect(fit("none", "heart.svm", { method: "proximal" })).rejects.toThrow("cannot keep a checkpoint");
  });

  test("clears away a killed run's temporary file, and warns once if it cannot be written", async () => {
    mkdirSync(path("lost"));
    writeFileSync(path("lost/.rank-0.checkpoint.abc.tmp"), "half");
    await fit("lost", "heart.svm", BQO);
    expect(readdirSync(path("lost"))).toEqual(["rank-0.checkpoint"]);
    const [tell, onProgress] = [vi.fn(), () => rmSync(path("gone"), { recursive: true, force: true })];
    expect(await fit("gone", "heart.svm", BQO, { seconds: 0, tell, onProgress })).toMatchObject({ converged: true });
    expect(tell.mock.calls).toEqual([[expect.stringMatching(/^warning: .*The work goes on/)]]);
  });
});

describe("a search's checkpoint", () => {
  test.each(["pattern", "gradient", "random"])("spares a %s search the trials that it has", async (strategy) => {
    const first = await search(strategy, "heart.svm", {}, { strategy, folds: 2, maxTrials: 3 });
    const settings = { strategy, folds: 2, maxTrials: 5 };
    const [resumed, plain] = [
      await search(strategy, "heart.svm", {}, settings),
      await tune(await read("heart.svm"), {}, settings),
    ];
    expect([first.fitted, resumed.fitted]).toEqual([3, 2]);
    expect(resumed.trials.slice(0, 3)).toEqual(first.trials);
    expect(resumed.trials.map(({ score }) => score)).toEqual(plain.trials.map(({ score }) => score));
    expect(Object.keys(readCheckpoint(path(`${strategy}/refit.checkpoint`)).arrays)).not.toEqual([]);
    await expect(search(strategy, "heart.svm", {}, { ...settings, folds: 3 })).rejects.toThrow("folds was 2");
  });
});

describe.each(readdirSync(fixturePath("checkpoints")))("the stored checkpoint %s", (name) => {
  const { data, options, settings, report } = JSON.parse(
    readFileSync(fixturePath(`checkpoints/${name}/run.json`), "utf8"),
  );

  test("resumes where it stopped", async () => {
    cpSync(fixturePath(`checkpoints/${name}`), path(name), { recursive: true });
    if (settings) {
      const kept = readCheckpoint(path(`${name}/rank-0.checkpoint`)).trials.map(({ trial }) => trial);
      const { trials, fitted } = await search(name, data, options, settings);
      return expect([trials, fitted]).toEqual([expect.arrayContaining(kept), trials.length - kept.length]);
    }
    const stopped = await fit(name, data, { ...options, maxIterations: 1 });
    expect(stopped.objective / report.objective).toBeCloseTo(1, 2);
    expect(stopped.gap).toBeLessThan(1.01 * report.gap);
    const [ended, plain] = [await fit(name, data, options), (await train(await read(data), options)).report];
    expect(ended.objective / plain.objective).toBeCloseTo(1, 2);
  });
});
