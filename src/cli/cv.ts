import { type Command, Option as Flag } from "commander";
import { counted, rounded } from "../data/describe";
import { checkOptions } from "../methods/options/resolve";
import type { ReadDatasetOptions } from "../node/read-dataset";
import { type CrossValidation, crossValidateAt, foldSettings } from "../tuning/cross-validate";
import { headlineFigures } from "../tuning/metrics/wording";
import { describeEvaluation } from "./figures";
import { DATA_HELP, addDataFlags, readTrainingData, warnOfTable } from "./data-flags";
import { addFitFlags } from "./fit-flags";
import { parseScalar, threadsFlag } from "./flags";
import { type Host, hosted } from "./host";
import { print, printJson, table, warn } from "./io";
import { progressBar } from "./progress-bar";

interface Flags {
  readonly folds?: number;
  readonly threads?: number;
  readonly json?: boolean;
}

/** Past this many, a line for each fold is of no use; --json has them all. */
const MOST_FOLDS_LISTED = 20;
const MOST_FIGURES_LISTED = 5;

const EXAMPLES = `
Examples:
  widemargin cv train.svm -C 10 --gamma 0.5
  widemargin cv prices.svm --method svr --folds 10 --seed 1 --json`;

export function foldsFlag(): Flag {
  return new Flag("--folds <count>", "how many folds to draw, by --seed (default: 5)").argParser(parseScalar);
}

function describeFolds({ folds }: CrossValidation): string {
  const figures = folds.map((fold) => new Map(headlineFigures(fold)));
  const names = [...figures[0].keys()].slice(0, MOST_FIGURES_LISTED);
  return table([
    ["fold", ...names],
    ...figures.map((own, fold) => [String(fold), ...names.map((name) => own.get(name) ?? "")]),
  ]);
}

async function run(
  path: string,
  given: Record<string, unknown>,
  reading: ReadDatasetOptions,
  { folds, json }: Flags,
  host: Host,
): Promise<void> {
  const { threads } = host;
  // The labels of a table may yet choose the method.
  if (given.method !== undefined || reading.label === undefined) foldSettings({ folds }, checkOptions(given));
  const [data, options] = await readTrainingData(path, { ...reading, threads }, given);
  const venue = await host.venue(data, options);
  const bar = await progressBar();
  const result = await crossValidateAt(venue, data, options, { folds, threads, onProgress: bar?.update }).finally(() =>
    bar?.stop(),
  );
  warnOfTable(data);
  result.warnings.forEach(warn);
  if (json) return printJson(result);
  print(
    `Cross-validated ${checkOptions(options).methodName} on ${counted(result.folds.length, "fold")} in ${rounded(result.seconds)} s.`,
  );
  if (result.folds.length <= MOST_FOLDS_LISTED) print(`\n${describeFolds(result)}`);
  print(`\n${describeEvaluation(result)}`);
}

export { spellOutSwitches as prepareArguments } from "./fit-flags";

export function addCommand(program: Command): void {
  const command = program
    .command("cv")
    .description("measure options by cross-validation")
    .argument("<data>", DATA_HELP)
    .addOption(foldsFlag())
    .addOption(threadsFlag())
    .option("--json", "print the figures, and each row's held-out prediction, as JSON")
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", EXAMPLES);
  const reading = addDataFlags(command, "fit");
  const fitOptions = addFitFlags(command);
  command.action((path: string, flags: Flags) =>
    hosted(path, flags, (host) => run(path, fitOptions(), reading(), flags, host)),
  );
}
