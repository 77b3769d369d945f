// Training and prediction in Chromium, beside libsvm-js and plain JavaScript.
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { train } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import { ISOLATION, callIn, launchChromium, libraryFiles, openPage, serve } from "../../test/support/browser.js";
import { toRows } from "../../test/support/data.js";
import { race } from "../support/race.js";
import { percent, printTable, printTarget, seconds, times } from "../support/report.js";

/** Options, the least speed-ups that we aim for, and the most seconds that a task of the main thread may take. */
const SETS = {
  fashion: { options: { C: 10, gamma: 0.01 }, fit: 5, batch: 10, single: 3 },
  letter: { options: { C: 16, gamma: 4 }, fit: 5, longest: 0.05 },
  "dense-clouds": { options: { C: 1, gamma: 0.005 } },
};
/** Other fits whose longest task is measured, on a set that has a target for it. */
const OTHER_FITS = [
  { method: "tree-svc", C: 16, gamma: 4 },
  { method: "linear" },
  { method: "crammer-singer", maxSeconds: 1 },
  { method: "mm-fda", maxSeconds: 1 },
];
const [ONE_THREAD, THREADS, LIGHT] = ["widemargin, one thread", "widemargin, threads", "widemargin/predict"];
const PEERS = { "libsvm-js": "libsvm", javascript: "plain" };
const STEPS = { fit: "training", first: "the first row", batch: "a batch", single: "a single row" };

const milliseconds = (value) => (value === undefined ? "" : `${Number((1000 * value).toPrecision(3))} ms`);

/** The files for the pages, and the width of the rows. */
async function siteFor(set, options) {
  const parts = { train: await readDataset(set.train), test: await readDataset(set.test) };
  const columns = Math.max(parts.train.x.columns, parts.test.x.columns);
  const files = libraryFiles().set("/bench.js", new URL("../support/browser.page.js", import.meta.url));
  for (const [part, { x, y }] of Object.entries(parts)) {
    const rows = toRows({ ...x, columns });
    const values = new Float64Array(rows.length * (columns + 1));
    rows.forEach((row, at) => values.set([y[at], ...row], at * (columns + 1)));
    files.set(`/${part}.f64`, new Uint8Array(values.buffer));
    if (part === "train") files.set("/model.wm", (await train({ x: rows, y }, options)).toBytes());
  }
  for (const name of ["libsvm.js", "libsvm.wasm"])
    files.set(`/${name}`, new URL(import.meta.resolve(`libsvm-js/dist/browser/wasm/${name}`)));
  const plain = fileURLToPath(new URL("../../playground/src/plain-javascript.ts", import.meta.url));
  files.set("/plain.js", buildSync({ entryPoints: [plain], write: false }).outputFiles[0].contents);
  return { files, columns };
}

async function measure(browser, workspace, set) {
  const { options, longest } = SETS[set.name];
  const { files, columns } = await siteFor(set, options);
  const [ordinary, isolated] = [await serve(files), await serve(files, { headers: ISOLATION })];
  const inNewPage = async (server, name, settings = { options }) => {
    const { page } = await openPage(browser, server.url);
    const late = setTimeout(1000 * workspace.timeout, { failure: `over ${workspace.timeout} s` }, { ref: false });
    return Promise.race([callIn(page, "/bench.js", name, { columns, ...settings }), late]).finally(() => page.close());
  };
  const ours = (server) => async () => ({
    ...(await inNewPage(server, "widemargin")),
    ...(await inNewPage(server, "longestTask")),
  });
  const peers = Object.entries(PEERS).filter(([name]) => workspace.peers?.includes(name) ?? true);
  const others = (longest ? OTHER_FITS : []).map((options) => [
    `${options.method}, one thread`,
    () => inNewPage(ordinary, "longestTask", { options }),
  ]);
  const contenders = {
    [ONE_THREAD]: ours(ordinary),
    [THREADS]: ours(isolated),
    [LIGHT]: () => inNewPage(ordinary, "light"),
    ...Object.fromEntries(peers.map(([name, entry]) => [name, () => inNewPage(ordinary, entry)])),
    ...Object.fromEntries(others),
  };
  return race(contenders, workspace.runs).finally(() => [ordinary, isolated].forEach((server) => server.close()));
}

function report(name, results) {
  const { options, longest, ...goals } = SETS[name];
  const speedUp = (peer, step) => results[peer]?.[step] / results[step === "fit" ? ONE_THREAD : LIGHT][step];
  const rows = Object.entries(results).map(([who, result]) => {
    const beside = (step, format) =>
      format(result[step]) + (who in PEERS && result[step] ? ` (${times(speedUp(who, step))})` : "");
    if (result.failure) return [who, result.failure];
    const steps = [
      beside("fit", seconds),
      milliseconds(result.first),
      beside("batch", seconds),
      beside("single", milliseconds),
    ];
    return [who, ...steps, milliseconds(result.longest), percent(result.accuracy)];
  });
  printTable(`${name}, ${JSON.stringify(options)}`, ["", ...Object.values(STEPS), "longest task", "accuracy"], rows);
  for (const [step, goal] of Object.entries(goals)) {
    for (const peer of Object.keys(PEERS).filter((peer) => speedUp(peer, step)))
      printTarget(`${STEPS[step]} ${goal}× faster than ${peer}`, speedUp(peer, step) >= goal);
  }
  for (const [who, result] of Object.entries(results))
    if (longest && result.longest)
      printTarget(`${who}: no task over ${milliseconds(longest)}`, result.longest <= longest);
}

export default async function (workspace) {
  let browser;
  try {
    browser = await launchChromium();
  } catch (error) {
    return console.log(`\nbrowser: skipped. ${error.message}`);
  }
  try {
    console.log(`\nChromium ${browser.version()}`);
    for (const set of workspace.dataSets(["fashion", "letter"], ["dense-clouds"]))
      report(set.name, await measure(browser, workspace, set));
  } finally {
    await browser.close();
  }
}
