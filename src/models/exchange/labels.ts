// LIBSVM and LIBLINEAR list whole-number labels in any order; our classes ascend.
import { WidemarginError } from "../../../bindings/errors";
import { counted, describe } from "../../data/describe";
import type { Label } from "../../data/labels";
import type { Task } from "../task";
import { cannotExpress } from "./expansion";
import type { WordReader } from "./text";

export type ClassTask = Extract<Task, { kind: "classification" }>;

export function pairCount(classes: number): number {
  return (classes * (classes - 1)) / 2;
}

/** The number of the machine for the classes at two places, which may come in either order. */
export function pairOf(a: number, b: number, classes: number): number {
  const earlier = Math.min(a, b);
  return (earlier * (2 * classes - earlier - 3)) / 2 + Math.max(a, b) - 1;
}

/** (0, 1), (0, 2), … (1, 2), … */
export function* pairs(classes: number): Generator<readonly [number, number]> {
  for (let earlier = 0; earlier < classes; earlier++)
    for (let later = earlier + 1; later < classes; later++) yield [earlier, later];
}

export function readClassCount(text: WordReader, most: number): number {
  const count = text.integer("nr_class", 1);
  if (count <= most) return count;
  throw new WidemarginError(
    "LIMIT_EXCEEDED",
    `The model has ${counted(count, "class", "classes")}, past the limit of ${counted(most, "class", "classes")}. Merge some, and train it again.`,
  );
}

export function readLabels(text: WordReader, count: number): number[] {
  const labels = Array.from({ length: count }, () => text.integer("a label", -(2 ** 31)));
  if (new Set(labels).size < count) throw text.fault("a label is listed twice");
  return labels;
}

/** The places of `labels` among `classes`. */
export function placesOf(labels: readonly number[], classes: readonly Label[]): number[] {
  const places = new Map(classes.map((label, place) => [label, place]));
  return labels.map((label) => places.get(label) as number);
}

export function taskOfLabels(labels: readonly number[], scheme: ClassTask["scheme"]): Required<ClassTask> {
  if (labels.length === 1) {
    throw new WidemarginError(
      "UNSUPPORTED",
      `The model has only one class, so it predicts ${labels[0]} for every row. Train it on rows of two or more classes.`,
    );
  }
  const classes = [...labels].sort((a, b) => a - b);
  return { kind: "classification", classes, scheme, order: placesOf(labels, classes) };
}

/** The classes at the places `order`, as a file's labels. */
export function labelsOfTask(format: string, { classes }: ClassTask, order: readonly number[]): number[] {
  const odd = classes.find((label) => typeof label !== "number" || (label | 0) !== label);
  if (odd === undefined) return order.map((place) => classes[place] as number);
  throw cannotExpress(
    format,
    `the label ${describe(odd)}: its labels are whole numbers of 32 bits`,
    "Number the classes and train again, or export to ONNX",
  );
}
