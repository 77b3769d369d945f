import { WidemarginError } from "../../../bindings/errors";
import { concatenate } from "../../data/bytes";
import { describe } from "../../data/describe";
import type { Precision } from "../../kernel/kernel-function";
import { checkModel } from "../../models/predict";
import type { Model } from "../load";
import { liblinearOfModel } from "./liblinear/from-model";
import { writeLiblinearFile } from "./liblinear/write";
import { libsvmOfModel } from "./libsvm/from-model";
import { writeLibsvmFile } from "./libsvm/write";

export const EXPORT_FORMATS = ["libsvm", "liblinear", "onnx"] as const;

export interface ExportOptions {
  readonly format: (typeof EXPORT_FORMATS)[number];
  /** For ONNX: the type of the graph's input and outputs, "f32" by default. It computes in f64 either way. */
  readonly precision?: Precision | undefined;
}

function checkExportOptions(options: ExportOptions): void {
  const fail = (message: string): never => {
    throw new WidemarginError("INVALID_OPTION", message);
  };
  const loose: unknown = options;
  if (typeof loose !== "object" || loose === null)
    fail(`The options must be an object such as { format: "onnx" }, but they are ${describe(loose)}.`);
  const { format, precision, ...others } = options;
  for (const name of Object.keys(others))
    fail(`There is no option ${describe(name)}. An export takes format and precision.`);
  if (!EXPORT_FORMATS.includes(format))
    fail(`format must be "libsvm", "liblinear" or "onnx", but it is ${describe(format)}.`);
  if (precision === undefined) return;
  if (format !== "onnx") fail('precision is only for format "onnx". Leave it out.');
  if (precision !== "f32" && precision !== "f64")
    fail(`precision must be "f32" or "f64", but it is ${describe(precision)}.`);
}

/** `exportModel`, in pieces. */
export async function exportPieces(model: Model, options: ExportOptions): Promise<Uint8Array[]> {
  checkModel(model);
  checkExportOptions(options);
  switch (options.format) {
    case "libsvm":
      return writeLibsvmFile(libsvmOfModel(model));
    case "liblinear":
      return writeLiblinearFile(liblinearOfModel(model));
    case "onnx":
      return [await (await import("./onnx/from-model")).onnxOfModel(model, options.precision ?? "f32")];
  }
}

/** The contents of a model file for another program. If the format cannot express the model, the code is "UNSUPPORTED". */
export async function exportModel(model: Model, options: ExportOptions): Promise<Uint8Array> {
  return concatenate(await exportPieces(model, options));
}
