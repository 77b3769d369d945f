import { devNull } from "node:os";
import { basename } from "node:path";
import type { Command } from "commander";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import { counted, rounded } from "../data/describe";
import { countRows } from "../data/features";
import { invalidOption } from "../methods/options/option";
import { checkOptions } from "../methods/options/resolve";
import type { Progress } from "../methods/supervisor";
import { trainIn } from "../methods/train";
import { saveModel } from "../node/model-files";
import type { ReadDatasetOptions } from "../node/read-dataset";
import { DATA_HELP, addDataFlags, describeTraining, readTrainingData, warnOfTable } from "./data-flags";
import { addFitFlags } from "./fit-flags";
import { reportFlag, threadsFlag } from "./flags";
import { checkOutput, checkReport, print, printJson, warn } from "./io";
import { contentsOf } from "./model-contents";
import { progressBar } from "./progress-bar";
import { type StreamedData, streamedData } from "./streamed-data";
import { outcomeOf } from "./summary";

interface Flags {
  readonly output: string;
  readonly threads?: number;
  readonly report?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  widemargin train penguins.csv --label species -o model.wm
  widemargin train train.svm -o model.wm -C 10 --gamma 0.5
  widemargin train prices.svm.gz -o model.wm --method svr --epsilon 0.05
  widemargin train train.svm -o model.wm --class-weights 1=3,-1=0.5 --no-shrinking
  zcat part-*.svm.gz | widemargin train - -o model.wm --method linear --solver stream`;

async function run(
  path: string,
  given: Record<string, unknown>,
  reading: ReadDatasetOptions,
  { output, threads, json, report: page }: Flags,
): Promise<void> {
  // The labels of a table may yet choose the method.
  if (given.method !== undefined || reading.label === undefined) checkOptions(given);
  if (output === "-")
    throw invalidOption("A model cannot go to standard output, which has the report. Give -o a file's name.");
  checkOutput(output, [path]);
  checkReport(page, output, path);
  const streamed = reading.label && !given.method ? undefined : streamedData(path, { ...reading, threads }, given);
  const engine = streamed ? undefined : new ThreadedEngine(threads);
  const context = { ...(engine && { engine }), inPlace: page === undefined };
  const [whole, options] = streamed ? [undefined, given] : await readTrainingData(path, reading, given, context);
  const bar = await progressBar();
  let history: Progress["history"] = [];
  const onProgress = (progress: Progress): void => {
    history = progress.history;
    bar?.update(progress);
  };
  const data = whole ?? (streamed as StreamedData).batches;
  const model = await trainIn(engine, data, options, { onProgress }).finally(() => bar?.stop());
  await saveModel(model, output);
  if (page !== undefined) {
    const again = whole ?? (typeof data === "function" ? data : undefined);
    const { writeTrainingReport } = await import("./report");
    await writeTrainingReport(page, { model, name: basename(path), data: again, history, threads });
  }

  const { report, classes, input } = model;
  if (whole) warnOfTable(whole);
  report.warnings.forEach(warn);
  const sample = whole ?? streamed?.first;
  for (const line of sample ? await describeTraining(sample, model) : [])
    (json ? process.stderr : process.stdout).write(`${line}\n`);
  if (json) return printJson(report);
  const shape = [
    counted(whole ? countRows(whole.x) : (streamed?.rows ?? 0), "row"),
    counted(input.columns, "feature"),
    ...(classes.length ? [`${classes.length} classes`] : []),
  ];
  print(`Trained ${report.method} with ${report.solver} on ${shape.join(", ")} in ${rounded(report.seconds)} s.`);
  print(`It ${outcomeOf(report)}.`);
  print(`Wrote ${output}: ${contentsOf(model).size}.`);
}

export { spellOutSwitches as prepareArguments } from "./fit-flags";

export function addCommand(program: Command): void {
  const command = program
    .command("train")
    .description("fit a model to labelled data")
    .argument("[data]", `${DATA_HELP}; it may be left out with --knowledge`)
    .requiredOption("-o, --output <model>", "the model file to write")
    .addOption(reportFlag())
    .addOption(threadsFlag())
    .option("--json", "print the report as JSON")
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", EXAMPLES);
  const reading = addDataFlags(command, "fit");
  const fitOptions = addFitFlags(command);
  command.action((path: string | undefined, flags: Flags) => {
    const options = fitOptions();
    if (path === undefined && !("knowledge" in options)) command.error("error: missing required argument 'data'");
    return run(path ?? devNull, options, reading(), flags);
  });
}
