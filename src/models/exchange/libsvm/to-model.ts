import { sequence } from "../../../data/column-map";
import type { Calibration } from "../../calibration";
import { KernelModel, type KernelParts } from "../../kernel-model";
import type { Input } from "../../scoring";
import { buildRows } from "../expansion";
import { importedFit } from "../imported";
import { pairOf, pairs, taskOfLabels } from "../labels";
import { type LibsvmFile, coefficientCount, kernelOptionsOf, slotAgainst } from "./file";

type Machines = Pick<KernelParts, "coefficients" | "bias"> & { readonly calibration?: Calibration | undefined };

function singleMachine({ coefficients, rho }: LibsvmFile): Machines {
  const row = buildRows(1, coefficients.length, (_, add) =>
    coefficients.forEach((value, vector) => add(vector, value)),
  );
  return { coefficients: row, bias: rho.map((value) => -value) };
}

/** Reorders the pairs by class, and turns those round whose earlier label is the lesser. */
function pairMachines(file: LibsvmFile, order: readonly number[]): Machines {
  const { labels, classSizes, rho, probA, probB } = file;
  const each = coefficientCount(labels);
  const starts = [0];
  for (const size of classSizes) starts.push(starts[starts.length - 1] + size);
  const sources = new Array<{ sides: readonly number[]; pair: number; sign: number }>(rho.length);
  let pair = 0;
  for (const sides of pairs(labels.length)) {
    const [a, b] = [order[sides[0]], order[sides[1]]];
    sources[pairOf(a, b, labels.length)] = { sides, pair: pair++, sign: Math.sign(a - b) };
  }
  const coefficients = buildRows(rho.length, file.vectors.rows, (machine, add) => {
    const { sides, sign } = sources[machine];
    sides.forEach((own, side) => {
      const slot = slotAgainst(own, sides[1 - side]);
      for (let vector = starts[own]; vector < starts[own + 1]; vector++) {
        const value = file.coefficients[vector * each + slot];
        if (value !== 0) add(vector, sign * value);
      }
    });
  });
  const turned = (values: Float64Array): Float64Array =>
    Float64Array.from(sources, ({ pair, sign }) => -sign * values[pair]);
  const slopes = probA && Float64Array.from(sources, ({ pair }) => -probA[pair]);
  const calibration = slopes && probB && ({ scheme: "pairs", slopes, offsets: turned(probB) } as const);
  return { coefficients, bias: turned(rho), calibration };
}

function supportOf({ kernel, vectors }: LibsvmFile): [KernelParts["supportVectors"], Input] {
  const { indexBase = 1, ...matrix } = vectors;
  if (kernel.kind !== "precomputed") return [matrix, { columns: matrix.columns, indexBase, mayBeWider: true }];
  const columns = vectors.values.reduce((most, serial) => Math.max(most, serial), 0);
  const values = vectors.values.map((serial) => serial - 1);
  return [
    { rows: vectors.rows, columns: 1, values },
    { columns, indexBase: 1, mayBeWider: true },
  ];
}

/** The model that predicts what svm-predict does, with -b 1 if the file has probabilities. */
export function modelOfLibsvm(file: LibsvmFile): KernelModel {
  const { type, kernel, labels, vectors } = file;
  const task = type.task === "classification" ? taskOfLabels(labels, "ovo") : { kind: type.task };
  const { calibration, ...machines } = "order" in task ? pairMachines(file, task.order) : singleMachine(file);
  const [supportVectors, input] = supportOf(file);
  const fit = importedFit("libsvm", { method: type.method, ...kernelOptionsOf(kernel) });
  const parts = { kernel, precision: "f64", supportVectors, supportIndices: sequence(vectors.rows) } as const;
  return new KernelModel({ task, input, calibration, ...fit }, { ...parts, ...machines });
}
