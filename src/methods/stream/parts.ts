import type { Engine } from "../../../bindings/engine";
import type { Scope } from "../../../bindings/scope";
import { sequence } from "../../data/column-map";
import { runStarts } from "../../data/conll/runs";
import { type Dataset, checkDataset, classLabels, numericLabels, rowWeights } from "../../data/dataset";
import { numberGroups } from "../../data/groups";
import type { Label } from "../../data/labels";
import { ResidentMatrix } from "../../data/resident-matrix";
import { type Task, readsGroups } from "../../models/task";
import { ascendingOrder } from "../../optimize/order";
import { Random } from "../../optimize/random";
import type { FitContext } from "../definition";
import type { StreamLayout } from "./layout";

/** Some checked rows of a stream, in its order. `rows`, `targets` and `weights` have an entry for each. */
export interface Part {
  readonly x: ResidentMatrix;
  /** For each compact column of `x`, its feature in the layout. */
  readonly features: Int32Array;
  /** Rows of weight 0 are not here. */
  readonly rows: Int32Array;
  /** A number, or a class's number in the layout. */
  readonly targets: Float64Array;
  readonly weights: Float64Array;
  /** Example e has the entries from groupStarts[e] up to groupStarts[e + 1]. Without groups, that is one each. */
  readonly groupStarts: Int32Array;
}

function pick<T extends Float64Array | Int32Array>(values: T, entries: Int32Array): T {
  const picked = values.slice(0, entries.length) as T;
  for (let i = 0; i < entries.length; i++) picked[i] = values[entries[i]];
  return picked;
}

/** Data in memory as one part. Its examples come sorted by class, which is the worst order, so they are shuffled. */
export function wholePart({ engine, data }: FitContext, layout: StreamLayout, seed: number): Part {
  const { x, groups } = data;
  layout.name = data.name;
  for (const label of data.classes) layout.classOf(label);
  const scope = engine.scope();
  const shuffled = scope.i32(sequence(data.rows.length));
  new Random(engine, scope, seed, 1).shuffle(shuffled);
  const keys = shuffled.copy();
  scope.release();
  const order = groups ? engine.finish(ascendingOrder(engine, pick(keys, groups))) : keys;
  return {
    x,
    features: layout.featuresOf(x.columnMap.used, x.shape),
    rows: pick(data.rows, order),
    targets: pick(data.targets, order),
    weights: pick(data.weights, order),
    groupStarts: groups ? runStarts(order.length, pick(groups, order)) : sequence(order.length + 1),
  };
}

/** Turns batches into parts. */
export class BatchReader {
  /** Of every label that has occurred. */
  readonly classWeights = new Map<Label, number>();
  /** How many rows it has read, and how many of those had weight. */
  rows = 0;
  examples = 0;

  constructor(
    private readonly engine: Engine,
    private readonly layout: StreamLayout,
    private readonly task: Task["kind"],
    private readonly classWeightOf: (label: Label) => number,
  ) {}

  read(scope: Scope, batch: Dataset): Part {
    const shape = checkDataset(batch);
    if (batch.source) this.layout.name = batch.source.name;
    const weights = rowWeights(batch, shape.rows);
    const hasClasses = this.task === "classification" || this.task === "sequence";
    const targets = hasClasses ? this.classesOf(batch, weights) : Float64Array.from(numericLabels(batch));
    const all = sequence(shape.rows);
    const rows = weights.includes(0) ? all.filter((row) => weights[row] > 0) : all;
    this.rows += shape.rows;
    this.examples += rows.length;
    const groups = readsGroups(this.task) ? numberGroups(batch, rows) : undefined;
    const x = new ResidentMatrix(this.engine, scope, batch.x, shape);
    return {
      x,
      features: this.layout.featuresOf(x.columnMap.used, shape),
      rows,
      targets: pick(targets, rows),
      weights: pick(weights, rows),
      groupStarts: groups ? runStarts(rows.length, groups) : sequence(rows.length + 1),
    };
  }

  /** Multiplies the weights by those of the classes. */
  private classesOf(batch: Dataset, weights: Float64Array): Float64Array {
    const y = classLabels(batch);
    const targets = new Float64Array(weights.length);
    for (let row = 0; row < weights.length; row++) {
      let classWeight = this.classWeights.get(y[row]);
      if (classWeight === undefined) this.classWeights.set(y[row], (classWeight = this.classWeightOf(y[row])));
      weights[row] *= classWeight;
      if (weights[row] > 0) targets[row] = this.layout.classOf(y[row]);
    }
    return targets;
  }
}
