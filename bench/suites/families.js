// The default solver of every method on large data: its time, its growth from a tenth of the rows, and its profile.
import { describeMethods, train } from "../../dist/index.js";
import { randomNumbers } from "../../test/support/data.js";
import { importInternals } from "../support/internals.js";
import { FAMILIES, dataNamed } from "../support/method-fits.js";
import { profile } from "../support/profile.js";
import { race, timed } from "../support/race.js";
import { printTable, printTarget, seconds, times } from "../support/report.js";

const MOST_SECONDS = { given: 30, generated: 2 };
const MOST_PROFILED_SECONDS = 4;
/** A quick fit is repeated for this long, to gather enough samples. */
const LEAST_PROFILED_SECONDS = 1;
const MOST_SHARE = 0.25;

const rounded = (share) => `${Math.round(100 * share)}%`;

/** A random tenth of the rows, or of the groups. */
function tenthOf({ y, groups }) {
  const random = randomNumbers(1);
  const rows = [];
  for (let row = 0, isTaken; row < y.length; row++) {
    if (!groups || groups[row] !== groups[row - 1]) isTaken = random() < 0.1;
    if (isTaken) rows.push(row);
  }
  return Int32Array.from(rows);
}

/** The fit proper starts at the first report of progress, when the data has been checked, encoded and copied. */
async function fitRepeatedly(data, options, mark) {
  const end = performance.now() + 1000 * LEAST_PROFILED_SECONDS;
  do {
    let reports = 0;
    await train(data, options, { threads: 1, onProgress: () => reports++ === 0 && mark() });
    mark();
  } while (performance.now() < end);
}

function timedFit(data, options) {
  const outcome = ({ report: { solver, converged } }) => ({ solver, converged });
  return timed(() => train(data, options), outcome);
}

/** `--sets` picks methods here. */
export default async function (workspace) {
  const listed = Object.values(FAMILIES).flatMap(Object.keys);
  const unlisted = describeMethods().find(({ name }) => !listed.includes(name));
  if (unlisted) throw new Error(`bench/support/method-fits.js has no fit for ${unlisted.name}.`);
  const { takeRows } = await importInternals(workspace, ["src/data/take-rows"]);
  const maxSeconds = MOST_SECONDS[workspace.dataDirectory ? "given" : "generated"];
  const misses = [];
  for (const [family, fits] of Object.entries(FAMILIES)) {
    const rows = [];
    for (const [method, [given, generated, options]] of Object.entries(fits)) {
      if (workspace.sets?.includes(method) === false) continue;
      const name = workspace.dataDirectory ? given : generated;
      const data = await dataNamed(workspace, name);
      if (!data) {
        console.log(`\n${method}: skipped, the files of ${name} are missing`);
        continue;
      }
      const settings = { method, maxSeconds, ...options };
      const sample = takeRows(data, tenthOf(data));
      const { all, tenth } = await race(
        { all: timedFit(data, settings), tenth: timedFit(sample, settings) },
        workspace.runs,
      );
      const brief = { ...settings, maxSeconds: Math.min(maxSeconds, MOST_PROFILED_SECONDS) };
      const { javascript, garbage, busiest } = await profile((mark) => fitRepeatedly(data, brief, mark));
      const [time, growth] = all.converged
        ? [seconds(all.seconds), times(all.seconds / tenth.seconds)]
        : [`not in ${seconds(all.seconds)}`, ""];
      rows.push([method, all.solver, name, data.y.length, time, growth, rounded(javascript + garbage)]);
      if (javascript + garbage >= MOST_SHARE)
        misses.push(`${method}: ${busiest.map(([place, share]) => `${place} ${rounded(share)}`).join(", ")}`);
    }
    if (rows.length > 0) printTable(family, ["Method", "Solver", "Data", "Rows", "Fit", "Growth", "JavaScript"], rows);
  }
  printTarget("none spends a quarter of its fit in JavaScript and garbage collection", misses.length === 0);
  for (const miss of misses) console.log(`       ${miss}`);
}
