// From rows to the scores of machines. The operators for SVMs in ai.onnx.ml hold only 32-bit numbers and vote by
// another rule, so the graph is plain arithmetic.
import { distinct, sequence } from "../../../data/column-map";
import { forEachEntry } from "../../../data/entries";
import { type StoredMatrix, isSparse } from "../../../data/matrix";
import type { Model } from "../../load";
import type { Input } from "../../scoring";
import { type Expansion, checkSize } from "../expansion";
import type { Graph, Value } from "./graph";

/** The transpose of a matrix, over the listed columns alone. */
function transposed(matrix: StoredMatrix, columns: Int32Array): Float64Array {
  checkSize("ONNX", matrix.rows * columns.length);
  const places = new Map(Array.from(columns, (column, place) => [column, place]));
  const table = new Float64Array(columns.length * matrix.rows);
  for (let row = 0; row < matrix.rows; row++) {
    forEachEntry(matrix, row, (column, value) => {
      const place = places.get(column);
      if (place !== undefined) table[place * matrix.rows + row] = value;
    });
  }
  return table;
}

/** The columns that the scores depend on. A distance counts even those where every vector is 0. */
function neededColumns({ kernel, vectors, scaling }: Expansion): Int32Array {
  if (scaling) return scaling.columns;
  if (kernel.kind !== "rbf" && isSparse(vectors)) return distinct(vectors.indices);
  checkSize("ONNX", vectors.rows * vectors.columns);
  return sequence(vectors.columns);
}

/** Moves the vectors, given by column, to have a mean of 0, so that their distances do not cancel. Returns the mean. */
function centre(table: Float64Array, vectors: number): Float64Array {
  return new Float64Array(table.length / vectors).map((_, column) => {
    const own = table.subarray(column * vectors, (column + 1) * vectors);
    const mean = own.reduce((sum, value) => sum + value, 0) / vectors;
    own.forEach((value, vector) => (own[vector] = value - mean));
    return mean;
  });
}

/** [rows, 1]: the sum of the squares of the columns from `first` on, however many the rows have. */
function squaresFrom(graph: Graph, x: Value, first: number): Value {
  const rest = graph.apply("Slice", [x, graph.integers([first]), graph.integers([2 ** 31]), graph.integers([1])]);
  return graph.sum(graph.apply("Mul", [rest, rest]), 1, true);
}

/** [rows, vectors] */
function kernelValues(graph: Graph, x: Value, expansion: Expansion, { mayBeWider }: Input): Value {
  const { kernel, vectors, scaling } = expansion;
  if (kernel.kind === "precomputed") return graph.gather(x, 1, vectors.values);
  const columns = neededColumns(expansion);
  const table = transposed(vectors, columns);
  const gammas = Float64Array.from(columns, (column) =>
    typeof kernel.gamma === "number" ? kernel.gamma : kernel.gamma[column],
  );
  const products = (rows: Value): Value =>
    graph.apply("MatMul", [rows, graph.numbers(table, [columns.length, vectors.rows])]);
  let rows = graph.gather(x, 1, columns);
  if (scaling)
    rows = graph.apply("Mul", [
      graph.apply("Sub", [rows, graph.numbers(scaling.centres)]),
      graph.numbers(scaling.factors),
    ]);
  if (kernel.kind === "linear") return products(rows);
  if (kernel.kind !== "rbf") {
    const inner = graph.apply("Add", [products(graph.apply("Mul", [rows, graph.numbers(gammas)])), kernel.coef0]);
    return kernel.kind === "poly" ? graph.apply("Pow", [inner, kernel.degree]) : graph.apply("Tanh", [inner]);
  }

  const centred = graph.apply("Sub", [rows, graph.numbers(centre(table, vectors.rows))]);
  const weighted = graph.apply("Mul", [centred, graph.numbers(gammas)]);
  const vectorNorms = new Float64Array(vectors.rows);
  table.forEach((value, at) => (vectorNorms[at % vectors.rows] += gammas[Math.floor(at / vectors.rows)] * value ** 2));
  let rowNorms = graph.sum(graph.apply("Mul", [weighted, centred]), 1, true);
  if (mayBeWider && typeof kernel.gamma === "number")
    rowNorms = graph.apply("Add", [
      rowNorms,
      graph.apply("Mul", [squaresFrom(graph, x, vectors.columns), kernel.gamma]),
    ]);
  const norms = graph.apply("Add", [rowNorms, graph.numbers(vectorNorms)]);
  return graph.apply("Exp", [graph.apply("Sub", [graph.apply("Mul", [products(weighted), 2]), norms])]);
}

/** [rows, machines], from rows x of 64-bit numbers. */
export function machineScores(graph: Graph, x: Value, expansion: Expansion, { kind, input }: Model): Value {
  const { vectors, coefficients, bias } = expansion;
  if (vectors.rows === 0)
    return graph.apply("Add", [graph.apply("Mul", [graph.gather(x, 1, [0]), 0]), graph.numbers(bias)]);
  let scores = kernelValues(graph, x, expansion, input);
  if (kind !== "linear") {
    const table = transposed(coefficients, sequence(vectors.rows));
    scores = graph.apply("MatMul", [scores, graph.numbers(table, [vectors.rows, bias.length])]);
  }
  return graph.apply("Add", [scores, graph.numbers(bias)]);
}
