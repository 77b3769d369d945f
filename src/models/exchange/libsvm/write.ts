import { exact } from "../printf";
import { encodeLines } from "../text";
import { type LibsvmFile, coefficientCount, kernelTypeOf } from "./file";

function* headerLines({ type, kernel, labels, classSizes, rho, probA, probB, vectors }: LibsvmFile): Generator<string> {
  const line = (name: string, values: ArrayLike<number>): string => [name, ...Array.from(values, exact)].join(" ");
  const { name, settings } = kernelTypeOf(kernel);
  yield `svm_type ${type.name}`;
  yield `kernel_type ${name}`;
  for (const setting of settings) yield line(setting, [kernel[setting]]);
  yield `nr_class ${labels.length || 2}`;
  yield `total_sv ${vectors.rows}`;
  yield line("rho", rho);
  if (labels.length) yield line("label", labels);
  if (probA) yield line("probA", probA);
  if (probB) yield line("probB", probB);
  if (labels.length) yield line("nr_sv", classSizes);
  yield "SV";
}

function* lines(file: LibsvmFile): Generator<string> {
  yield* headerLines(file);
  const { rows, rowStarts, indices, values, indexBase = 1 } = file.vectors;
  const each = coefficientCount(file.labels);
  for (let row = 0; row < rows; row++) {
    let line = "";
    for (let slot = 0; slot < each; slot++) line += `${exact(file.coefficients[row * each + slot])} `;
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) line += `${indices[at] + indexBase}:${values[at]} `;
    yield line;
  }
}

/** The text of a model file, in pieces. */
export function writeLibsvmFile(file: LibsvmFile): Uint8Array[] {
  return [...encodeLines(lines(file))];
}
