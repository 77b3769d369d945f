import type { Label } from "../../../data/labels";
import { type NumberColumn, isNumeric } from "../../../data/table/apply/columns";
import { tableSettingsOf } from "../../../data/table/names";
import type { Precision } from "../../../kernel/kernel-function";
import type { Model } from "../../load";
import { expansionOf } from "../expansion";
import type { ClassTask } from "../labels";
import { scoresOfClasses, sigmoid, threshold } from "./classes";
import { encodeOnnx } from "./encode";
import { Element, Graph, type Value } from "./graph";
import { machineScores } from "./machines";

const ROWS = "rows";
const INSIDE_OR_NOT: ClassTask = { kind: "classification", classes: [-1, 1], scheme: "ovr" };

/** A tensor has one type, so labels of several become strings. */
function labelTable(graph: Graph, labels: readonly Label[]): [Value, Element] {
  if (labels.every((label): label is number => typeof label === "number"))
    return labels.every(Number.isSafeInteger)
      ? [graph.integers(labels), Element.Int64]
      : [graph.numbers(labels), Element.Double];
  if (labels.every((label) => typeof label === "boolean"))
    return [graph.cast(graph.integers(labels.map(Number)), Element.Bool), Element.Bool];
  return [graph.strings(labels.map(String)), Element.String];
}

function addLabel(graph: Graph, scores: Value, task: ClassTask): void {
  const { classes } = task;
  const order = (classes.length > 2 && task.order) || classes.map((_, place) => place);
  const winner =
    classes.length === 2
      ? graph.cast(graph.apply("Greater", [graph.sum(scores, 1, false), threshold(task, 1, 0)]), Element.Int64)
      : graph.apply("ArgMax", [graph.gather(scores, 1, order)], { axis: 1, keepdims: 0 });
  const [table, element] = labelTable(
    graph,
    order.map((place) => classes[place]),
  );
  graph.output("prediction", element, [ROWS], graph.apply("Gather", [table, winner]));
}

function probabilities(graph: Graph, scores: Value, classes: number): Value {
  if (classes === 2) return sigmoid(graph, graph.apply("Mul", [scores, graph.numbers([-1, 1])]));
  return graph.apply("Softmax", [scores], { axis: 1 });
}

/** NaN, the one number that does not equal itself, is a gap. */
function withoutGaps(graph: Graph, rows: Value, columns: readonly NumberColumn[]): Value {
  const fills = graph.numbers(columns.map(({ fill }) => fill));
  return graph.apply("Where", [graph.apply("Equal", [rows, rows]), rows, fills]);
}

/** A graph from `x` to `prediction` and, but for regression, `scores` and any `probabilities`. */
export function onnxOfModel(model: Model, precision: Precision): Promise<Uint8Array> {
  const { input, calibration, classes } = model;
  const expansion = expansionOf("ONNX", model);
  const graph = new Graph();
  const element = precision === "f32" ? Element.Float : Element.Double;
  const x = graph.input("x", element, [ROWS, input.mayBeWider ? "features" : input.columns]);
  const columns = tableSettingsOf(model)?.columns.filter(isNumeric);
  const metadata = columns ? { columns: JSON.stringify(columns.map(({ name }) => name)) } : {};
  const rows = graph.cast(x, Element.Double);
  const machines = machineScores(graph, columns ? withoutGaps(graph, rows, columns) : rows, expansion, model);
  const addNumbers = (name: string, value: Value, width: number): void => {
    const shaped = width === 1 ? graph.sum(value, 1, false) : value;
    graph.output(name, element, width === 1 ? [ROWS] : [ROWS, width], graph.cast(shaped, element));
  };

  const task = model.task.kind === "novelty" ? INSIDE_OR_NOT : model.task;
  if (task.kind !== "classification") {
    addNumbers("prediction", machines, 1);
    return encodeOnnx(graph, metadata);
  }
  const scores = scoresOfClasses(graph, machines, task, calibration);
  addLabel(graph, scores, task);
  addNumbers("scores", scores, classes.length > 2 ? classes.length : 1);
  if (model.hasProbabilities) addNumbers("probabilities", probabilities(graph, scores, classes.length), classes.length);
  return encodeOnnx(graph, { ...metadata, classes: JSON.stringify(task.classes) });
}
