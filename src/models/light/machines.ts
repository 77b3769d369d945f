import type { LightEngine, Place } from "../../../bindings/light-engine";
import { sequence } from "../../data/column-map";
import type { StoredMatrix } from "../../data/matrix";
import type { KernelParts } from "../kernel-model";
import type { TreeModel } from "../tree-model";
import { isPaired, leafCoefficients, machineStarts, rowsByLeaf } from "../tree-parts";
import { asBatch, columnsOf, eachValue, placeMatrix, renumbered } from "./columns";
import type { Batch } from "./rows";
import { loadSupport } from "./support";

/** Adds each machine's score, less its bias, to out[row][machine]. */
export type Machines = (batch: Batch, out: Place) => void;

export function linearMachines(engine: LightEngine, weights: StoredMatrix): Machines {
  const stored = asBatch(weights);
  const columns = columnsOf(engine, stored.indices);
  const [machines, rows] = [sequence(weights.rows), columns.used.length];
  // The weights, turned over. Each column's end moves back to its start as it is filled.
  const rowStarts = new Int32Array(rows + 1);
  eachValue(engine, stored, machines, columns, (_, place) => rowStarts[place]++);
  for (let place = 0; place < rows; place++) rowStarts[place + 1] += rowStarts[place];
  const [indices, values] = [new Int32Array(rowStarts[rows]), new Float64Array(rowStarts[rows])];
  eachValue(engine, stored, machines, columns, (machine, place, value) => {
    indices[--rowStarts[place]] = machine;
    values[rowStarts[place]] = value;
  });
  const byColumn = placeMatrix(engine, { rows, rowStarts, indices, values });
  return (batch, out) =>
    engine.call.addSparseLinearScores(0, batch.rows, placeMatrix(engine, batch, columns), byColumn, weights.rows, out);
}

export function kernelMachines(engine: LightEngine, parts: KernelParts, width: number): Machines {
  const { columns, points, expansion } = loadSupport(engine, parts, width);
  const addScores = expansion(parts.coefficients, 0, parts.coefficients.columns);
  return (batch, out) => addScores(points(placeMatrix(engine, batch, columns), batch), sequence(batch.rows), out);
}

export function treeMachines(
  engine: LightEngine,
  { task, input, classes, splits, leaves, machines }: TreeModel,
): Machines {
  const { columns, points, expansion } = loadSupport(engine, machines, input.columns, splits.columns);
  const starts = machineStarts(task, leaves);
  const routes = engine.struct("TreeRoutes", {
    root: splits.columns.length ? 0 : ~0,
    columns: engine.i32(splits.columns),
    compactColumns: renumbered(engine, splits.columns, columns),
    thresholds: engine.f64(splits.thresholds),
    children: engine.i32(splits.children),
  });
  return (batch, out) => {
    const [matrix, leafOfRow] = [placeMatrix(engine, batch, columns), engine.i32(batch.rows)];
    engine.call.routeTreeRows(0, batch.rows, matrix, routes, leafOfRow);
    const targets = points(matrix, batch);
    for (const [leaf, rows] of rowsByLeaf(engine.view(Int32Array, leafOfRow, batch.rows))) {
      engine.passing(() => {
        const coefficients = leafCoefficients(machines, starts, leaf);
        const scores = engine.f64(rows.length * coefficients.rows);
        expansion(coefficients, leaves.supportStarts[leaf], leaves.supportStarts[leaf + 1])(targets, rows, scores);
        const own = leaves.classes.subarray(leaves.classStarts[leaf], leaves.classStarts[leaf + 1]);
        const verdicts = engine.struct("LeafScores", {
          rows: engine.i32(rows),
          classes: engine.i32(own),
          classCount: own.length,
          machines: coefficients.rows,
          scores,
          bias: engine.f64(machines.bias.subarray(starts[leaf], starts[leaf + 1])),
        });
        engine.call.placeLeafScores(0, rows.length, verdicts, classes.length, isPaired(task), out);
      });
    }
  };
}
