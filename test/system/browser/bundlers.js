// Pages made from the installed package, by each bundler and by none, under a strict content security policy.
import { cpSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import webpack from "webpack";
import { train } from "../../../dist/index.js";
import { loadModel } from "../../../dist/predict.js";
import { ISOLATION, STRICT_POLICY, launchChromium, openPage, serve } from "../../support/browser.js";
import { clouds } from "../../support/data.js";

const POLICY = { "Content-Security-Policy": `${STRICT_POLICY}; worker-src blob:` };
/** The first is long enough to start workers. The second loads HiGHS, which is a chunk of its own. */
const FITS = [
  [clouds({ rows: 2500, columns: 40, classes: 3, spread: 4 }), { C: 10 }],
  [clouds({ rows: 60, columns: 40 }), { method: "lp-svc", solver: "highs" }],
];
const ROWS = FITS[0][0].x.slice(0, 10);

const scoring = (entry, name, models) => `
  import { ${name} } from "${entry}";
  window.scores = (fits, rows) => Promise.all(${models}).then((all) => all.map((model) => model.decisionFunction(rows)));`;
const LOADED = "fits.map((_, fit) => loadModel(`/${fit}.wm`))";
const PAGES = {
  light: scoring("widemargin/predict", "loadModel", LOADED),
  loading: scoring("widemargin", "loadModel", LOADED),
  training: scoring("widemargin", "train", "fits.map(([data, options]) => train(data, options, { threads: 2 }))"),
};

/** Each bundles src/index.js into dist/ with its default settings, and returns the script's path there. */
const BUNDLERS = {
  esbuild(folder, runTool) {
    runTool("esbuild", ["src/index.js", "--bundle", "--outdir=dist"], folder);
    return "index.js";
  },
  vite(folder, runTool) {
    writeFileSync(join(folder, "index.html"), '<script type="module" src="/src/index.js"></script>');
    runTool("vite", ["build"], folder);
    return /src="\/([^"]+)"/.exec(readFileSync(join(folder, "dist/index.html"), "utf8"))[1];
  },
  async webpack(folder) {
    // `performance` is only its advice against scripts of over 244 KiB.
    const settings = {
      context: folder,
      mode: "production",
      performance: false,
      output: { path: join(folder, "dist") },
    };
    const { errors, warnings } = (await promisify(webpack)(settings)).compilation;
    expect([...errors, ...warnings].map(({ message }) => message)).toEqual([]);
    return "main.js";
  },
};

export default function (project, runTool) {
  let browser, models;

  beforeAll(async () => {
    models = await Promise.all(FITS.map(([data, options]) => train(data, options)));
    browser = await launchChromium();
    return () => browser.close();
  });

  async function expectScoresOfNode(name, folder, script) {
    const files = new Map([
      ...readdirSync(folder, { recursive: true }).map((file) => [`/${file}`, pathToFileURL(join(folder, file))]),
      ...models.map((model, fit) => [`/${fit}.wm`, model.toBytes()]),
      ["/favicon.ico", ""],
      ["/fits.json", JSON.stringify([name === "training" ? FITS : [0, 1], ROWS])],
      ["/index.html", `<script type="module" src="/${script}"></script>`],
    ]);
    const inNode = name === "light" ? await Promise.all(models.map((model) => loadModel(model.toBytes()))) : models;
    for (const isIsolated of [false, true]) {
      const server = await serve(files, { headers: { ...POLICY, ...(isIsolated && ISOLATION) } });
      const { page, errors } = await openPage(browser, server.url);
      await page.evaluate("workers = 0; Worker = class extends Worker { count = ++workers }; 0");
      const scores = await page.evaluate('fetch("/fits.json").then((r) => r.json()).then((given) => scores(...given))');
      expect(scores).toEqual(inNode.map((model) => model.decisionFunction(ROWS)));
      expect(await page.evaluate("workers > 0"), "whether it started workers").toBe(isIsolated && name === "training");
      expect(errors).toEqual([]);
      await Promise.all([page.close(), server.close()]);
    }
  }

  describe.each(Object.keys(BUNDLERS))("bundled by %s", (bundler) => {
    test.each(Object.keys(PAGES))("the %s page gives Node's scores, with and without isolation", async (name) => {
      const folder = join(project, `${bundler}-${name}`);
      mkdirSync(join(folder, "src"), { recursive: true });
      writeFileSync(join(folder, "src/index.js"), PAGES[name]);
      const script = await BUNDLERS[bundler](folder, runTool);
      await expectScoresOfNode(name, join(folder, "dist"), script);
      // The solvers' citations are in a bundle only if it trains.
      const hasSolvers = readFileSync(join(folder, "dist", script), "utf8").includes("Working Set Selection");
      expect(hasSolvers).toBe(name === "training");
    });
  });

  test.each([
    ["light", "predict.js"],
    ["training", "widemargin.js"],
  ])("with no bundler, the %s page gives Node's scores, with and without isolation", async (name, file) => {
    const folder = join(project, `plain-${name}`);
    cpSync(join(project, "node_modules/widemargin/dist/browser"), folder, { recursive: true });
    writeFileSync(join(folder, "page.js"), PAGES[name].replace(/"widemargin[^"]*"/, `"./${file}"`));
    await expectScoresOfNode(name, folder, "page.js");
  });
}
