// What the ranks must have in common before they can fit one model: its columns, its classes and its scaling.
import type { Engine } from "../../bindings/engine";
import type { Scope } from "../../bindings/scope";
import { ColumnMap, distinct, sequence } from "../data/column-map";
import { type ColumnStatistics, columnStatistics, sum } from "../data/column-statistics";
import { type Dataset, classLabels, rowWeights } from "../data/dataset";
import { type ClassWeights, type Examples, classExamples, regressionExamples } from "../data/examples";
import type { Label } from "../data/labels";
import { type Rows, type Shape, type SparseMatrix, invalidData, shapeOf } from "../data/matrix";
import { ResidentMatrix } from "../data/resident-matrix";
import { columnSpreads, scalingOf } from "../data/scaling/fit";
import type { Scaling } from "../data/scaling/scaling";
import { totals } from "../optimize/collective";
import type { Ranks } from "./ranks";

function usedColumns(engine: Engine, x: Rows, shape: Shape): Int32Array {
  if (!shape.sparse) return sequence(shape.columns);
  const scope = engine.scope();
  const { used } = ColumnMap.occurring(engine, scope, scope.i32((x as SparseMatrix).indices), shape.columns);
  scope.release();
  return used;
}

/** By a mark for each column or by the ranks' lists, whichever is the smaller message. */
function unionOf(ranks: Ranks, own: Int32Array, columns: number): Int32Array {
  const [listed] = totals(ranks, own.length);
  if (listed < 2 * columns) {
    const all = new Int32Array(listed);
    let filled = 0;
    for (const list of ranks.gather(own)) all.set(list, (filled += list.length) - list.length);
    return distinct(all);
  }
  const marks = new Float64Array(columns);
  for (const column of own) marks[column] = 1;
  ranks.sum(marks);
  return sequence(columns).filter((column) => marks[column] > 0);
}

/** Sizes and costs are worked out for a mean row, so a share with none gets one of zeros, which is no example. */
function withSomeRow(x: Rows): Rows {
  const { rows, columns } = shapeOf(x);
  return rows > 0 ? x : { rows: 1, columns, values: [], indices: [], rowStarts: [0, 0] };
}

/** A rank's rows in the engine, with the columns that any rank uses. Indices count from 0 if they do in any share. */
export async function loadShare(
  ranks: Ranks,
  engine: Engine,
  scope: Scope,
  { x: given, source }: Dataset,
): Promise<ResidentMatrix> {
  const shapes = ranks.gather(shapeOf(given));
  const indexBase = shapes.some((shape) => shape.indexBase === 0) ? 0 : shapes[0].indexBase;
  const shiftOf = (shape: Shape): number => (shape.indexBase ?? 0) - (indexBase ?? 0);
  const columns = Math.max(...shapes.map((shape) => shape.columns && shape.columns + shiftOf(shape)));
  const shift = shiftOf(shapes[ranks.rank]);
  const x = withSomeRow(given);
  const own = await ranks.agree(() => {
    const name = source?.name ?? "x";
    if (shapes.every(({ rows }) => rows === 0)) throw invalidData(`${name} has no rows. Give at least one.`);
    if (columns === 0) throw invalidData(`${name} has no features. Give each row at least one.`);
    return usedColumns(engine, x, shapeOf(x)).map((column) => column + shift);
  });
  const used = unionOf(ranks, own, columns);
  return ranks.agree(() => {
    const columnMap = ColumnMap.of(engine, scope, used);
    return new ResidentMatrix(engine, scope, x, { ...shapeOf(x), columns, indexBase }, { columnMap, shift });
  });
}

function weightByLabel(data: Dataset, rows: number): Map<Label, number> {
  const [labels, weights] = [classLabels(data), rowWeights(data, rows)];
  const tally = new Map<Label, number>();
  for (let row = 0; row < rows; row++) tally.set(labels[row], (tally.get(labels[row]) ?? 0) + weights[row]);
  return tally;
}

/** Runs a rank's part of the work in such a way that its errors reach all. */
export type Guard = <Result>(work: () => Result) => Promise<Result>;

/** A rank's examples, numbered by the classes of all. "balanced" balances all the ranks' rows together. */
export async function shareOfClasses(
  ranks: Ranks,
  guard: Guard,
  data: Dataset,
  given: ClassWeights | undefined,
): Promise<Examples> {
  const { rows } = shapeOf(data.x);
  const all = new Map<Label, number>();
  for (const tally of ranks.gather(await guard(() => weightByLabel(data, rows))))
    for (const [label, weight] of tally) if (weight > 0) all.set(label, (all.get(label) ?? 0) + weight);
  const share = sum([...all.values()]) / all.size;
  const classWeights =
    given === "balanced" ? Object.fromEntries([...all].map(([label, total]) => [String(label), share / total])) : given;
  return guard(() => classExamples(data, rows, classWeights, [...all.keys()]));
}

export function shareOfNumbers(data: Dataset): Examples {
  const { rows } = shapeOf(data.x);
  if (rowWeights(data, rows).some((weight) => weight > 0)) return regressionExamples(data, rows);
  const none = new Float64Array(0);
  return { rows: sequence(0), targets: none, weights: none, rowWeights: none, classes: [], classStarts: sequence(1) };
}

function pooled(ranks: Ranks, own: ColumnStatistics): ColumnStatistics {
  const [rows] = totals(ranks, own.rows);
  const orElse = (values: Float64Array, neutral: number): Float64Array => (own.rows ? values : values.fill(neutral));
  const [means, nonZeros] = [orElse(own.means, 0).map((mean) => (mean * own.rows) / rows), own.nonZeros];
  const [negatedLow, high] = [orElse(own.low, Infinity).map((low) => -low), orElse(own.high, -Infinity)];
  for (const values of [means, nonZeros]) ranks.sum(values);
  for (const values of [negatedLow, high]) ranks.max(values);
  return { rows, means, nonZeros, low: negatedLow.map((value) => -value), high };
}

/** The scaling that one process would fit to all the rows, which must have no weights. */
export async function agreedScaling(
  ranks: Ranks,
  engine: Engine,
  data: Dataset,
  kind: "standard" | "minmax",
): Promise<Scaling> {
  const scope = engine.scope();
  const x = await loadShare(ranks, engine, scope, data);
  const rows = sequence(shapeOf(data.x).rows);
  const weights = rowWeights(data, rows.length);
  const statistics = pooled(ranks, engine.finish(columnStatistics(engine, x, rows, weights)));
  const spreads = kind === "standard" ? columnSpreads(engine, x, { rows, weights }, statistics.means) : undefined;
  if (spreads) for (const values of [spreads.squares, spreads.present]) ranks.sum(values);
  scope.release();
  return scalingOf(x, statistics, spreads, statistics.rows);
}
