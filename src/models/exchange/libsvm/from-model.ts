import { counted } from "../../../data/describe";
import { forEachEntry } from "../../../data/entries";
import { MOST_PAIRED_CLASSES } from "../../../data/labels";
import type { StoredSparseMatrix } from "../../../data/matrix";
import type { Model } from "../../load";
import { type Expansion, buildRows, cannotExpress, checkSize, expansionOf } from "../expansion";
import { type ClassTask, labelsOfTask, pairCount, pairOf, pairs } from "../labels";
import { type LibsvmFile, SVM_TYPES, type SvmType, slotAgainst } from "./file";

const FORMAT = "LIBSVM";

/** The numbers of a file, with each support vector as its row in the expansion. */
type Body = Omit<LibsvmFile, "type" | "kernel" | "vectors"> & { readonly rows: readonly number[] };

function singleBody({ coefficients: machine, bias }: Expansion): Body {
  const rho = bias.map((value) => -value);
  return { labels: [], classSizes: [], rho, coefficients: machine.values, rows: Array.from(machine.indices) };
}

/** The order in which LIBSVM breaks ties as the model does, where there is one. */
function orderOf({ classes, scheme, order }: ClassTask): readonly number[] {
  const ascending = classes.map((_, place) => place);
  return order ?? (scheme === "ovo" && classes.length > 2 ? ascending : ascending.reverse());
}

function sigmoidsOf(model: Model, order: readonly number[]): Pick<LibsvmFile, "probA" | "probB"> {
  const { calibration, hasProbabilities } = model;
  if (!hasProbabilities) return {};
  if (calibration?.scheme === "classes")
    throw cannotExpress(
      FORMAT,
      "a sigmoid for each class",
      "Export to LIBLINEAR or ONNX, or train without probability",
    );
  const places = Array.from(pairs(order.length), ([i, j]) => [order[i], order[j]]);
  // Uncalibrated, the difference of two classes' scores is their log-odds.
  return {
    probA: Float64Array.from(places, ([a, b]) => -(calibration?.slopes[pairOf(a, b, order.length)] ?? 1)),
    probB: Float64Array.from(
      places,
      ([a, b]) => Math.sign(b - a) * (calibration?.offsets[pairOf(a, b, order.length)] ?? 0),
    ),
  };
}

/**
 * A vector is listed under the label that its coefficient favours, and under several if need be. Against the rest, a
 * pair's machine is the difference of its two classes': the class of the largest score then wins all its pairs.
 */
function pairedBody({ coefficients: machines, bias }: Expansion, task: ClassTask, order: readonly number[]): Body {
  const { length: classes } = order;
  if (classes > MOST_PAIRED_CLASSES)
    throw cannotExpress(
      FORMAT,
      `${counted(classes, "class", "classes")}, past the limit of 1,000 for pairs`,
      "Export to LIBLINEAR or ONNX",
    );
  const listed = order.map(() => new Map<number, Float64Array>());
  let count = 0;
  const put = (own: number, other: number, row: number, value: number): void => {
    let slots = listed[own].get(row);
    if (!slots) {
      checkSize(FORMAT, ++count * (classes - 1));
      listed[own].set(row, (slots = new Float64Array(classes - 1)));
    }
    slots[slotAgainst(own, other)] = value;
  };
  const rho = new Float64Array(pairCount(classes));
  for (const [i, j] of pairs(classes)) {
    const [a, b] = [order[i], order[j]];
    if (task.scheme === "ovr" && classes > 2) {
      forEachEntry(machines, a, (row, value) => put(i, j, row, value));
      forEachEntry(machines, b, (row, value) => put(j, i, row, -value));
      rho[pairOf(i, j, classes)] = bias[b] - bias[a];
    } else {
      const [machine, sign] = [pairOf(a, b, classes), Math.sign(a - b)];
      forEachEntry(machines, machine, (row, value) =>
        sign * value > 0 ? put(i, j, row, sign * value) : put(j, i, row, sign * value),
      );
      rho[pairOf(i, j, classes)] = -sign * bias[machine];
    }
  }
  const sorted = listed.flatMap((own) => [...own].sort(([a], [b]) => a - b));
  const coefficients = new Float64Array(count * (classes - 1));
  sorted.forEach(([, slots], vector) => coefficients.set(slots, vector * (classes - 1)));
  const [labels, classSizes] = [labelsOfTask(FORMAT, task, order), listed.map(({ size }) => size)];
  return { labels, classSizes, rho, coefficients, rows: sorted.map(([row]) => row) };
}

function vectorsOf({ input }: Model, { kernel, vectors }: Expansion, rows: readonly number[]): StoredSparseMatrix {
  if (kernel.kind === "precomputed")
    return { ...buildRows(rows.length, 1, (i, add) => add(0, vectors.values[rows[i]] + 1)), indexBase: 0 };
  const listed = buildRows(rows.length, vectors.columns, (i, add) => forEachEntry(vectors, rows[i], add));
  return { ...listed, indexBase: input.indexBase ?? 1 };
}

function typeOf({ task, options }: Model): SvmType {
  const kind = task.kind === "classification" || task.kind === "novelty" ? task.kind : "regression";
  const fitting = SVM_TYPES.filter((type) => type.task === kind);
  return fitting.find(({ method }) => method === options.method) ?? fitting[0];
}

/** The file from which svm-predict gives the model's predictions. `order` lists the places of its classes. */
export function libsvmOfModel(model: Model, order?: readonly number[]): LibsvmFile {
  const expansion = expansionOf(FORMAT, model);
  const { gamma } = expansion.kernel;
  if (expansion.scaling)
    throw cannotExpress(
      FORMAT,
      "scaling in front of a kernel",
      "Export to ONNX, or train with --scale none on data that is scaled already",
    );
  if (typeof gamma !== "number")
    throw cannotExpress(FORMAT, "a gamma for each feature", "Export to ONNX, or train with one gamma");
  const { task } = model;
  const places = task.kind === "classification" ? (order ?? orderOf(task)) : [];
  const { rows, ...body } =
    task.kind === "classification"
      ? { ...pairedBody(expansion, task, places), ...sigmoidsOf(model, places) }
      : singleBody(expansion);
  const kernel = { ...expansion.kernel, gamma };
  return { type: typeOf(model), kernel, ...body, vectors: vectorsOf(model, expansion, rows) };
}
