// The package as a user gets it. Installing needs the npm registry.
import { cpSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import webpack from "webpack";
import { loadModel, train } from "../../dist/index.js";
import { launchChromium, openPage, serve } from "../support/browser.js";
import { ROOT, run, temporaryFolder } from "../support/command.js";
import { fixture, fixturePath } from "../support/data.js";
import { largestDifference } from "../support/maths.js";

const path = temporaryFolder();
const HEART = fixturePath("data/heart.svm");

function succeed(program, args, cwd) {
  const { status, stdout, stderr } = run(program, args, { cwd });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** A copy of the working tree, so that what is tested need not be committed and no build disturbs the other tests. */
function copyOfProject(name) {
  const files = succeed("git", ["ls-files", "--cached", "--others", "--exclude-standard"], ROOT).trim().split("\n");
  for (const file of files) cpSync(join(ROOT, file), path(`${name}/${file}`));
  return path(name);
}

function repository() {
  const folder = copyOfProject("repository");
  const identity = ["-c", "user.name=test", "-c", "user.email=test@localhost"];
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    [...identity, "commit", "-qm", "All"],
  ])
    succeed("git", args, folder);
  return `git+file://${folder}`;
}

function tarball() {
  const packed = () => readdirSync(path()).find((name) => name.endsWith(".tgz"));
  // The tests' own build has just run.
  if (!packed()) succeed("npm", ["pack", "--ignore-scripts", "--pack-destination", path()], ROOT);
  return path(packed());
}

const tool = (name) => join(ROOT, "node_modules/.bin", name);
const projectOf = (name) => path(name.replace(/\W/g, "-"));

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

describe.each([
  ["npm pack", tarball],
  ["a git URL", repository],
])("installed from %s", (name, source) => {
  const project = projectOf(name);

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "type": "module" }');
    succeed("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", source()], project);
  });

  test("the command and the imports work, and agree", () => {
    writeFileSync(join(project, "main.js"), PROGRAM);
    const command = join(project, "node_modules/.bin/widemargin");
    succeed(command, ["train", HEART, "-o", "command.wm", "-C", "10"], project);
    expect(succeed(command, ["predict", "command.wm", HEART], project)).toBe(
      succeed(process.execPath, ["main.js"], project),
    );
  });

  test("it can be required", () => {
    const required = PROGRAM.replace(/import (.*) from (.*);/g, "const $1 = require($2);");
    writeFileSync(join(project, "main.cjs"), `(async () => {${required}})();`);
    const strictly = ["--no-experimental-require-module"].filter((flag) => process.allowedNodeEnvironmentFlags.has(flag));
    expect(succeed(process.execPath, [...strictly, "main.cjs"], project)).toBe(succeed(process.execPath, ["main.js"], project));
  });

  test("its types know each method's options", () => {
    writeFileSync(join(project, "typed.ts"), TYPED_PROGRAM);
    const flags = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "typed.ts"];
    expect(succeed(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), ...flags], project)).toBe("");
  });
});

describe("the packed package", () => {
  test("pleases publint", () => {
    expect(succeed(tool("publint"), ["run", "--strict", tarball()], ROOT)).toContain("All good");
  });

  test("has the right types under every module resolution", () => {
    expect(succeed(tool("attw"), [tarball()], ROOT)).toContain("No problems found");
  });
});

const PAGES = {
  predict: `
    import { loadModel } from "widemargin/predict";
    loadModel("/command.wm").then((model) => (window.result = model.decisionFunction(ROWS)));`,
  train: `
    import { train } from "widemargin";
    const scores = (options) => train({ x: ROWS, y: LABELS }, options).then((model) => model.decisionFunction(ROWS));
    Promise.all([scores({ C: 10 }), scores({ method: "lp-svc" })]).then((all) => (window.result = all));`,
  shaken: `
    import { loadModel } from "widemargin";
    loadModel("/command.wm").then((model) => (window.result = model.decisionFunction(ROWS)));`,
};

