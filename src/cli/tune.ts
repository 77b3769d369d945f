import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { counted, describe, rounded } from "../data/describe";
import { invalidOption } from "../methods/options/option";
import type { Json } from "../models/model";
import { fileError } from "../node/files";
import { saveModel } from "../node/model-files";
import type { ReadDatasetOptions } from "../node/read-dataset";
import type { Trial } from "../tuning/search/search";
import { type TuneSettings, planSearch } from "../tuning/search/settings";
import type { Space } from "../tuning/search/space";
import { STRATEGIES } from "../tuning/strategies";
import { type Tuning, tune } from "../tuning/tune";
import { foldsFlag } from "./cv";
import { DATA_HELP, addDataFlags, readTrainingData, warnOfTable } from "./data-flags";
import { addFitFlags, flagOf } from "./fit-flags";
import { parseJson, parseScalar, threadsFlag } from "./flags";
import { checkOutput, print, printJson, table, warn } from "./io";
import { contentsOf } from "./model-contents";
import { progressBar } from "./progress-bar";

interface Flags extends Pick<
  TuneSettings,
  "strategy" | "space" | "metric" | "folds" | "maxTrials" | "searchRows" | "restarts" | "threads"
> {
  readonly output?: string;
  readonly json?: boolean;
}

const MOST_TRIALS_LISTED = 5;

const EXAMPLES = `
--max-seconds limits the whole search. It, or one Ctrl-C, ends the search with the best model so far.

Examples:
  widemargin tune train.svm -o model.wm
  widemargin tune train.svm -o model.wm --space C=1,10,100 --space gamma=0.01,0.1,1
  widemargin tune prices.svm -o model.wm --method svr --space C=0.1..1000 --metric mae --max-seconds 60`;

function spaceText(argument: string): string {
  try {
    return argument.startsWith("@") ? readFileSync(argument.slice(1), "utf8").replace(/^\uFEFF/, "") : argument;
  } catch (cause) {
    throw fileError("read", argument.slice(1), cause);
  }
}

/** Adds NAME=A,B,C or NAME=MIN..MAX[:COUNT] or a JSON object to the space so far. */
function parseSpace(argument: string, space: Space = {}): Space {
  const [, flag = "", text = ""] = /^([\w-]+)=(.+)$/s.exec(argument) ?? [];
  if (!flag) {
    const parsed = parseJson(spaceText(argument));
    if (typeof parsed === "object" && parsed !== null && !Array.isArray(parsed)) return { ...space, ...parsed };
    throw invalidOption(
      `--space must be as C=1,10,100 or C=0.1..1000, a JSON object, or @FILE with one, but ${describe(argument)} is none of those.`,
    );
  }
  const name = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  const [min, max, count] = (/^([^,]+?)\.\.([^,:]+)(?::(.+))?$/.exec(text) ?? [])
    .slice(1)
    .map((part) => part && parseScalar(part));
  const listed = parseJson(`[${text}]`) ?? text.split(",").map(parseScalar);
  return { ...space, [name]: (min === undefined ? listed : { min, max, count }) as Space[string] };
}

function shown(value: Json | undefined): string {
  if (typeof value === "number") return rounded(value, 6);
  return typeof value === "object" ? JSON.stringify(value) : String(value ?? "");
}

function describeTrials({ trials, best, metric, space }: Tuning & { best: Trial }): string {
  const distance = ({ score }: Trial): number => Math.abs(Number(score) - Number(best.score));
  const leaders = trials.filter(({ score }) => score !== null).sort((a, b) => distance(a) - distance(b));
  const names = Object.keys(space);
  const line = ({ options, score }: Trial): string[] => [shown(score), ...names.map((name) => shown(options[name]))];
  return table([[metric, ...names], ...leaders.slice(0, MOST_TRIALS_LISTED).map(line)], "  ");
}

function printSummary(result: Tuning): void {
  const { trials, best, strategy, folds, rows, seconds } = result;
  print(
    `Ran ${counted(trials.length, "trial")} of a ${strategy} search, on ${counted(folds, "fold")} of ${counted(rows, "row")}, in ${rounded(seconds)} s.`,
  );
  if (!best) return;
  print(`\n${describeTrials({ ...result, best })}\n`);
  const flags = Object.entries(best.options).map(([name, value]) => {
    const text = typeof value === "object" ? `'${JSON.stringify(value)}'` : String(value);
    return `${flagOf(name)} ${text}`;
  });
  print(`Best: ${flags.join(" ")}`);
}

async function run(
  path: string,
  given: Record<string, unknown>,
  reading: ReadDatasetOptions,
  flags: Flags,
): Promise<void> {
  const { output, json, strategy, space, metric, folds, maxTrials, searchRows, restarts, threads } = flags;
  const settings = { strategy, space, metric, folds, maxTrials, searchRows, restarts, threads };
  // The labels of a table may yet choose the method.
  if (given.method !== undefined || reading.label === undefined) planSearch(given, settings);
  if (output === "-")
    throw invalidOption("A model cannot go to standard output, which has the trials. Give -o a file's name.");
  if (output !== undefined) checkOutput(output, [path]);
  const [data, options] = await readTrainingData(path, { ...reading, threads }, given);
  const bar = await progressBar();
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  // Once only, so that a second Ctrl-C ends the process.
  process.once("SIGINT", interrupt);
  const result = await tune(data, options, {
    ...settings,
    signal: interruption.signal,
    onProgress: bar?.update,
  }).finally(() => {
    bar?.stop();
    process.off("SIGINT", interrupt);
  });
  const { model, ...rest } = result;
  if (output !== undefined) await saveModel(model, output);
  warnOfTable(data);
  [...result.warnings, ...model.report.warnings].forEach(warn);
  if (json) return printJson({ ...rest, report: model.report });
  printSummary(result);
  if (output !== undefined) print(`Wrote ${output}: ${contentsOf(model).size}.`);
}

export { spellOutSwitches as prepareArguments } from "./fit-flags";

export function addCommand(program: Command): void {
  const strategies = Object.entries(STRATEGIES).map(([name, { summary }]) => `"${name}": ${summary}`);
  const command = program
    .command("tune")
    .description("search for the options that cross-validate best, and fit a model with them")
    .argument("<data>", DATA_HELP)
    .option("-o, --output <model>", "the model file to write")
    .option("--strategy <name>", `${strategies.join("; ")} (default: "pattern", or "grid" for a space of lists)`)
    .option(
      "--space <values>",
      "what to try, as C=1,10,100 or C=0.1..1000[:COUNT], once for each option; or JSON, or @FILE (default: by method and data)",
      parseSpace,
    )
    .option(
      "--metric <name>",
      "a figure of evaluate to go by, such as accuracy, auc, mse or ndcg@10 (default: by method)",
    )
    .addOption(foldsFlag())
    .option("--max-trials <count>", 'the most trials (default: no limit; 30 for "random")', parseScalar)
    .option(
      "--search-rows <rows>",
      'search on about this many rows, or "all" (default: 8000, unless a strategy or a space is given)',
      parseScalar,
    )
    .option("--restarts <count>", 'for "pattern": how often to start again elsewhere (default: 0)', parseScalar)
    .addOption(threadsFlag())
    .option("--json", "print every trial, and the model's report, as JSON")
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", EXAMPLES);
  const reading = addDataFlags(command, "fit");
  const fitOptions = addFitFlags(command);
  command.action((path: string, flags: Flags) => run(path, fitOptions(), reading(), flags));
}
