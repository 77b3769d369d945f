import { sequence } from "../data/column-map";
import type { ColumnStatistics } from "../data/column-statistics";
import type { KernelFunction } from "./kernel-function";

/** A column is dense from this share of non-zeros on: there the matrix product overtakes the inverted index. */
const DENSE_SHARE = 0.15;
/** Past this squared size, ‖x‖² + ‖z‖² − 2x·z loses digits that matter even in f64. */
const LARGE_SQUARE = 1e5;
/** The most values that thin columns may take up for being made dense because they are large. */
const MOST_FORCED_VALUES = 2 ** 25;

/** Measured costs in nanoseconds of one f32 kernel value: per dense column, per shared sparse column, and the rest. */
const DENSE_COST = 0.05;
const MATCH_COST = 0.8;
const FIXED_COST = 1;
/** The cost of looking a sparse value up in a panel's index, shared out over a typical panel. */
const LOOKUP_COST = 0.04;

/** A panel needs this many points to repay streaming the targets past it; more if they are mostly looked up in its index. */
const DENSE_PANEL_ROWS = 48;
const SPARSE_PANEL_ROWS = 256;

/** How the columns of a matrix enter kernel blocks. */
export interface ColumnLayout {
  /** Per compact column: its place among the dense columns, or −1. */
  readonly denseSlots: Int32Array;
  /** Per compact column: √gamma. */
  readonly scales: Float64Array;
  readonly unseenScale: number;
  /** Per dense column. */
  readonly centres: Float64Array;
  /** Whether distances must come from differences. */
  readonly hasLargeColumns: boolean;
}

export interface Layout extends ColumnLayout {
  /** A guess at the time that one f32 kernel value takes. */
  readonly nanosecondsPerValue: number;
  /** How many points a panel needs for blocks to run at full speed. */
  readonly efficientRows: number;
}

/** For a precomputed kernel: rows are kept whole and as they are. */
export function precomputedColumns(columns: number): ColumnLayout {
  return {
    denseSlots: sequence(columns),
    scales: new Float64Array(columns).fill(1),
    unseenScale: 0,
    centres: new Float64Array(columns),
    hasLargeColumns: false,
  };
}

export function precomputedLayout(columns: number): Layout {
  return { ...precomputedColumns(columns), nanosecondsPerValue: FIXED_COST, efficientRows: DENSE_PANEL_ROWS };
}

/** Makes each column dense or sparse by how full it is, whatever format the data came in. */
export function planColumns({ kind, gamma }: KernelFunction, used: Int32Array, statistics: ColumnStatistics): ColumnLayout {
  const { rows, nonZeros, means, low, high } = statistics;
  const typicalGamma =
    typeof gamma === "number" ? gamma : gamma.reduce((total, value) => total + value, 0) / gamma.length;
  const scales = new Float64Array(used.length).fill(Math.sqrt(typicalGamma));
  if (typeof gamma !== "number") used.forEach((column, i) => (scales[i] = Math.sqrt(gamma[column])));

  const denseSlots = new Int32Array(used.length).fill(-1);
  const centres: number[] = [];
  let forcedValues = 0;
  let hasLargeColumns = false;
  for (let column = 0; column < used.length; column++) {
    const share = nonZeros[column] / rows;
    const reach = (high[column] - low[column]) * scales[column];
    const isLarge = kind === "rbf" && reach * reach > LARGE_SQUARE;
    hasLargeColumns ||= isLarge;
    if (share >= DENSE_SHARE || (isLarge && (forcedValues += rows) <= MOST_FORCED_VALUES)) {
      // Only distances survive a change of origin.
      denseSlots[column] = centres.push(kind === "rbf" ? means[column] : 0) - 1;
    }
  }
  return {
    denseSlots,
    scales,
    unseenScale: Math.sqrt(typicalGamma),
    centres: Float64Array.from(centres),
    hasLargeColumns,
  };
}

export function planLayout(kernel: KernelFunction, used: Int32Array, statistics: ColumnStatistics): Layout {
  const layout = planColumns(kernel, used, statistics);
  const denseCost = DENSE_COST * layout.centres.length;
  let sparseCost = 0;
  for (let column = 0; column < used.length; column++) {
    const share = statistics.nonZeros[column] / statistics.rows;
    if (layout.denseSlots[column] < 0) sparseCost += share * (LOOKUP_COST + share * MATCH_COST);
  }
  return {
    ...layout,
    nanosecondsPerValue: FIXED_COST + denseCost + sparseCost,
    efficientRows: denseCost < sparseCost ? SPARSE_PANEL_ROWS : DENSE_PANEL_ROWS,
  };
}
