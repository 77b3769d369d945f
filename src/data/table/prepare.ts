// What `train` does for a table before any solver sees it.
import { type Dataset, checkRows, rowWeights } from "../dataset";
import { noWeight } from "../examples";
import { type Features, type RecordRow, isRecordList } from "../features";
import { isList } from "../matrix";
import type { TablePipeline } from "./apply/pipeline";
import { fromRecords } from "./dataset";
import { type TableScale, fitTable } from "./infer/fit";
import { areContinuous } from "./infer/labels";
import { Table } from "./table";

/** Options that only a classifier has. */
const CLASS_OPTIONS = ["classWeights", "multiclass", "probability"];

/** Whether the rows are a table from a file, or records. */
export function hasTable(data: Dataset<Features>): data is Dataset<Table | readonly RecordRow[]> {
  const x: unknown = (data as Partial<Dataset> | null | undefined)?.x;
  return x instanceof Table || isRecordList(x);
}

/** Fits a pipeline to the table, and sends the rows through it. */
export function prepareTable(
  data: Dataset<Table | readonly RecordRow[]>,
  scale: TableScale,
): { data: Dataset; pipeline: TablePipeline; warnings: string[] } {
  checkRows(data);
  const table = data.x instanceof Table ? data.x : fromRecords(data.x).x;
  const weights = rowWeights(data, table.rows);
  if (!weights.some((weight) => weight > 0)) throw noWeight();
  const { pipeline, warnings } = fitTable(table, weights, scale);
  // eslint-disable-next-line prefer-spread -- this is not Function.prototype.apply
  return { data: { ...data, x: pipeline.apply(undefined, table) }, pipeline, warnings };
}

function deviationOf(labels: ArrayLike<unknown>): number {
  const values = Array.from(labels).filter((label) => typeof label === "number");
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}

/**
 * The options as they are, unless they name no method and a table's labels are continuous. Then the method is "svr", and
 * its defaults are in units of the labels' standard deviation, which fits as if the labels had been standardised.
 */
export function withMethodFor<Options>(data: Dataset<Features>, options: Options): Options {
  if (typeof options !== "object" || options === null || !hasTable(data) || !isList(data.y)) return options;
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  if (given.some(([name]) => name === "method" || CLASS_OPTIONS.includes(name)) || !areContinuous(data.y))
    return options;
  const deviation = deviationOf(data.y);
  const times = (factor: number): number => Number((factor * deviation).toPrecision(2));
  const defaults = deviation > 0 &&
    deviation < Infinity && { C: times(1), epsilon: times(0.1), tolerance: times(0.001) };
  return { method: "svr", ...defaults, ...Object.fromEntries(given) } as Options;
}
