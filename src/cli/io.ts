import { resolve } from "node:path";
import { WidemarginError } from "../../bindings/errors";
import { checkWritable, isSameFile } from "../node/files";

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
