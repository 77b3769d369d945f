import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { crossValidate, loadModel, train, tune } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import { COMMAND, ROOT, run, temporaryFolder, widemargin } from "../support/command.js";
import { fixture, fixturePath } from "../support/data.js";
import { jsonOnRanks, onRanks, readCheckpoint, start, untilSaved } from "../support/jobs.js";
import { largestDifference } from "../support/maths.js";
import { LAUNCHERS } from "../support/mpi.js";
import OBJECTIVES from "../support/objectives/linear.js";

const path = temporaryFolder();
const dataPath = (name) => fixturePath(`data/${name}`);
const linesOf = (name) => readFileSync(dataPath(name), "utf8").trimEnd().split("\n");
const CASES = JSON.parse(readFileSync(fixturePath("optima.json"), "utf8")).filter(({ precise }) =>
  precise.includes("bqo"),
);
const BQO = { method: "linear", solver: "bqo" };
let models = 0;

function trainArguments(data, options, output = path(`${models++}.wm`)) {
  return ["train", data, "-o", output, "--options", JSON.stringify(options)];
}

async function modelOnRanks(ranks, data, options, { flags = [], mpi } = {}) {
  const args = trainArguments(data, options);
  const report = await jsonOnRanks(ranks, [...args, ...flags], mpi);
  expect(report).toMatchObject({ converged: true });
  return loadModel(readFileSync(args[3]));
}

/** Expects the model that one process fits to all the rows. */
async function expectAsAlone(model, data, options) {
  const alone = await train(data, options);
  expect([model.classes, model.input]).toEqual([alone.classes, alone.input]);
  expect(Math.abs(model.report.objective / alone.report.objective - 1)).toBeLessThan(1e-6);
  expect(largestDifference(model.decisionFunction(data.x), alone.decisionFunction(data.x))).toBeLessThan(5e-3);
}

describe.each([1, 2, 4])("on %i ranks", (ranks) => {
  test.each(CASES)("bqo reaches the optimum of the $options.loss loss on $data", async (entry) => {
    const model = await modelOnRanks(ranks, dataPath(entry.data), { ...entry.options, ...BQO, tolerance: 1e-6 });
    const data = fixture(entry.data);
    expect(OBJECTIVES.linear(model, data) / model.report.objective).toBeCloseTo(1, 7);
    expect(Math.abs(model.report.objective / entry.objective - 1)).toBeLessThan(1e-6 + 2e-8);
    expect(largestDifference(model.decisionFunction(data.x.slice(0, 5)), entry.scores)).toBeLessThan(0.02);
  });
});

describe("ranks fit the model of all their rows", () => {
  // Glass is sorted by class, so each part lacks some. Only one part has index 0, and only one has index 40.
  const lines = linesOf("glass.svm");
  const parts = [lines.slice(0, 70), [...lines.slice(70, 150), "2 0:1.5 3:1"], [...lines.slice(150), "1 40:2"], []];
  const texts = parts.map((part) => part.join("\n"));
  texts.forEach((text, at) => writeFileSync(path(`part-${at}.svm`), at === 1 ? gzipSync(text) : text));
  writeFileSync(path("whole.svm"), texts.join("\n"));

  test.each([
    [4, "part-*.svm", { ...BQO, C: 0.01, tolerance: 1e-8, scale: "standard", classWeights: "balanced" }],
    [4, "part-{rank}.svm", { method: "linear", loss: "logistic", multiclass: "ovo", tolerance: 1e-9, scale: "minmax" }],
    [3, "part-?.svm", { method: "proximal" }],
  ])("%i ranks, of which some lack classes or rows, read %s with %j", async (ranks, pattern, options) => {
    await expectAsAlone(
      await modelOnRanks(ranks, path(pattern), options),
      await readDataset(path("whole.svm")),
      options,
    );
  });

  test("with MPICH, and from memory that threads share", async () => {
    const options = { method: "linear-svr", loss: "squared-epsilon-insensitive", tolerance: 1e-12, scale: "minmax" };
    const model = await modelOnRanks(2, dataPath("diabetes.svm"), options, { mpi: "MPICH", flags: ["--threads", 2] });
    await expectAsAlone(model, await readDataset(dataPath("diabetes.svm")), options);
  });

  test("from a table", async () => {
    const { x, y } = fixture("heart.svm");
    const rows = x.map((row, at) => `${row[0]},${row[2] > 0 ? "high" : "low"},${y[at] > 0 ? "ill" : "well"}`);
    writeFileSync(path("heart.csv"), ["age,pain,state", ...rows].join("\n"));
    const options = { method: "linear", solver: "newton", tolerance: 1e-9 };
    const model = await modelOnRanks(2, path("heart.csv"), options, { flags: ["--label", "state"] });
    await expectAsAlone(model, await readDataset(path("heart.csv"), { label: "state" }), options);
  });
});

