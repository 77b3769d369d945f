// The package as a user gets it. Installing needs the npm registry.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import ts from "typescript";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, run, temporaryFolder } from "../support/command.js";
import { fixturePath } from "../support/data.js";
import bundlers from "./browser/bundlers.js";

const path = temporaryFolder();
const HEART = fixturePath("data/heart.svm");
const [PACKED, CLONED] = [path("from-tarball"), path("from-git")];

const tool = (name) => join(ROOT, "node_modules/.bin", name);

function succeed(program, args, cwd) {
  const { status, stdout, stderr } = run(program, args, { cwd });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** npm installs every development dependency of a clone before it builds. Those that no build script names can go. */
function withBuildToolsOnly(manifest) {
  const scripts = readdirSync(join(ROOT, "scripts")).map((name) => readFileSync(join(ROOT, "scripts", name), "utf8"));
  const isNeeded = ([name]) =>
    name === "typescript" || scripts.some((script) => script.includes(`"${name}"`) || script.includes(`"${name}/`));
  return {
    ...manifest,
    devDependencies: Object.fromEntries(Object.entries(manifest.devDependencies).filter(isNeeded)),
  };
}

/** A repository of the working tree, so that what is tested need not be committed. */
function repository() {
  const folder = path("repository");
  const files = succeed("git", ["ls-files", "--cached", "--others", "--exclude-standard", ":!test", ":!bench"], ROOT);
  // The compiled WebAssembly comes too. `npm ci` has compiled it from a clean tree, with the same script.
  for (const file of [...files.trim().split("\n"), "bindings/generated"])
    cpSync(join(ROOT, file), join(folder, file), { recursive: true });
  const manifest = join(folder, "package.json");
  writeFileSync(manifest, JSON.stringify(withBuildToolsOnly(JSON.parse(readFileSync(manifest, "utf8")))));
  succeed("git", ["init", "-q"], folder);
  succeed("git", ["add", "--force", "."], folder);
  succeed("git", ["-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "All"], folder);
  return `git+file://${folder}`;
}

function install(source, project) {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  const env = { ...process.env, npm_config_audit: "false", npm_config_prefer_offline: "true" };
  return promisify(execFile)("npm", ["install", source], { cwd: project, env });
}

const PROGRAM = `
import { train } from "widemargin";
import { readDataset, saveModel } from "widemargin/node";
import { loadModel } from "widemargin/predict";
const data = await readDataset(${JSON.stringify(HEART)});
const model = await train(data, { C: 10 });
await saveModel(model, "library.wm");
console.log((await loadModel(model.toBytes())).predict(data.x).join("\\n"));
`;

const TYPED_PROGRAM = `
import { type Label, train } from "widemargin";
const data = { x: [[0], [1]], y: ["a", "b"] };
const model = await train(data, { method: "nu-svc", nu: 0.3, kernel: "poly", shrinking: false });
export const labels: Label[] = model.predict([[2]]);
export const size = model.kind === "kernel" ? model.supportVectors.rows : 0;
// @ts-expect-error svr has no nu
await train(data, { method: "svr", nu: 0.3 });
// @ts-expect-error there is no such kernel
await train(data, { kernel: "gaussian" });
`;

let tarball, cloning;

beforeAll(async () => {
  // It is the slowest part, and goes on beside the tests before its own.
  cloning = Promise.allSettled([install(repository(), CLONED)]);
  // The tests' own build has just run.
  succeed("npm", ["pack", "--ignore-scripts", "--pack-destination", path()], ROOT);
  tarball = path(readdirSync(path()).find((name) => name.endsWith(".tgz")));
  await install(tarball, PACKED);
  return () => cloning;
});

function node(project, name, source, flags = []) {
  writeFileSync(join(project, name), source);
  return succeed(process.execPath, [...flags, name], project);
}

function expectCommandAndImportsToAgree(project) {
  const command = join(project, "node_modules/.bin/widemargin");
  succeed(command, ["train", HEART, "-o", "command.wm", "-C", "10"], project);
  expect(succeed(command, ["predict", "command.wm", HEART], project)).toBe(node(project, "main.js", PROGRAM));
}

describe("the packed package", () => {
  test("has a command and imports that work, and agree", () => expectCommandAndImportsToAgree(PACKED));

  test("can be required", () => {
    const required = PROGRAM.replace(/import (.*) from (.*);/g, "const $1 = require($2);");
    const strictly = ["--no-experimental-require-module"].filter((flag) =>
      process.allowedNodeEnvironmentFlags.has(flag),
    );
    expect(node(PACKED, "main.cjs", `(async () => {${required}})();`, strictly)).toBe(node(PACKED, "main.js", PROGRAM));
  });

  test("has types that know each method's options", () => {
    writeFileSync(join(PACKED, "typed.ts"), TYPED_PROGRAM);
    const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] };
    const program = ts.createProgram([join(PACKED, "typed.ts")], options);
    // tsc would check the dependencies' declarations too, which takes far longer, or else not the package's.
    const own = program.getSourceFiles().filter(({ fileName }) => !/node_modules\/(?!widemargin)/.test(fileName));
    expect(own.length).toBeGreaterThan(1);
    const faults = own.flatMap((file) => ts.getPreEmitDiagnostics(program, file));
    expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
  });

  test("pleases publint", () => {
    expect(succeed(tool("publint"), ["run", "--strict", tarball], ROOT)).toContain("All good");
  });

  test("has the right types under every module resolution", () => {
    expect(succeed(tool("attw"), [tarball], ROOT)).toContain("No problems found");
  });

  test.each(["predict.js", "browser/predict.js"])("has a %s of under 20,000 bytes gzipped", (name) => {
    expect(gzipSync(readFileSync(join(PACKED, "node_modules/widemargin/dist", name))).length).toBeLessThan(20_000);
  });

  describe("in Chromium", () => bundlers(PACKED, (name, args, cwd) => succeed(tool(name), args, cwd)));
});

test("an install from a git URL builds a command and imports that work, and agree", async () => {
  const [{ reason }] = await cloning;
  expect(reason).toBeUndefined();
  expectCommandAndImportsToAgree(CLONED);
  for (const name of ["index.d.ts", "predict.js"]) {
    const [built, packed] = [CLONED, PACKED].map((project) => join(project, "node_modules/widemargin/dist", name));
    expect(readFileSync(built, "utf8")).toBe(readFileSync(packed, "utf8"));
  }
}, 300_000);
