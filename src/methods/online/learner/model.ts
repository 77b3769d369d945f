import { sequence } from "../../../data/column-map";
import { sum } from "../../../data/column-statistics";
import { describe } from "../../../data/describe";
import { type StoredSparseMatrix, invalidData, isSparse } from "../../../data/matrix";
import { KernelModel } from "../../../models/kernel-model";
import { LinearModel } from "../../../models/linear-model";
import { storedWeights } from "../../../models/stored-weights";
import type { Model } from "../../../models/load";
import type { ModelHeader } from "../../../models/model";
import type { Course } from "./course";
import type { LearnerState } from "./state";

function sparseRows(machines: readonly Float64Array[], columns: number): StoredSparseMatrix {
  const supports = machines.map((beta) => sequence(columns).filter((row) => beta[row] !== 0));
  const rowStarts = new Int32Array(machines.length + 1);
  supports.forEach(({ length }, machine) => (rowStarts[machine + 1] = rowStarts[machine] + length));
  const [indices, values] = [new Int32Array(rowStarts[machines.length]), new Float64Array(rowStarts[machines.length])];
  supports.forEach((rows, machine) => {
    indices.set(rows, rowStarts[machine]);
    rows.forEach((row, i) => (values[rowStarts[machine] + i] = machines[machine][row]));
  });
  return { rows: machines.length, columns, values, indices, rowStarts };
}

function whyNoModel({ classes }: LearnerState): string {
  if (classes.length !== 1) return "it has had no rows with features and a positive weight. Await an update first";
  return `all its rows so far have the class ${describe(classes[0])}. Await an update with another class first`;
}

/** It shares no array with the state. */
export function modelOf(course: Course, state: LearnerState, seconds: number): Model {
  if (state.seen === 0 || state.classes.length === 1)
    throw invalidData(`The learner has no model yet: ${whyNoModel(state)}.`);
  const { classes, input, used, kept } = state;
  const conclusion = course.learning.conclude(state.knowledge, course.options, classes.length);
  const { machines, kernel, iterations, objective = null, converged = true, warnings = [] } = conclusion;
  const header = structuredClone<ModelHeader>({
    task: classes.length ? { kind: "classification", classes, scheme: course.plan.scheme } : { kind: "regression" },
    input,
    options: course.kept,
    report: { ...course.names, objective, gap: null, iterations, converged, seconds, warnings },
  });
  const hasBias = course.options.bias !== false;
  if (!kernel) {
    const bias = Float64Array.from(machines, (weights) => (hasBias ? weights[used.length] : 0));
    return new LinearModel(header, { weights: storedWeights(machines, used, input.columns), bias });
  }
  const { x } = kept;
  const places = isSparse(x) && { indices: x.indices.slice(), rowStarts: x.rowStarts.slice() };
  return new KernelModel(header, {
    ...structuredClone(kernel),
    supportVectors: { rows: x.rows, columns: input.columns, values: x.values.slice(), ...places },
    supportIndices: new Int32Array(kept.serials),
    coefficients: sparseRows(machines, x.rows),
    bias: Float64Array.from(machines, (beta) => (hasBias ? sum(beta) : 0)),
  });
}
