import { resolve } from "node:path";
import { WidemarginError } from "../../bindings/errors";
import { type FileDataset, type ReadOptions, readLibsvm } from "../data/libsvm/read";
import type { Model } from "../models/load";
import { checkWritable, isSameFile, sizeOf } from "../node/files";
import { loadModel } from "../node/model-files";
import { readBatches } from "../node/read-batches";
import { withText } from "../node/read-dataset";

const MOST_BYTES_READ_WHOLE = 2 ** 25;

export const DATA_HELP = "a file in LIBSVM format, plain or gzipped; - for standard input";

export function readData(path: string, options: ReadOptions): Promise<FileDataset> {
  return withText(path === "-" ? process.stdin : path, (text) => readLibsvm(text, options));
}

/**
 * Reads a small file whole, at the same time as the model; anything else a batch at a time. A bad model is reported
 * first, without waiting for a stream to end.
 */
export async function readModelAndBatches(
  modelPath: string,
  dataPath: string,
  options: ReadOptions,
): Promise<[Model, AsyncIterable<FileDataset>]> {
  const size = dataPath === "-" ? 0 : sizeOf(dataPath);
  const whole = size > 0 && size <= MOST_BYTES_READ_WHOLE ? readData(dataPath, options) : undefined;
  // If the model is bad, nobody awaits this.
  whole?.catch(() => undefined);
  async function* batches(): AsyncGenerator<FileDataset> {
    if (whole) yield await whole;
    else yield* readBatches(dataPath === "-" ? process.stdin : dataPath, { threads: options.threads });
  }
  return [await loadModel(modelPath), batches()];
}

/** Refuses, before any work is done, an output that cannot be written or that would replace an input. */
export function checkOutput(output: string, inputs: readonly string[], flag = "-o"): void {
  const input = inputs.find((path) => isSameFile(path, output));
  if (input !== undefined)
    throw new WidemarginError(
      "INVALID_OPTION",
      `The output ${output} would replace the input ${input}. Give ${flag} another name.`,
    );
  checkWritable(output);
}

/** `checkOutput` for a page of plots, which must not replace the command's `model` either. */
export function checkReport(page: string | undefined, model: string, data: string): void {
  if (page === undefined) return;
  if (page === "-" || resolve(page) === resolve(model))
    throw new WidemarginError(
      "INVALID_OPTION",
      "The report needs a file of its own. Give --report a name such as report.html.",
    );
  checkOutput(page, [model, data], "--report");
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

export function warn(message: string): void {
  process.stderr.write(`warning: ${message}\n`);
}

/** Lines of cells, in aligned columns. */
export function table(rows: readonly (readonly string[])[], indent = ""): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) => (indent + row.map((cell, column) => cell.padEnd(widths[column])).join("  ")).trimEnd())
    .join("\n");
}
