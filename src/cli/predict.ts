import { once } from "node:events";
import type { Command } from "commander";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import type { Label } from "../data/labels";
import { csvLine } from "../data/table/write";
import { invalidOption } from "../methods/options/option";
import type { Model } from "../models/load";
import { type ScoredBatch, scoreBatches } from "../models/predict";
import { scoresAsLists, topClasses } from "../models/task";
import { sizeOf, writeAtomically } from "../node/files";
import type { ReadDatasetOptions } from "../node/read-dataset";
import { DATA_HELP, addDataFlags, readModelAndBatches } from "./data-flags";
import { threadsFlag, topKFlag } from "./flags";
import { checkOutput } from "./io";

/** The work of prediction goes with the size of the model times the size of the data. */
const BYTE_PRODUCT_WORTH_THREADS = 2e11;

interface Flags {
  readonly output?: string;
  readonly scores?: boolean;
  readonly probabilities?: boolean;
  readonly threads?: number;
  readonly topK?: number;
  readonly json?: boolean;
}

/** Each has an entry for every row. */
interface Columns {
  readonly predictions: readonly (Label | Label[])[];
  readonly scores?: number[] | number[][];
  readonly probabilities?: number[][];
}

function columnsOf(model: Model, { data, scores }: ScoredBatch, flags: Flags): Columns {
  const { topK } = flags;
  return {
    predictions: topK === undefined ? model.decide(scores, data.groups) : topClasses(model.task, scores, topK),
    ...(flags.scores && { scores: scoresAsLists(model.task, scores) }),
    ...(flags.probabilities && { probabilities: model.probabilities(scores) }),
  };
}

/** A label that would break its line or column is written as a JSON string. */
function cell(label: Label): string {
  return typeof label === "string" && /[\p{Cc}"]/u.test(label) ? JSON.stringify(label) : String(label);
}

async function* asLines(batches: AsyncIterable<Columns>): AsyncGenerator<string> {
  for await (const { predictions, scores, probabilities } of batches) {
    const lines = predictions.map((labels, row) => {
      const text = Array.isArray(labels) ? labels.map(cell).join("\t") : cell(labels);
      return scores || probabilities ? [text, scores?.[row] ?? [], probabilities?.[row] ?? []].flat().join("\t") : text;
    });
    if (lines.length) yield `${lines.join("\n")}\n`;
  }
}

/** With a header, for a spreadsheet. */
async function* asTable(
  batches: AsyncIterable<Columns>,
  { classes }: Model,
  delimiter: string,
): AsyncGenerator<string> {
  const headings = (name: string, cells: unknown, suffixes: readonly Label[]): string[] =>
    Array.isArray(cells)
      ? cells.map((_, at) => `${name} ${suffixes[at] ?? at + 1}`)
      : cells === undefined
        ? []
        : [name];
  let isFirst = true;
  for await (const { predictions, scores, probabilities } of batches) {
    if (predictions.length === 0) continue;
    if (isFirst) {
      const names = [
        headings("prediction", predictions[0], []),
        headings("score", scores?.[0], classes),
        headings("probability", probabilities?.[0], classes),
      ];
      yield csvLine(names.flat(), delimiter);
    }
    isFirst = false;
    yield predictions
      .map((labels, row) => csvLine([labels, scores?.[row] ?? [], probabilities?.[row] ?? []].flat(), delimiter))
      .join("");
  }
}

/** The predictions go out as they come; the other lists must wait for their end. */
async function* asJson(batches: AsyncIterable<Columns>, flags: Flags): AsyncGenerator<string> {
  const others = (["scores", "probabilities"] as const).filter((name) => flags[name]);
  const waiting = others.map((name) => [`],"${name}":[`]);
  let [opening, comma] = ['{"predictions":[', ""];
  for await (const columns of batches) {
    if (columns.predictions.length === 0) continue;
    const items = (name: keyof Columns): string => comma + JSON.stringify(columns[name]).slice(1, -1);
    yield opening + items("predictions");
    others.forEach((name, at) => waiting[at].push(items(name)));
    [opening, comma] = ["", ","];
  }
  yield* [opening, ...waiting.flat(), "]}\n"];
}

async function run(modelPath: string, dataPath: string, reading: ReadDatasetOptions, flags: Flags): Promise<void> {
  const { output = "-", threads } = flags;
  if (/\.gz$/i.test(output))
    throw invalidOption(`Predictions are written as plain text, so ${output} would be misnamed. Leave out ".gz".`);
  if (output !== "-") checkOutput(output, [modelPath, dataPath]);
  const engine = new ThreadedEngine(threads);
  // The workers get ready while the files are read.
  if (sizeOf(modelPath) * sizeOf(dataPath) > BYTE_PRODUCT_WORTH_THREADS) engine.hire();
  const [model, batches] = await readModelAndBatches(modelPath, dataPath, { ...reading, threads }, "predict", {
    engine,
  });
  async function* columns(): AsyncGenerator<Columns> {
    for await (const scored of scoreBatches(model, batches, {}, engine)) yield columnsOf(model, scored, flags);
  }
  const delimiter = /\.csv$/i.test(output) ? "," : /\.tsv$/i.test(output) && "\t";
  const text = flags.json
    ? asJson(columns(), flags)
    : delimiter
      ? asTable(columns(), model, delimiter)
      : asLines(columns());
  if (output !== "-") return writeAtomically(output, text);
  for await (const piece of text) if (!process.stdout.write(piece)) await once(process.stdout, "drain");
}

export function addCommand(program: Command): void {
  const command = program
    .command("predict")
    .description("print a prediction for each row")
    .argument("<model>", "a model file")
    .argument("<data>", `${DATA_HELP}; labels are not needed`)
    .option("-o, --output <file>", "write to this file, not to standard output; a .csv or .tsv gets a header")
    .option("--scores", "add the scores after tabs: one, or one for each class in ascending order")
    .option("--probabilities", "add each class's probability after tabs, in ascending order of the classes")
    .addOption(topKFlag("print each row's k best classes, best first"))
    .addOption(threadsFlag())
    .option("--json", 'print { "predictions": [...] }, with "scores" and "probabilities" if asked for');
  const reading = addDataFlags(command, "predict");
  command.action((model: string, data: string, flags: Flags) => run(model, data, reading(), flags));
}
