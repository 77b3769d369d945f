// The process that the soak suite watches. It reports after each fit.
import { deepStrictEqual } from "node:assert";
import { readdirSync } from "node:fs";
import { describeMethods, loadModel, predict, train } from "../../dist/index.js";
import { clouds, randomNumbers, toSparse } from "../../test/support/data.js";

const FITS = Number(process.argv[2]);
const LARGE_SHARE = 0.1;
const ABORTS_PER_FIT = 0.25;
const LATEST_ABORT_MS = 30;
/** Slow solvers are cut short: the number of fits matters here, not their end. */
const MOST_SECONDS = 0.1;

const TRAITS_FOLDER = new URL("../../test/support/traits/", import.meta.url);
const traits = {};
for (const file of readdirSync(TRAITS_FOLDER))
  Object.assign(traits, (await import(new URL(file, TRAITS_FOLDER))).default);

const SOLVERS = describeMethods().flatMap(({ name: method, solvers }) =>
  solvers.map(({ name: solver }) => {
    const needed = { ...traits[method], ...traits[`${method}/${solver}`] }.options;
    return { method, solver, maxSeconds: MOST_SECONDS, ...needed };
  }),
);

const random = randomNumbers(1);
const between = (least, most) => least + Math.floor(random() * (most - least + 1));

/** Large data is past the size at which a fit gets shared memory and workers. */
function someData(isLarge) {
  const shape = isLarge
    ? { rows: between(700, 2000), columns: between(10, 30) }
    : { rows: between(30, 120), columns: between(2, 10) };
  const isSparse = random() < 0.3;
  const { x, y } = clouds({ ...shape, classes: between(2, 4), density: isSparse ? 0.5 : 1, seed: between(1, 1e6) });
  return { x: isSparse ? toSparse(x) : x, y };
}

const counts = { fits: 0, aborts: 0, loads: 0, workers: 0 };
process.on("worker", () => counts.workers++);

/** The signal comes from a timer or from the progress callback. A fit may end before the timer does. */
async function abortFit(options) {
  const controller = new AbortController();
  let reportsLeft = random() < 0.5 ? between(1, 3) : Infinity;
  const timer = setTimeout(() => controller.abort(), between(0, LATEST_ABORT_MS));
  const onProgress = () => --reportsLeft === 0 && controller.abort();
  try {
    await train(someData(true), options, { threads: 2, signal: controller.signal, onProgress });
  } catch (error) {
    if (error.code !== "ABORTED") throw error;
    counts.aborts++;
  }
  clearTimeout(timer);
}

async function fitAndLoad(options) {
  const data = someData(random() < LARGE_SHARE);
  const model = await train(data, options, { threads: 2 });
  counts.fits++;
  const copy = await loadModel(model.toBytes());
  deepStrictEqual(await predict(copy, data.x, { threads: 2 }), model.predict(data.x));
  counts.loads++;
}

const solverFor = (fit) => SOLVERS[fit % SOLVERS.length];

while (counts.fits < FITS) {
  const options = solverFor(counts.fits);
  // An aborted fit runs beside a whole one, so that the two compete for the pool's workers.
  await Promise.all([fitAndLoad(options), random() < ABORTS_PER_FIT && abortFit(options)]);
  const { method, solver } = solverFor(counts.fits);
  const next = counts.fits < FITS ? `in ${method} by ${solver}` : "after its last fit";
  const step = { ...counts, next, seconds: process.uptime(), megabytes: process.memoryUsage.rss() / 2 ** 20 };
  await new Promise((resolve) => process.send(step, resolve));
}