describe("trials on ranks", () => {
  const heart = dataPath("heart.svm");

  test("cv divides the folds, and predicts every row as one process does", async () => {
    const found = await jsonOnRanks(2, ["cv", dataPath("glass.svm"), "--method", "linear"]);
    const alone = await crossValidate(await readDataset(dataPath("glass.svm")), { method: "linear" });
    expect({ ...found, seconds: 0 }).toEqual({ ...JSON.parse(JSON.stringify(alone)), seconds: 0, stderr: "" });
  });

  test("a grid, with trials that fail and more ranks than its last wave needs, gives the same trials", async () => {
    const [options, space] = [
      { method: "nu-svc", tolerance: 1e-7, precision: "f64" },
      { nu: [0.3, 0.5, 0.99], gamma: [0.01, 0.03, 0.1, 0.3] },
    ];
    const args = [
      "tune",
      heart,
      "-o",
      path("grid.wm"),
      "--options",
      JSON.stringify(options),
      "--space",
      JSON.stringify(space),
    ];
    const [found, alone] = [await jsonOnRanks(3, args), await tune(await readDataset(heart), options, { space })];
    const essence = ({ trials }) => trials.map(({ options, foldScores, error }) => [options, foldScores, !error]);
    expect(essence(found)).toEqual(essence(alone));
    expect(found.trials.filter(({ error }) => error)).toHaveLength(4);
    expect(new Uint8Array(readFileSync(path("grid.wm")))).toEqual(alone.model.toBytes());
  });

  test("a gradient search takes the same steps, and its checkpoint serves any number of ranks", async () => {
    const args = ["tune", heart, "--strategy", "gradient", "--tolerance", 1e-7, "--max-trials", 3];
    const found = await jsonOnRanks(2, [...args, "--checkpoint", path("descent")]);
    const alone = await tune(await readDataset(heart), { tolerance: 1e-7 }, { strategy: "gradient", maxTrials: 3 });
    const losses = ({ trials }) => trials.map(({ smoothedLoss }) => smoothedLoss);
    expect(losses(found)).toHaveLength(3);
    expect(largestDifference(losses(found), losses(alone))).toBeLessThan(1e-4);
    expect((await jsonOnRanks(3, [...args, "--checkpoint", path("descent")])).trials).toEqual(found.trials);
  });
});

describe("failures", () => {
  test("a bad line in the last rank's range stops all, with one message that has the line's number", async () => {
    writeFileSync(path("bad.svm"), linesOf("heart.svm").with(250, "1 3:oops").join("\n"));
    const { status, stderr } = await onRanks(3, trainArguments(path("bad.svm"), BQO, path("bad.wm")));
    const alone = widemargin(trainArguments(path("bad.svm"), BQO));
    expect(alone.stderr).toContain("bad.svm, line 251");
    expect([status, stderr.match(/^widemargin: .*\n/gm)]).toEqual([1, [alone.stderr]]);
    expect(existsSync(path("bad.wm"))).toBe(false);
  });

  test("a killed rank ends the job with the old model intact, and the same command then reaches the optimum", async () => {
    const { data, options, objective } = CASES.find(
      (entry) => entry.options.loss === "hinge" && entry.options.C === 10,
    );
    const [folder, output] = [path("killed"), path("killed/model.wm")];
    mkdirSync(folder);
    writeFileSync(output, "the old model");
    const args = trainArguments(dataPath(data), { ...options, ...BQO, tolerance: 1e-6 }, output);
    args.push("--checkpoint", join(folder, "saved"));
    const notingPid = ["sh", "-c", 'echo $$ > "$0-$OMPI_COMM_WORLD_RANK"; exec "$@"', path("pid")];
    const job = start([
      ...LAUNCHERS["Open MPI"](2),
      ...notingPid,
      process.execPath,
      COMMAND,
      ...args,
      "--checkpoint-seconds",
      0,
    ]);
    const saved = (rank) => join(folder, `saved/rank-${rank}.checkpoint`);
    for (const rank of [0, 1]) await untilSaved(job, saved(rank), ({ arrays }) => arrays["bqo.0.progress"][0] > 100);
    process.kill(Number(readFileSync(path("pid-1"), "utf8")), "SIGKILL");
    expect((await job.ended).status).toBeGreaterThan(0);
    expect([readdirSync(folder).sort(), readFileSync(output, "utf8")]).toEqual([
      ["model.wm", "saved"],
      "the old model",
    ]);
    expect(readCheckpoint(saved(0)).arrays["bqo.0.progress"][1] / objective).toBeGreaterThan(1 + 1e-6);

    const resumed = await jsonOnRanks(2, args);
    expect(resumed).toMatchObject({ converged: true, stderr: `Resuming from ${join(folder, "saved")}.\n` });
    expect(Math.abs(resumed.objective / objective - 1)).toBeLessThan(1e-6 + 2e-8);
    expect((await loadModel(readFileSync(output))).report.objective).toBe(resumed.objective);
    expect(readdirSync(join(folder, "saved")).sort()).toEqual(["rank-0.checkpoint", "rank-1.checkpoint"]);
  });

  const launched = { ...process.env, OMPI_COMM_WORLD_SIZE: "2" };

  test("a missing libmpi is explained, and matters only under a launcher", () => {
    const args = trainArguments(dataPath("heart.svm"), BQO);
    const missing = { WIDEMARGIN_MPI: path("libmpi.so") };
    const { status, stderr } = widemargin(args, { env: { ...launched, ...missing } });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/no MPI library can be loaded.*Install Open MPI/)]);
    expect(widemargin(args, { env: { ...process.env, ...missing } }).status).toBe(0);
  });

  test("a missing koffi is explained, and matters only under a launcher", () => {
    cpSync(join(ROOT, "dist/cli"), path("bare/cli"), { recursive: true });
    cpSync(COMMAND, path("bare/cli.cjs"));
    // An empty package hides any koffi in the folders above.
    mkdirSync(path("bare/node_modules/koffi"), { recursive: true });
    writeFileSync(path("bare/node_modules/koffi/package.json"), '{ "exports": {} }');
    symlinkSync(join(ROOT, "node_modules/commander"), path("bare/node_modules/commander"));
    const args = [path("bare/cli.cjs"), ...trainArguments(dataPath("heart.svm"), BQO)];
    const { status, stderr } = run(process.execPath, args, { env: launched });
    expect([status, stderr]).toEqual([1, expect.stringContaining("npm install koffi")]);
    expect(run(process.execPath, args, { env: { ...launched, WIDEMARGIN_MPI: "off" } }).status).toBe(0);
  });
});
