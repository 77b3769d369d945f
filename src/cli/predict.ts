import type { Command } from "commander";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import type { Label } from "../data/labels";
import { withScorer } from "../models/predict";
import { scoresAsLists, topClasses } from "../models/task";
import { sizeOf, writeAtomically } from "../node/files";

import { threadsFlag, topKFlag } from "./flags";
import { DATA_HELP, checkOutput, readModelAndData } from "./io";

/** The work of prediction goes with the size of the model times the size of the data. */
const BYTE_PRODUCT_WORTH_THREADS = 2e11;

interface Flags {
  readonly output?: string;
  readonly scores?: boolean;
  readonly threads?: number;
  readonly topK?: number;
  readonly json?: boolean;
}

/** A label that would break its line or column is written as a JSON string. */
function cell(label: Label): string {
  return typeof label === "string" && /[\p{Cc}"]/u.test(label) ? JSON.stringify(label) : String(label);
}

function asLines(predictions: readonly (Label | Label[])[], scores: number[] | number[][] | undefined): string {
  const lines = predictions.map((labels, row) => {
    const text = Array.isArray(labels) ? labels.map(cell).join("\t") : cell(labels);
    return scores ? [text, scores[row]].flat().join("\t") : text;
  });
  return lines.length ? `${lines.join("\n")}\n` : "";
}

async function run(modelPath: string, dataPath: string, flags: Flags): Promise<void> {
  const { output = "-", threads, topK } = flags;
  if (output !== "-") checkOutput(output, [modelPath, dataPath]);
  const engine = new ThreadedEngine(threads);
  // The workers get ready while the files are read.
  if (sizeOf(modelPath) * sizeOf(dataPath) > BYTE_PRODUCT_WORTH_THREADS) engine.hire();
  const [model, data] = await readModelAndData(modelPath, dataPath, { engine });
  const flatScores = await withScorer(engine, model, {}, (score) => score(data));
  const predictions =
    topK === undefined ? model.decide(flatScores, data.groups) : topClasses(model.task, flatScores, topK);
  const scores = flags.scores ? scoresAsLists(model.task, flatScores) : undefined;
  const text = flags.json ? `${JSON.stringify({ predictions, scores })}\n` : asLines(predictions, scores);
  if (output === "-") process.stdout.write(text);
  else await writeAtomically(output, text);
}

export function addCommand(program: Command): void {
  program
    .command("predict")
    .description("print a prediction for each row")
    .argument("<model>", "a model file")
    .argument("<data>", `${DATA_HELP}; labels are not needed`)
    .option("-o, --output <file>", "write to this file, not to standard output")
    .option("--scores", "add the scores after tabs: one, or one for each class in ascending order")
    .addOption(topKFlag("print each row's k best classes, best first"))
    .addOption(threadsFlag())
    .option("--json", 'print { "predictions": [...] }, with "scores" if asked for')
    .action(run);
}
