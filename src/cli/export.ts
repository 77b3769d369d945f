import { type Command, Option as Flag } from "commander";
import { EXPORT_FORMATS, type ExportOptions, exportPieces } from "../models/exchange/export";
import type { Model } from "../models/load";
import { writeAtomically } from "../node/files";
import { loadModel } from "../node/model-files";
import { checkOutput, warn } from "./io";

interface Flags extends ExportOptions {
  readonly output: string;
}

const EXAMPLES = `
Examples:
  widemargin export model.wm --format onnx -o model.onnx
  widemargin export model.wm --format libsvm -o model.txt`;

/** Where svm-predict can differ from the model. */
function libsvmCaveat({ task, calibration }: Model): string | undefined {
  if (calibration) return "The model predicts by its probabilities. Give svm-predict -b 1 for it to do the same.";
  if (task.kind !== "classification" || task.scheme !== "ovo" || task.classes.length === 2 || task.order)
    return undefined;
  return "Where votes are tied, svm-predict takes the least label and this model the larger summed score.";
}

async function run(path: string, { output, ...options }: Flags): Promise<void> {
  if (output !== "-") checkOutput(output, [path]);
  const model = await loadModel(path);
  const pieces = await exportPieces(model, options);
  if (output === "-") for (const piece of pieces) process.stdout.write(piece);
  else await writeAtomically(output, pieces);
  const caveat = options.format === "libsvm" && libsvmCaveat(model);
  if (caveat) warn(caveat);
}

export function addCommand(program: Command): void {
  program
    .command("export")
    .description("write a model for LIBSVM, LIBLINEAR or an ONNX runtime")
    .argument("<model>", "a model file")
    .addOption(new Flag("--format <format>", "the format to write").choices(EXPORT_FORMATS).makeOptionMandatory())
    .option("-o, --output <file>", "the file to write; - for standard output", "-")
    .addOption(
      new Flag("--precision <type>", "of an ONNX graph's input and outputs (default: f32)").choices(["f32", "f64"]),
    )
    .addHelpText("after", EXAMPLES)
    .action(run);
}
