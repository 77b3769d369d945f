// The stream solver: a generated stream through a pipe in bounded memory, and files against the in-memory optimum.
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { WIDEMARGIN, measure } from "../support/processes.js";
import { megabytes, percent, printTable, printTarget, seconds } from "../support/report.js";

const WRITER = fileURLToPath(new URL("../support/write-stream.js", import.meta.url));
/** In MiB. The small one is for a run without data. */
const PIPES = { full: { size: 6144, cacheMB: 200 }, small: { size: 64, cacheMB: 16 } };
const TEST_MEGABYTES = 20;
/** The share of the stream that is also fitted in memory. */
const SAMPLE_SHARE = 1 / 64;
const MOST_MEGABYTES = 512;
/** A cache of this share of the file's size cannot hold all the rows. */
const SMALL_CACHE_SHARE = 0.4;
/** A data set, a method with its flags, and the generated sets that stand in without data. */
const PROBLEMS = [
  ["a9a", "linear --loss hinge", ["sparse-clouds"]],
  ["a9a", "linear", ["sparse-clouds"]],
  ["dna", "crammer-singer -C 0.1"],
  ["diamonds", "linear-svr"],
  ["mq2008", "shared-slack"],
];

const quoted = (words) => words.map((word) => `'${String(word).replaceAll("'", "'\\''")}'`).join(" ");
const piped = (source, command) => measure(["sh", "-c", `${quoted(source)} | ${quoted([...WIDEMARGIN, ...command])}`]);

function benchPipe(workspace, { size, cacheMB }) {
  const model = workspace.path("stream.wm");
  const fit = (text, ...flags) => {
    const command = ["train", "-", "-o", model, "--method", "linear", "--loss", "hinge", ...flags];
    const run = piped([process.execPath, WRITER, text, 1], command);
    const start = [flags.join(" "), megabytes(text)];
    if (run.failure) return { row: [...start, run.failure] };
    const test = piped([process.execPath, WRITER, TEST_MEGABYTES, 2], ["evaluate", model, "-", "--json"]);
    const [rows, accuracy] = [/on ([\d,]+) rows/.exec(run.stdout)[1], percent(JSON.parse(test.stdout).accuracy)];
    return { peak: run.megabytes, row: [...start, rows, seconds(run.seconds), megabytes(run.megabytes), accuracy] };
  };
  const sample = fit(SAMPLE_SHARE * size, "--solver", "dual-cd");
  const whole = fit(size, "--solver", "stream", "--cache-mb", cacheMB);
  const header = ["", "text", "rows", "time", "peak memory", "test accuracy"];
  printTable("Generated rows through a pipe, hinge: the first few in memory, and all", header, [sample.row, whole.row]);
  printTarget(`a stream of ${size} MB trains in under ${MOST_MEGABYTES} MB`, whole.peak < MOST_MEGABYTES);
}

/** A row of the table: how far above the in-memory objective each streamed fit ends. */
function benchFile(workspace, { name, train }, problem) {
  const fit = (...flags) => {
    const shared = ["train", train, "-o", workspace.path("file.wm"), "--json", "--method", ...problem.split(" ")];
    const run = measure([...WIDEMARGIN, ...shared, ...flags]);
    return { ...JSON.parse(run.stdout), seconds: run.seconds };
  };
  const inMemory = fit();
  const stream = (...flags) => {
    const run = fit("--solver", "stream", ...flags);
    return { ...run, excess: run.objective / inMemory.objective - 1 };
  };
  const cacheMB = ((SMALL_CACHE_SHARE * statSync(train).size) / 2 ** 20).toPrecision(2);
  const fits = [stream("--passes", 1), stream("--cache-mb", cacheMB, "--passes", 1), stream("--cache-mb", cacheMB)];
  const [roomy, once, repeated] = fits.map((run) => `${percent(run.excess)}, ${seconds(run.seconds)}`);
  const row = [name, problem, seconds(inMemory.seconds), roomy, `${cacheMB} MB`, once, repeated, percent(fits[2].gap)];
  return { name, problem, row, excess: fits[0].excess };
}

export default function (workspace) {
  const results = PROBLEMS.flatMap(([name, problem, generated = []]) =>
    [...workspace.dataSets([name], generated)].map((set) => benchFile(workspace, set, problem)),
  );
  if (results.length > 0) {
    printTable(
      "Streamed fits: the objective's excess over the in-memory one, and the time of the whole process",
      ["data", "--method", "in memory", "1 pass", "small cache", "1 pass with it", "up to 10", "their gap"],
      results.map(({ row }) => row),
    );
  }
  for (const { name, problem, excess } of results)
    printTarget(`${name}, ${problem}: one pass within 1% of the in-memory objective`, excess < 0.01);
  if (!workspace.sets || workspace.sets.includes("pipe"))
    benchPipe(workspace, workspace.dataDirectory ? PIPES.full : PIPES.small);
}
