import type { Steps } from "../../bindings/job";
import { columnStatistics } from "../data/column-statistics";
import { forEachEntry } from "../data/entries";
import { LinearModel } from "../models/linear-model";
import type { Fit, FitContext } from "./definition";

function movedBack(model: LinearModel, centres: ReadonlyMap<number, number>): Float64Array {
  return model.bias.map((bias, machine) => {
    forEachEntry(model.weights, machine, (column, weight) => (bias -= weight * (centres.get(column) ?? 0)));
    return bias;
  });
}

/**
 * Moves the columns that lie far from zero, such as dates, to it, and returns where each of them was. Their products
 * would otherwise cancel even in f64. Such columns have no zeros, so sparse data stays as sparse.
 */
export function* centreFarColumns({ engine, data }: FitContext): Steps<Map<number, number>> {
  const { x, rows } = data;
  const { low, high } = yield* columnStatistics(engine, x, rows, data.rowWeights);
  const shifts = new Float64Array(x.columns);
  const centres = new Map<number, number>();
  for (let column = 0; column < x.columns; column++) {
    const middle = low[column] / 2 + high[column] / 2;
    if (Math.abs(middle) > high[column] - low[column]) centres.set(x.columnMap.used[column], (shifts[column] = middle));
  }
  const split = { count: x.rows, nanosecondsEach: x.values.length / x.rows + 2 };
  if (centres.size > 0) yield [engine.split("shiftColumns", split, x.struct, engine.memory.f64(shifts))];
  return centres;
}

/** Runs a fit of linear machines with free biases, which a change of origin does not affect, on centred columns. */
export function* withCentredColumns(context: FitContext, fit: () => Steps<Fit>): Steps<Fit> {
  const centres = yield* centreFarColumns(context);
  const centred = yield* fit();
  if (centres.size === 0) return centred;
  return {
    ...centred,
    build(header) {
      const model = centred.build(header) as LinearModel;
      return new LinearModel(header, { weights: model.weights, bias: movedBack(model, centres) });
    },
  };
}
