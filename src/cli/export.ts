import { type Command, Option as Flag } from "commander";
import { counted, rounded } from "../data/describe";
import { EXPORT_FORMATS, type ExportOptions, exportPieces } from "../models/exchange/export";
import type { Bits } from "../models/file/quantized";
import type { Model } from "../models/load";
import { quantizeModel } from "../models/quantize";
import { sizeOf, writeAtomically } from "../node/files";
import { loadModel } from "../node/model-files";
import { readModelAndBatches } from "./data-flags";
import { checkOutput, warn } from "./io";

interface Flags extends Partial<ExportOptions> {
  readonly output: string;
  readonly quantize?: boolean;
  readonly bits?: string;
  readonly data?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  widemargin export model.wm --format onnx -o model.onnx
  widemargin export model.wm --format libsvm -o model.txt
  widemargin export model.wm --quantize --data test.svm -o small.wm`;

/** Where svm-predict can differ from the model. */
function libsvmCaveat({ task, calibration }: Model): string | undefined {
  if (calibration) return "The model predicts by its probabilities. Give svm-predict -b 1 for it to do the same.";
  if (task.kind !== "classification" || task.scheme !== "ovo" || task.classes.length === 2 || task.order)
    return undefined;
  return "Where votes are tied, svm-predict takes the least label and this model the larger summed score.";
}

async function write(output: string, pieces: Uint8Array[]): Promise<void> {
  if (output === "-") for (const piece of pieces) process.stdout.write(piece);
  else await writeAtomically(output, pieces);
}

async function quantize(path: string, { output, bits = "8", data, json }: Flags): Promise<void> {
  const [model, rows] = data ? await readModelAndBatches(path, data, {}, "predict") : [await loadModel(path)];
  const { bytes, ...changes } = await quantizeModel(model, { bits: Number(bits) as Bits, rows });
  await write(output, [bytes]);
  const sizes = { bytesBefore: sizeOf(path), bytes: bytes.length };
  const among = counted(changes.rows, data ? "row" : "support vector");
  const changed =
    model.task.kind === "regression" || model.task.kind === "ranking"
      ? `Predictions for ${among} changed by at most ${rounded(changes.largestChange, 3)}.`
      : `${counted(changes.changed, "prediction")} changed, among ${among}.`;
  const text = `The model takes ${counted(sizes.bytes, "byte")}, down from ${counted(sizes.bytesBefore, "byte")}. ${changed}`;
  (output === "-" ? process.stderr : process.stdout).write(
    `${json ? JSON.stringify({ ...sizes, ...changes }) : text}\n`,
  );
}

async function run(path: string, flags: Flags, command: Command): Promise<void> {
  const { output, format, precision, data } = flags;
  if (output !== "-") checkOutput(output, data ? [path, data] : [path]);
  if (flags.quantize) return quantize(path, flags);
  if (!format) return command.error("error: give --format, or --quantize for a smaller model file");
  const model = await loadModel(path);
  await write(output, await exportPieces(model, { format, precision }));
  const caveat = format === "libsvm" && libsvmCaveat(model);
  if (caveat) warn(caveat);
}

export function addCommand(program: Command): void {
  const forQuantizing = (flag: Flag): Flag =>
    flag.conflicts(["format", "precision"]).helpGroup("For a smaller model file:");
  program
    .command("export")
    .description("write a model for LIBSVM, LIBLINEAR or an ONNX runtime, or in fewer bytes")
    .argument("<model>", "a model file")
    .addOption(new Flag("--format <format>", "the format to write").choices(EXPORT_FORMATS))
    .option("-o, --output <file>", "the file to write; - for standard output", "-")
    .addOption(
      new Flag("--precision <type>", "of an ONNX graph's input and outputs (default: f32)").choices(["f32", "f64"]),
    )
    .addOption(
      forQuantizing(new Flag("--quantize", "round a kernel model's support vectors, and count changed predictions")),
    )
    .addOption(forQuantizing(new Flag("--bits <bits>", "for each of their values (default: 8)").choices(["8", "16"])))
    .addOption(forQuantizing(new Flag("--data <file>", "the rows to count on (default: the support vectors)")))
    .addOption(forQuantizing(new Flag("--json", "print the sizes and the count as JSON")))
    .addHelpText("after", EXAMPLES)
    .action(run);
}
