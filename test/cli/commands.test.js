import { spawn } from "node:child_process";
import { once } from "node:events";
import { lstatSync, readFileSync, readdirSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { loadModel, readDataset } from "../../src/node";
import { train } from "../../src/index";
import { COMMAND, temporaryFolder, widemargin } from "../support/command.js";
import { clouds, fixture, fixturePath, toLibsvm } from "../support/data.js";

const path = temporaryFolder();
const GLASS = fixturePath("data/glass.svm");
const glass = fixture("glass");
let model;

beforeAll(async () => {
  widemargin(["train", GLASS, "-o", path("glass.wm"), "-C", "10"]);
  model = await loadModel(path("glass.wm"));
});

describe("train", () => {
  test("writes the model that the library would, from a file, gzip or standard input", async () => {
    expect(model.toBytes()).toEqual((await train(await readDataset(GLASS), { C: 10 })).toBytes());
    const { stdout, stderr } = widemargin(["train", "-", "-o", path("piped.wm"), "-C10", "--json"], {
      input: gzipSync(readFileSync(GLASS)),
    });
    expect(readFileSync(path("piped.wm"))).toEqual(readFileSync(path("glass.wm")));
    expect([JSON.parse(stdout), stderr]).toEqual([{ ...model.report, seconds: expect.any(Number) }, ""]);
  });

  test("gives the same file on one thread and on two, from a file large enough for both", () => {
    writeFileSync(path("large.svm"), toLibsvm(clouds({ rows: 2500, columns: 100, classes: 3, spread: 2 })));
    for (const threads of [1, 2])
      widemargin(["train", path("large.svm"), "-o", path(`${threads}.wm`), "--threads", threads]);
    expect(Buffer.compare(readFileSync(path("1.wm")), readFileSync(path("2.wm")))).toBe(0);
  });

  test("takes every kind of value as a flag, over --options", async () => {
    writeFileSync(path("options.json"), '{ "C": 3, "degree": 2 }');
    const gamma = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((value) => value / 10);
    const flags = `--kernel poly --coef0 -.5 -C 4 --gamma ${gamma} --class-weights 1=2,2=0.5 --cache-mb 1e1`.split(" ");
    widemargin([
      "train",
      "--no-shrinking",
      GLASS,
      "-o",
      path("flags.wm"),
      "--options",
      `@${path("options.json")}`,
      ...flags,
    ]);
    const expected = {
      C: 4,
      degree: 2,
      kernel: "poly",
      coef0: -0.5,
      gamma,
      classWeights: { 1: 2, 2: 0.5 },
      cacheMB: 10,
      shrinking: false,
    };
    expect((await loadModel(path("flags.wm"))).options).toMatchObject(expected);
  });

  test("puts warnings on standard error", () => {
    const { status, stdout, stderr } = widemargin(["train", GLASS, "-o", path("short.wm"), "--max-iterations", 2]);
    expect([status, stdout, stderr]).toEqual([
      0,
      expect.stringContaining("did not converge"),
      expect.stringMatching(/^warning: .*maxIterations/),
    ]);
  });

  test("writes through a link, and leaves no temporary file", () => {
    writeFileSync(path("target.wm"), "old");
    symlinkSync(path("target.wm"), path("link.wm"));
    widemargin(["train", GLASS, "-o", path("link.wm"), "-C", 10]);
    expect(lstatSync(path("link.wm")).isSymbolicLink()).toBe(true);
    expect(readFileSync(path("target.wm"))).toEqual(readFileSync(path("glass.wm")));
    expect(readdirSync(path()).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });

  test("leaves an existing model intact when it fails or is interrupted", async () => {
    writeFileSync(path("kept.wm"), "precious");
    expect(widemargin(["train", "-", "-o", path("kept.wm")], { input: "1 1:1\n1 1:2\n" }).status).toBe(1);
    const child = spawn(process.execPath, [
      COMMAND,
      "train",
      "-",
      "-o",
      path("kept.wm"),
      "-C",
      "1e7",
      "--tolerance",
      "1e-9",
    ]);
    child.stdin.end(toLibsvm(clouds({ rows: 6000, columns: 6, spread: 2 })), () =>
      setTimeout(() => child.kill("SIGINT"), 300),
    );
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(readFileSync(path("kept.wm"), "utf8")).toBe("precious");
  });
});

describe("predict", () => {
  test("prints a label a line, to standard output or a file", () => {
    const lines = `${model.predict(glass.x).join("\n")}\n`;
    expect(widemargin(["predict", path("glass.wm"), GLASS]).stdout).toBe(lines);
    widemargin(["predict", path("glass.wm"), GLASS, "-o", path("out.txt")]);
    expect(readFileSync(path("out.txt"), "utf8")).toBe(lines);
  });

  test("adds scores, ranks classes, and needs no labels", () => {
    const input = toLibsvm({ x: glass.x, y: glass.y.map(() => "") });
    const json = JSON.parse(widemargin(["predict", path("glass.wm"), "-", "--scores", "--json"], { input }).stdout);
    expect(json).toEqual({ predictions: model.predict(glass.x), scores: model.decisionFunction(glass.x) });
    const [line] = widemargin(["predict", path("glass.wm"), GLASS, "--scores", "--top-k", 2]).stdout.split("\n");
    expect(line.split("\t").map(Number)).toEqual([...model.predictTopK(glass.x, 2)[0], ...json.scores[0]]);
  });
});

test("evaluate, inspect and methods describe what they are given", () => {
  expect(widemargin(["evaluate", path("glass.wm"), GLASS]).stdout).toMatch(/accuracy +\d\d\.\d\d% \(\d+ of 214\)/);
  expect(widemargin(["inspect", path("glass.wm")]).stdout).toMatch(
    /svc, solved by smo[^]*15, one for each pair[^]*C=10/,
  );
  expect(JSON.parse(widemargin(["inspect", path("glass.wm"), "--json"]).stdout)).toMatchObject({
    kind: "kernel",
    classes: model.classes,
  });
  expect(widemargin(["methods"]).stdout).toMatch(/^nu-svr +regression/m);
  expect(widemargin(["methods", "svr"]).stdout).toMatch(/--epsilon +errors up to/);
  expect(widemargin(["train", "--help"]).stdout).toMatch(/--cache-mb <value>/);
});

test("inspect lists a linear model's strongest features, numbered as in the file", () => {
  widemargin(["train", "-", "-o", path("linear.wm"), "--kernel", "linear"], { input: "1 2:1 7:3\n-1 2:-1 7:-3\n" });
  expect(widemargin(["inspect", path("linear.wm")]).stdout).toMatch(/strongest +for 1 over -1: 7:0.3 2:0.1/);
});

describe("a failure is one paragraph with its place, and no stack", () => {
  test.each([
    [1, ["train", "-", "-o", path("x.wm")], /standard input, line 2: expected index:value/],
    [1, ["train", path("missing.svm"), "-o", path("x.wm")], /Cannot read .*missing.svm: there is no such file/],
    [1, ["train", path(), "-o", path("x.wm")], /it is a folder/],
    [1, ["train", GLASS, "-o", path("no/x.wm")], /Cannot write .*x.wm/],
    [1, ["predict", GLASS, GLASS], /glass.svm: This is not a widemargin model/],
    [2, ["train", GLASS, "-o", GLASS], /would replace the input/],
    [2, ["train", GLASS, "-o", path("x.wm"), "-C", "lots"], /"C" must be a number above 0, but it is "lots"/],
    [2, ["train", GLASS, "-o", path("x.wm"), "--gama", "1"], /--gama[^]*Did you mean --gamma/],
    [2, ["train", GLASS, "-o", path("x.wm"), "--options", "{C:1}"], /must be a JSON object/],
    [2, ["train", GLASS, "-o", path("x.wm"), "--threads", "0"], /threads must be/],
    [2, ["train", GLASS, "-o", path("x.wm"), "--shrinking", "0"], /"shrinking" must be true or false/],
    [2, ["train", GLASS, "-o", "-"], /cannot go to standard output/],
    [2, ["train", GLASS], /--output/],
    [2, ["methods", "svm"], /no method "svm"/],
  ])("status %i for %j", (expected, args, message) => {
    const { status, stdout, stderr } = widemargin(args, { input: "1 1:1\n-1 oops\n" });
    expect([status, stdout, stderr]).toEqual([expected, "", expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/\n\n|\n\s+at /);
  });
});

test.each([
  ['{\n  "C": 10,\n}', /faulty.json stops being JSON at line 3, column 1\. .* no comma after a last item/],
  ["// tuned\n{}", /faulty.json has "\/" where JSON allows none/],
  ['{"C":', /faulty.json ends too soon/],
  ["\n", /faulty.json is empty/],
  ["[1]", /faulty.json holds \[1\]/],
])("a file of options or of a space that holds %j is refused with its fault", (text, message) => {
  writeFileSync(path("faulty.json"), text);
  for (const flag of ["--options", "--space"]) {
    const { status, stderr } = widemargin(["tune", GLASS, flag, `@${path("faulty.json")}`]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  }
});

test("a model file too large for one array is refused by name and limit", async () => {
  writeFileSync(path("huge.wm"), "");
  // The file is all one hole, so it takes no room on the disk.
  truncateSync(path("huge.wm"), 5 * 2 ** 30);
  await expect(loadModel(path("huge.wm"))).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(/huge.wm: its 5,368,709,120 bytes are past the limit of 4 GiB/),
  });
});

test("inspect spells out an option that holds objects, and cuts long lists short", () => {
  const knowledge = [{ label: 1, A: [[1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]], b: [-2] }];
  const options = JSON.stringify({ method: "lp-svc", knowledge });
  widemargin(["train", fixturePath("data/heart.svm"), "-o", path("known.wm"), "--options", options]);
  expect(widemargin(["inspect", path("known.wm")]).stdout).toMatch(/knowledge=\[\{.*"A":\[\[1, 0, 0, 0, …\]\]/);
});
