import type { Steps } from "../../../../bindings/job";
import { sequence } from "../../../data/column-map";
import { columnStatistics } from "../../../data/column-statistics";
import { type StoredMatrix, isSparse, shapeOf } from "../../../data/matrix";
import { ResidentMatrix } from "../../../data/resident-matrix";
import { Random } from "../../../optimize/random";
import type { FitContext, TrainingSet } from "../../definition";
import { type Entries, joined } from "../highs";
import { type Box, type Draw, boxAround, drawPoints, extremePoints } from "./geometry";
import type { Regions } from "./regions";

/** A row with these values in the features that the knowledge mentions, and otherwise zeros or another row's values. */
export interface AddedRow {
  readonly values: Float64Array;
  readonly like?: number | undefined;
}

export interface Sample extends AddedRow {
  readonly target: number;
}

/** Where the data lies, and where the regions have ends; with a margin, for the regions that go on for ever. */
function* sceneOf({ engine, data }: FitContext, { features, regions }: Regions): Steps<Box> {
  const landmarks: Float64Array[] = [];
  for (const region of regions) landmarks.push(...(yield* extremePoints(region)));
  if (data.rows.length) {
    const { low, high } = yield* columnStatistics(engine, data.x, data.rows, data.rowWeights);
    const places = features.map((feature) => data.x.columnMap.used.indexOf(feature));
    landmarks.push(...[low, high].map((ends) => Float64Array.from(places, (place) => (place < 0 ? 0 : ends[place]))));
  }
  const { low, high } = boxAround(landmarks);
  const margins = low.map((end, i) => (data.rows.length ? 0.1 : 1) * (high[i] - end || Math.max(1, Math.abs(end))));
  return { low: low.map((end, i) => end - margins[i]), high: high.map((end, i) => end + margins[i]) };
}

/** Points from each region. The features that no set mentions come from a random example. */
export function* drawSamples(
  context: FitContext,
  knowledge: Regions,
  draw: Draw,
  seed: number,
  stream: number,
): Steps<Sample[]> {
  const { engine, data } = context;
  const random = new Random(engine, engine.memory, seed, stream);
  const scene = yield* sceneOf(context, knowledge);
  const samples: Sample[] = [];
  for (const region of knowledge.regions) {
    const rivals = knowledge.regions.filter(({ target }) => target !== region.target);
    for (const values of drawPoints(region, yield* extremePoints(region, scene), rivals, draw, random))
      samples.push({ values, target: region.target, like: data.rows.at(random.below(data.rows.length)) });
  }
  return samples;
}

function appended(x: StoredMatrix, features: readonly number[], added: readonly AddedRow[]): StoredMatrix {
  const { columns } = x;
  const rows = x.rows + added.length;
  if (!isSparse(x)) {
    const values = new Float64Array(rows * columns);
    values.set(x.values);
    added.forEach(({ values: own, like }, at) => {
      const start = (x.rows + at) * columns;
      if (like !== undefined) values.copyWithin(start, like * columns, (like + 1) * columns);
      features.forEach((feature, place) => (values[start + feature] = own[place]));
    });
    return { rows, columns, values };
  }
  const parts = added.map(({ values: own, like }): Entries => {
    const entries = new Map<number, number>();
    if (like !== undefined)
      for (let at = x.rowStarts[like]; at < x.rowStarts[like + 1]; at++) entries.set(x.indices[at], x.values[at]);
    features.forEach((feature, place) => entries.set(feature, own[place]));
    return { indices: Int32Array.from(entries.keys()), values: Float64Array.from(entries.values()) };
  });
  const { starts, indices, values } = joined([x, ...parts]);
  const rowStarts = new Int32Array(rows + 1);
  rowStarts.set(x.rowStarts);
  rowStarts.set(starts.subarray(1), x.rows);
  return { rows, columns, values, indices, rowStarts };
}

/** The data with the samples after its own rows, as examples of this weight, and then the others, as mere rows. */
export function withRows(
  { engine, data }: FitContext,
  features: readonly number[],
  samples: readonly Sample[],
  weight: number,
  others: readonly AddedRow[],
): TrainingSet {
  const matrix = appended(data.x.takeRows(sequence(data.x.rows)), features, [...samples, ...others]);
  const targets = [...data.targets, ...samples.map(({ target }) => target)];
  const order = Array.from(targets.keys()).sort((a, b) => targets[a] - targets[b]);
  const merged = (own: ArrayLike<number>, added: (sample: number) => number): Float64Array =>
    Float64Array.from(order, (at) => (at < own.length ? own[at] : added(at - own.length)));
  return {
    ...data,
    x: new ResidentMatrix(engine, engine.memory, matrix, shapeOf(matrix)),
    rows: Int32Array.from(merged(data.rows, (sample) => data.x.rows + sample)),
    targets: merged(data.targets, (sample) => samples[sample].target),
    weights: merged(data.weights, () => weight),
    rowWeights: merged(data.rowWeights, () => 1),
    classStarts: data.classStarts.map((start, place) => start + samples.filter(({ target }) => target < place).length),
  };
}
