import { basename } from "node:path";
import type { Command } from "commander";
import { alternatives, invalidOption } from "../methods/options/option";
import { saveModel } from "../node/model-files";
import type { ReadDatasetOptions } from "../node/read-dataset";
import { EXTRAS } from "../tuning/gradient/settings";
import { type TuneSettings, planSearch } from "../tuning/search/settings";
import type { Space } from "../tuning/search/space";
import { STRATEGIES } from "../tuning/strategies";
import { type Tuning, tuneAt } from "../tuning/tune";
import { checkpointFlag, checkpointSecondsFlag } from "./checkpoint-flags";
import { foldsFlag } from "./cv";
import { DATA_HELP, addDataFlags, readTrainingData, warnOfTable } from "./data-flags";
import { addFitFlags } from "./fit-flags";
import { parseJson, parseScalar, reportFlag, threadsFlag } from "./flags";
import { type Host, hosted } from "./host";
import { checkOutput, checkReport, print, printJson, table, warn } from "./io";
import { jsonObjectArgument } from "./json-argument";
import { contentsOf } from "./model-contents";
import { progressBar } from "./progress-bar";
import { describeSearch, flagsOf, leadingTrials } from "./trials";

interface Flags extends Pick<
  TuneSettings,
  "strategy" | "space" | "metric" | "folds" | "maxTrials" | "searchRows" | "restarts" | "also" | "sigmoid" | "threads"
> {
  readonly output?: string;
  readonly report?: string;
  readonly json?: boolean;
}

const MOST_TRIALS_LISTED = 5;
const SPACE_RULE = "--space must be as C=1,10,100 or C=0.1..1000, a JSON object, or @FILE with one";

const EXAMPLES = `
--max-seconds limits the whole search. It, or one Ctrl-C, ends the search with the best model so far.

Examples:
  widemargin tune train.svm -o model.wm --report search.html
  widemargin tune train.svm -o model.wm --metric auc --also featureGammas
  widemargin tune train.svm -o model.wm --space C=1,10,100 --space gamma=0.01,0.1,1
  widemargin tune prices.svm -o model.wm --method svr --space C=0.1..1000 --metric mae --max-seconds 60`;

function camelCase(flag: string): string {
  return flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** Adds NAME=A,B,C or NAME=MIN..MAX[:COUNT] or a JSON object to the space so far. */
function parseSpace(argument: string, space: Space = {}): Space {
  const [, flag = "", text = ""] = /^([\w-]+)=(.+)$/s.exec(argument) ?? [];
  if (!flag) return { ...space, ...(jsonObjectArgument(argument, SPACE_RULE) as Space) };
  const name = camelCase(flag);
  const [min, max, count] = (/^([^,]+?)\.\.([^,:]+)(?::(.+))?$/.exec(text) ?? [])
    .slice(1)
    .map((part) => part && parseScalar(part));
  const listed = parseJson(`[${text}]`) ?? text.split(",").map(parseScalar);
  return { ...space, [name]: (min === undefined ? listed : { min, max, count }) as Space[string] };
}

function parseExtras(argument: string, earlier: readonly string[] = []): string[] {
  return argument === "none" ? [] : [...earlier, ...argument.split(",").map(camelCase)];
}

function printSummary(result: Tuning): void {
  print(describeSearch(result));
  if (!result.best) return;
  print(`\n${table(leadingTrials(result, MOST_TRIALS_LISTED), "  ")}\n`);
  print(`Best: ${flagsOf(result.best)}`);
}

async function run(
  path: string,
  given: Record<string, unknown>,
  reading: ReadDatasetOptions,
  flags: Flags,
  host: Host,
): Promise<void> {
  const { output, report: page, json } = flags;
  const { threads } = host;
  const { strategy, space, metric, folds, maxTrials, searchRows, restarts, also, sigmoid } = flags;
  const settings = { strategy, space, metric, folds, maxTrials, searchRows, restarts, also, sigmoid, threads };
  // The labels of a table may yet choose the method.
  if (given.method !== undefined || reading.label === undefined) planSearch(given, settings);
  if (output === "-")
    throw invalidOption("A model cannot go to standard output, which has the trials. Give -o a file's name.");
  if (output !== undefined && host.leads) checkOutput(output, [path]);
  if (host.leads) checkReport(page, output ?? path, path);
  const [data, options] = await readTrainingData(path, { ...reading, threads }, given);
  const venue = await host.venue(data, options, settings);
  const bar = await progressBar();
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  // Once only, so that a second Ctrl-C ends the process.
  process.once("SIGINT", interrupt);
  const result = await tuneAt(venue, data, options, {
    ...settings,
    signal: interruption.signal,
    onProgress: bar?.update,
  }).finally(() => {
    bar?.stop();
    process.off("SIGINT", interrupt);
  });
  const { model, ...rest } = result;
  if (output !== undefined) await saveModel(model, output);
  if (page !== undefined) {
    const { writeTuningReport } = await import("./report");
    await writeTuningReport(page, result, { name: basename(path), data, threads });
  }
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
    .option(
      "--strategy <name>",
      `${strategies.join("; ")} (default: "grid" for a space of lists; else "gradient" where it applies, or "pattern")`,
    )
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
    .option(
      "--max-trials <count>",
      'the most trials (default: no limit; 30 for "random"; 20 for "gradient", or 50 with --also)',
      parseScalar,
    )
    .option(
      "--search-rows <rows>",
      'search on about this many rows, or "all" (default: 8000, unless a strategy or a space is given)',
      parseScalar,
    )
    .option("--restarts <count>", 'for "pattern": how often to start again elsewhere (default: 0)', parseScalar)
    .option(
      "--also <names>",
      `for "gradient": what else to tune, of ${alternatives(Object.keys(EXTRAS), "and")}; or "none" (default: classWeights and threshold, for a metric that favours rare classes)`,
      parseExtras,
    )
    .option("--sigmoid <rule>", 'for "gradient": how to smooth the metric, "direct" or "fitted" (default: by metric)')
    .addOption(reportFlag())
    .addOption(threadsFlag())
    .addOption(checkpointFlag())
    .addOption(checkpointSecondsFlag())
    .option("--json", "print every trial, and the model's report, as JSON")
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", EXAMPLES);
  const reading = addDataFlags(command, "fit");
  const fitOptions = addFitFlags(command);
  command.action((path: string, flags: Flags) =>
    hosted(path, flags, (host) => run(path, fitOptions(), reading(), flags, host)),
  );
}