/** Each bundles src/index.js into dist/, with its default settings, and returns the script's path there. */
const BUNDLERS = {
  esbuild(folder) {
    succeed(tool("esbuild"), ["src/index.js", "--bundle", "--outdir=dist"], folder);
    return "index.js";
  },
  vite(folder) {
    writeFileSync(join(folder, "index.html"), '<script type="module" src="/src/index.js"></script>');
    succeed(tool("vite"), ["build"], folder);
    return /src="\/([^"]+)"/.exec(readFileSync(join(folder, "dist/index.html"), "utf8"))[1];
  },
  async webpack(folder) {
    // Development mode spares the minutes of minifying, and resolves modules as production does.
    const settings = { context: folder, mode: "development", devtool: false, optimization: { sideEffects: true }, output: { path: join(folder, "dist") } };
    const { errors, warnings } = (await promisify(webpack)(settings)).toJson();
    expect([...errors, ...warnings].map(({ message }) => message)).toEqual([]);
    return "main.js";
  },
};

describe("in Chromium", () => {
  const project = projectOf("npm pack");
  const { x, y } = fixture("heart");
  const withData = (source) => source.replaceAll("ROWS", JSON.stringify(x)).replace("LABELS", JSON.stringify(y));
  let browser, expected;

  beforeAll(async () => {
    browser = await launchChromium();
    const scores = async (options) => (await train({ x, y }, options)).decisionFunction(x);
    const stored = (await loadModel(readFileSync(join(project, "command.wm")))).decisionFunction(x);
    expected = { predict: stored, shaken: stored, train: [await scores({ C: 10 }), await scores({ method: "lp-svc" })] };
    return () => browser.close();
  });

  async function resultOf(folder, script) {
    cpSync(join(project, "command.wm"), join(folder, "command.wm"));
    writeFileSync(join(folder, "page.html"), `<link rel="icon" href="data:,"><script type="module" src="/${script}"></script>`);
    const files = readdirSync(folder, { recursive: true }).filter((name) => name.includes("."));
    const server = await serve(new Map(files.map((name) => [`/${name}`, pathToFileURL(join(folder, name))])));
    const { page, errors } = await openPage(browser, `${server.url}page.html`);
    await expect.poll(async () => errors.length > 0 || (await page.evaluate("!!window.result")), { timeout: 60_000 }).toBe(true);
    expect(errors).toEqual([]);
    const result = await page.evaluate("window.result");
    await page.close();
    await server.close();
    return result;
  }

  describe.each(Object.keys(BUNDLERS))("bundled by %s", (bundler) => {
    test.each(Object.keys(PAGES))("the page that does %s works", async (name) => {
      const folder = join(project, `${bundler}-${name}`);
      mkdirSync(join(folder, "src"), { recursive: true });
      writeFileSync(join(folder, "src/index.js"), withData(PAGES[name]));
      const script = await BUNDLERS[bundler](folder);
      expect(largestDifference((await resultOf(join(folder, "dist"), script)).flat(), expected[name].flat())).toBeLessThan(1e-9);
      // The solvers' citations are in a bundle only if it trains.
      const hasSolvers = readFileSync(join(folder, "dist", script), "utf8").includes("Working Set Selection");
      expect(hasSolvers).toBe(name === "train");
    });
  });

  test.each([
    ["predict", "predict.js"],
    ["train", "widemargin.js"],
  ])("the page that does %s works with no bundler", async (name, file) => {
    const folder = join(project, `plain-${name}`);
    cpSync(join(project, "node_modules/widemargin/dist/browser"), folder, { recursive: true });
    writeFileSync(join(folder, "page.js"), withData(PAGES[name]).replace(/"widemargin[^"]*"/, `"./${file}"`));
    expect(largestDifference((await resultOf(folder, "page.js")).flat(), expected[name].flat())).toBeLessThan(1e-9);
  });
});
