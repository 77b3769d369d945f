import { devNull } from "node:os";
import { basename } from "node:path";
import type { Command } from "commander";
import { findLaunch } from "../cluster/launcher";
import { counted, rounded } from "../data/describe";
import { invalidOption } from "../methods/options/option";
import type { Progress } from "../methods/supervisor";
import { saveModel } from "../node/model-files";
import type { ReadDatasetOptions } from "../node/read-dataset";
import { type CheckpointArguments, checkpointFlag, checkpointOf, checkpointSecondsFlag } from "./checkpoint-flags";
import { DATA_HELP, addDataFlags, describeTraining, warnOfTable } from "./data-flags";
import { addFitFlags } from "./fit-flags";
import { reportFlag, threadsFlag } from "./flags";
import { checkOutput, checkReport, print, printJson, warn } from "./io";
import { contentsOf } from "./model-contents";
import { progressBar } from "./progress-bar";
import { outcomeOf } from "./summary";
import { type TrainJob, type Trained, trainHere } from "./train-job";

interface Flags extends CheckpointArguments {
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
  zcat part-*.svm.gz | widemargin train - -o model.wm --method linear --solver stream
  mpirun -n 8 widemargin train 'part-*.svm' -o model.wm --method linear --solver bqo --checkpoint saved`;

function checkOutputs({ output, report: page }: Flags, inputs: readonly string[]): void {
  if (output === "-")
    throw invalidOption("A model cannot go to standard output, which has the report. Give -o a file's name.");
  checkOutput(output, inputs);
  for (const input of inputs) checkReport(page, output, input);
}

/** Undefined on all ranks of an MPI job but the first. */
async function fit(job: TrainJob): Promise<Trained | undefined> {
  const launch = findLaunch();
  return launch ? (await import("./train-on-ranks")).trainWithOthers(job, launch) : trainHere(job);
}

async function printOutcome({ model, rows, sample }: Trained, { output, json }: Flags): Promise<void> {
  const { report, classes, input } = model;
  if (sample) warnOfTable(sample);
  report.warnings.forEach(warn);
  for (const line of sample ? await describeTraining(sample, model) : [])
    (json ? process.stderr : process.stdout).write(`${line}\n`);
  if (json) return printJson(report);
  const shape = [
    counted(rows, "row"),
    counted(input.columns, "feature"),
    ...(classes.length ? [`${classes.length} classes`] : []),
  ];
  print(`Trained ${report.method} with ${report.solver} on ${shape.join(", ")} in ${rounded(report.seconds)} s.`);
  print(`It ${outcomeOf(report)}.`);
  print(`Wrote ${output}: ${contentsOf(model).size}.`);
}

async function run(
  path: string,
  options: TrainJob["options"],
  reading: ReadDatasetOptions,
  flags: Flags,
): Promise<void> {
  const { output, threads, report: page } = flags;
  const bar = await progressBar();
  let history: Progress["history"] = [];
  const trained = await fit({
    path,
    options,
    reading,
    threads,
    checkpoint: checkpointOf(flags),
    keepsData: page !== undefined,
    checkOutputs: (inputs) => checkOutputs(flags, inputs),
    onProgress(progress) {
      history = progress.history;
      bar?.update(progress);
    },
  }).finally(() => bar?.stop());
  if (!trained) return;
  const { model, again } = trained;
  await saveModel(model, output);
  if (page !== undefined) {
    const { writeTrainingReport } = await import("./report");
    await writeTrainingReport(page, { model, name: basename(path), data: again, history, threads });
  }
  await printOutcome(trained, flags);
}

export { spellOutSwitches as prepareArguments } from "./fit-flags";

export function addCommand(program: Command): void {
  const command = program
    .command("train")
    .description("fit a model to labelled data")
    .argument("[data]", `${DATA_HELP}; or a quoted pattern of LIBSVM-format files. It may be left out with --knowledge`)
    .requiredOption("-o, --output <model>", "the model file to write")
    .addOption(reportFlag())
    .addOption(threadsFlag())
    .addOption(checkpointFlag())
    .addOption(checkpointSecondsFlag())
    .option("--json", "print the report as JSON")
    .helpOption("-h, --help", "show this help")
    .addHelpText("after", EXAMPLES);
  const reading = addDataFlags(command, "fit");
  const fitOptions = addFitFlags(command);
  command.action((path: string | undefined, flags: Flags) => {
    if (path === undefined && !("knowledge" in fitOptions())) command.error("error: missing required argument 'data'");
    return run(path ?? devNull, fitOptions, reading(), flags);
  });
}
