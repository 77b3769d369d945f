// From the scores of machines to those of classes, as `classScores` has them.
import type { Calibration } from "../../calibration";
import { type ClassTask, pairOf } from "../labels";
import { Element, type Graph, type Value } from "./graph";

const LEAST_CHANCE = 1e-7;
const LEAST_PROBABILITY = 1e-300;
/** To be above this is to be at least 0. */
const JUST_BELOW_ZERO = -(2 ** -1022);

/** What a score must exceed for the class at `own` to beat that at `other`. */
export function threshold({ order }: ClassTask, own: number, other: number): number {
  const winsAtZero = order ? order.indexOf(own) > order.indexOf(other) : own < other;
  return winsAtZero ? JUST_BELOW_ZERO : 0;
}

/** A [classes, classes] table, as a list. */
function square(classes: number, entry: (own: number, other: number) => number): Float64Array {
  return new Float64Array(classes ** 2).map((_, at) => entry(Math.floor(at / classes), at % classes));
}

function squareOf(graph: Graph, classes: number, entry: (own: number, other: number) => number): Value {
  return graph.numbers(square(classes, entry), [classes, classes]);
}

/** [rows, classes, classes]: each class's score against each other, and 0 against itself. */
function duels(graph: Graph, scores: Value, { classes: { length }, scheme }: ClassTask): Value {
  const pick = (place: (own: number, other: number) => number): Value =>
    graph.gather(scores, 1, square(length, place), [length, length]);
  if (scheme === "ovr") return graph.apply("Sub", [pick((own) => own), pick((_, other) => other)]);
  const ofPairs = pick((own, other) => (own === other ? 0 : pairOf(own, other, length)));
  return graph.apply("Mul", [ofPairs, squareOf(graph, length, (own, other) => Math.sign(own - other))]);
}

function votes(graph: Graph, scores: Value, task: ClassTask): Value {
  const { classes, order } = task;
  const against = duels(graph, scores, task);
  const thresholds = squareOf(graph, classes.length, (own, other) => threshold(task, own, other));
  const wins = graph.sum(graph.cast(graph.apply("Greater", [against, thresholds]), Element.Double), 2, false);
  if (order)
    return graph.apply("Sub", [
      wins,
      graph.numbers(classes.map((_, place) => order.indexOf(place) / (3 * order.length))),
    ]);
  const sum = graph.sum(against, 2, false);
  const bound = graph.apply("Mul", [graph.apply("Add", [graph.apply("Abs", [sum]), 1]), 3]);
  return graph.apply("Add", [wins, graph.apply("Div", [sum, bound])]);
}

function affine(graph: Graph, value: Value, slopes: Value, offsets: Value): Value {
  return graph.apply("Add", [graph.apply("Mul", [value, slopes]), offsets]);
}

export function sigmoid(graph: Graph, odds: Value): Value {
  return graph.apply("Div", [1, graph.apply("Add", [graph.apply("Exp", [graph.apply("Neg", [odds])]), 1])]);
}

/** [rows, classes]: solves a positive definite system for each row, with all ones on its right, by Gauss and Jordan. */
function solveForOnes(graph: Graph, system: Value, size: number): Value {
  let [left, right] = [system, graph.apply("Add", [graph.apply("Mul", [graph.gather(system, 2, [0]), 0]), 1])];
  for (let pivot = 0; pivot < size; pivot++) {
    const column = graph.gather(left, 2, [pivot]);
    // Less 1 at the pivot, so that the one subtraction also divides the pivot's own row.
    const unit = graph.numbers(new Float64Array(size).fill(1, pivot, pivot + 1), [size, 1]);
    const factors = graph.apply("Div", [graph.apply("Sub", [column, unit]), graph.gather(column, 1, [pivot])]);
    [left, right] = [left, right].map((side) =>
      graph.apply("Sub", [side, graph.apply("Mul", [factors, graph.gather(side, 1, [pivot])])]),
    );
  }
  return graph.sum(right, 2, false);
}

/** Pairwise coupling: the least pᵀQp with Σp = 1 is in proportion to the solution of (Q + 11ᵀ)p = 1. */
function coupledShares(graph: Graph, scores: Value, task: ClassTask, { slopes, offsets }: Calibration): Value {
  const { length } = task.classes;
  const ofPairs = (entry: (pair: number, sign: number) => number): Value =>
    squareOf(graph, length, (own, other) =>
      own === other ? 0 : entry(pairOf(own, other, length), Math.sign(own - other)),
    );
  const odds = affine(
    graph,
    duels(graph, scores, task),
    ofPairs((pair) => slopes[pair]),
    ofPairs((pair, sign) => sign * offsets[pair]),
  );
  const wins = graph.apply("Min", [graph.apply("Max", [sigmoid(graph, odds), LEAST_CHANCE]), 1 - LEAST_CHANCE]);
  const losses = graph.apply("Mul", [graph.apply("Sub", [1, wins]), ofPairs(() => 1)]);
  const identity = squareOf(graph, length, (own, other) => Number(own === other));
  const diagonal = graph.apply("Mul", [graph.sum(graph.apply("Mul", [losses, losses]), 2, true), identity]);
  const disagreement = graph.apply("Sub", [diagonal, graph.apply("Mul", [wins, losses])]);
  return solveForOnes(graph, graph.apply("Add", [disagreement, 1]), length);
}

function normalised(graph: Graph, shares: Value): Value {
  return graph.apply("Div", [shares, graph.sum(shares, 1, true)]);
}

/** [rows, classes], or [rows, 1] for two classes. */
export function scoresOfClasses(graph: Graph, scores: Value, task: ClassTask, calibration?: Calibration): Value {
  const isBinary = task.classes.length === 2;
  if (!calibration) return task.scheme === "ovo" && !isBinary ? votes(graph, scores, task) : scores;
  const odds = (): Value =>
    affine(graph, scores, graph.numbers(calibration.slopes), graph.numbers(calibration.offsets));
  if (isBinary) return odds();
  const shares =
    calibration.scheme === "pairs" ? coupledShares(graph, scores, task, calibration) : sigmoid(graph, odds());
  return graph.apply("Log", [graph.apply("Max", [normalised(graph, shares), LEAST_PROBABILITY])]);
}
