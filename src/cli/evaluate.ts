import { basename } from "node:path";
import type { Command } from "commander";
import { sum } from "../data/column-statistics";
import { counted, describe } from "../data/describe";
import type { Model } from "../models/load";
import { type Evaluation, evaluate } from "../tuning/evaluate";
import type { ReadDatasetOptions } from "../node/read-dataset";
import { DATA_HELP, addDataFlags, readModelAndBatches } from "./data-flags";
import { describeEvaluation } from "./figures";
import { reportFlag, threadsFlag, topKFlag } from "./flags";
import { checkReport, print, printJson, warn } from "./io";

interface Flags {
  readonly threads?: number;
  readonly topK?: number;
  readonly report?: string;
  readonly json?: boolean;
}

function warnOfUnknownLabels({ classes }: Model, { perClass = [] }: Evaluation): void {
  const known = new Set(classes);
  const unknown = perClass.filter(({ label }) => !known.has(label));
  if (unknown.length === 0) return;
  const rows = counted(Math.round(sum(unknown.map(({ support }) => support))), "row");
  warn(`The model has no class for the label of ${rows}, such as ${describe(unknown[0].label)}. They count as wrong.`);
}

async function run(
  modelPath: string,
  dataPath: string,
  reading: ReadDatasetOptions,
  { threads, topK, json, report }: Flags,
): Promise<void> {
  checkReport(report, modelPath, dataPath);
  const [model, batches] = await readModelAndBatches(modelPath, dataPath, { ...reading, threads }, "evaluate");
  const evaluation =
    report === undefined
      ? await evaluate(model, batches, { threads, topK })
      : await (
          await import("./report")
        ).evaluateAndReport(report, model, basename(dataPath), batches, { threads, topK });
  warnOfUnknownLabels(model, evaluation);
  if (json) printJson(evaluation);
  else print(describeEvaluation(evaluation));
}

export function addCommand(program: Command): void {
  const command = program
    .command("evaluate")
    .description("measure a model's accuracy or error on labelled data")
    .argument("<model>", "a model file")
    .argument("<data>", DATA_HELP)
    .addOption(topKFlag("give the top-k accuracy or NDCG@k for this k alone"))
    .addOption(reportFlag())
    .addOption(threadsFlag())
    .option("--json", "print the figures as JSON");
  const reading = addDataFlags(command, "evaluate");
  command.action((model: string, data: string, flags: Flags) => run(model, data, reading(), flags));
}
