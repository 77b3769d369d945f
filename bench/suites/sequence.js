// Sequence labelling: chunk F1 from the command line, and each solver's time to the objective that cpa reaches.
import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { chunkedText, markovChains } from "../../test/support/chains.js";
import { fitReport } from "../support/fit-report.js";
import { WIDEMARGIN, measure } from "../support/processes.js";
import { race } from "../support/race.js";
import { megabytes, percent, printTable, printTarget, seconds, times } from "../support/report.js";

/** cpa stops at a gap of 1%, or after this share of the timeout. */
const CPA_SHARE = 1 / 3;
const FIRST_SENTENCES = 1000;
const COMPARED_C = 0.1;
/** The others get more and more passes, until they are level with it. */
const PASSES = [4, 6, 8, 12, 18, 27, 40, 60, 90, 135, 200, 300, 450, 700, 1000];

function written(workspace, name, text) {
  writeFileSync(workspace.path(name), text);
  return workspace.path(name);
}

/** CoNLL-2000 (Tjong Kim Sang and Buchholz) if there is a data folder, and else made-up sentences. */
function tokenSet(workspace) {
  if (!workspace.dataDirectory) {
    const [train, test] = [1, 2].map((seed) => written(workspace, `chunks-${seed}.txt`, chunkedText(300, { seed })));
    return { name: "chunks", train, test };
  }
  const [train, test] = ["train", "test"].map((part) => workspace.givenFile(`conll2000.${part}.txt`));
  return { name: "conll2000", train, test };
}

/** Few enough sentences for cpa and sgd to end soon. */
function firstSentences(workspace, { name, train }) {
  const bytes = readFileSync(train);
  const text = String(train.endsWith(".gz") ? gunzipSync(bytes) : bytes);
  const first = text.split(/\n\s*\n/, FIRST_SENTENCES).join("\n\n");
  return { name: `${name}-${FIRST_SENTENCES}`, train: written(workspace, "first.txt", first) };
}

/** Few weights, and many sequences for each. */
function markovSet(workspace) {
  const { x, y, groups } = markovChains({ sequences: 1000, classes: 8, columns: 20, longest: 20, noise: 2.5 });
  const lines = x.map(
    (row, at) => `${y[at]} qid:${groups[at]} ${row.map((value, j) => `${j + 1}:${value.toFixed(4)}`).join(" ")}\n`,
  );
  return { name: "markov", train: written(workspace, "markov.svm", lines.join("")) };
}

async function tag(workspace, { name, train, test }) {
  const path = workspace.path("chain.wm");
  const fit = (flags) => () => {
    const result = measure([...WIDEMARGIN, "train", train, "-o", path, "--method", "sequence", ...flags, "--json"]);
    if (result.failure) return result;
    const evaluation = measure([...WIDEMARGIN, "evaluate", path, test, "--json"]);
    const { gap } = JSON.parse(result.stdout);
    const { chunkF1, accuracy } = JSON.parse(evaluation.stdout);
    return {
      seconds: result.seconds,
      megabytes: result.megabytes,
      testSeconds: evaluation.seconds,
      gap,
      chunkF1,
      accuracy,
    };
  };
  const others = ["--tolerance 0.2", "--solver stream --passes 1"].map((flags) => [flags, fit(flags.split(" "))]);
  const results = await race({ defaults: fit([]), ...Object.fromEntries(others) }, workspace.runs);
  const header = ["", "gap", "chunk F1", "token accuracy", "train", "peak memory", "evaluate"];
  const rows = Object.entries(results).map(([flags, result]) => {
    if (result.failure) return [flags, result.failure];
    const shares = [result.gap, result.chunkF1, result.accuracy].map(percent);
    return [flags, ...shares, seconds(result.seconds), megabytes(result.megabytes), seconds(result.testSeconds)];
  });
  printTable(`${name}: sequence, whole processes`, header, rows);
  if (name === "conll2000") printTarget("a chunk F1 of 93", results.defaults.chunkF1 >= 0.93);
}

function compare(workspace, { name, train }, solvers) {
  const fit = (settings) => fitReport(workspace, train, { method: "sequence", C: COMPARED_C, ...settings });
  const cpa = fit({ solver: "cpa", maxSeconds: CPA_SHARE * workspace.timeout });
  if (cpa.failure) return console.log(`\n${name}: cpa ${cpa.failure}`);
  const drawLevel = (solver) => {
    let report;
    for (const maxIterations of PASSES) {
      report = fit({ solver, maxIterations, tolerance: 1e-9 });
      if (report.failure || report.objective <= cpa.objective || report.seconds > cpa.seconds) break;
    }
    return { solver, ...report };
  };
  const rows = [cpa, ...solvers.map(drawLevel)].map(({ solver, failure, ...report }) => {
    if (failure) return [solver, failure];
    const lead = report.objective <= cpa.objective ? times(cpa.seconds / report.seconds) : "not level";
    return [
      solver,
      report.iterations,
      report.objective.toPrecision(6),
      percent(report.gap),
      seconds(report.seconds),
      lead,
    ];
  });
  const header = ["solver", "iterations", "objective", "gap", "fit", "faster than cpa"];
  printTable(`${name}: the time to cpa's objective with C = ${COMPARED_C}, in one run`, header, rows);
}

export default async function (workspace) {
  const tokens = tokenSet(workspace);
  const isWanted = (name) => workspace.sets?.includes(name) ?? true;
  if (tokens.train && tokens.test) {
    if (isWanted(tokens.name)) await tag(workspace, tokens);
    if (isWanted(`${tokens.name}-cpa`)) compare(workspace, tokens, ["sdm"]);
    if (workspace.dataDirectory && isWanted(`${tokens.name}-${FIRST_SENTENCES}`))
      compare(workspace, firstSentences(workspace, tokens), ["sdm", "sgd"]);
  } else console.log(`\n${tokens.name}: skipped, its files are missing`);
  if (isWanted("markov")) compare(workspace, markovSet(workspace), ["sdm", "sgd"]);
}
