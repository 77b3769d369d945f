import { sequence } from "../data/column-map";
import type { ColumnStatistics } from "../data/column-statistics";
import type { KernelFunction } from "./kernel-function";

/** A column is dense from this share of non-zeros on: there the matrix product overtakes the inverted index. */
const DENSE_SHARE = 0.15;
/** With this many columns at most, a panel spreads the sparse ones out, zeros and all, and a row picks those it has. */
const MOST_SPREAD_COLUMNS = 400;
/** Unless they fill less of it than this, when the zeros would take too much memory. */
const LEAST_SPREAD_SHARE = 0.02;
/** Picking costs a row little more for each of its values than the matrix product does for each column. */
const DENSE_SHARE_BESIDE_SPREAD = 0.6;
/** With no more columns than this, a second pass over a block costs more than their zeros do. */
const MOST_ALL_DENSE = 16;
/** Past this squared size, ‖x‖² + ‖z‖² − 2x·z loses digits that matter even in f64. */
const LARGE_SQUARE = 1e5;
/** The most values that thin columns may take up for being made dense because they are large. */
const MOST_FORCED_VALUES = 2 ** 25;

/** Measured costs in nanoseconds of one f32 kernel value: per dense column, spread value or indexed match, and the rest. */
const DENSE_COST = 0.05;
const SPREAD_COST = 0.06;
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
  /** The columns of a spread panel, or 0 if panels have an inverted index. */
  readonly spreadColumns: number;
  /** Whether most of a value's time goes into that index. */
  readonly isMostlyIndexed: boolean;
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
  return {
    ...precomputedColumns(columns),
    nanosecondsPerValue: FIXED_COST,
    efficientRows: DENSE_PANEL_ROWS,
    spreadColumns: 0,
    isMostlyIndexed: false,
  };
}

/** Makes each column dense or sparse by how full it is, whatever format the data came in. */
export function planColumns(
  { kind, gamma }: KernelFunction,
  used: Int32Array,
  statistics: ColumnStatistics,
): ColumnLayout {
  const { rows, nonZeros, means, low, high } = statistics;
  const typicalGamma =
    typeof gamma === "number" ? gamma : gamma.reduce((total, value) => total + value, 0) / gamma.length;
  const scales = new Float64Array(used.length).fill(Math.sqrt(typicalGamma));
  if (typeof gamma !== "number") used.forEach((column, i) => (scales[i] = Math.sqrt(gamma[column])));

  const denseSlots = new Int32Array(used.length).fill(-1);
  const centres: number[] = [];
  const denseShare =
    used.length > MOST_SPREAD_COLUMNS ? DENSE_SHARE : used.length > MOST_ALL_DENSE ? DENSE_SHARE_BESIDE_SPREAD : 0;
  let forcedValues = 0;
  let hasLargeColumns = false;
  for (let column = 0; column < used.length; column++) {
    const share = nonZeros[column] / rows;
    const reach = (high[column] - low[column]) * scales[column];
    const isLarge = kind === "rbf" && reach * reach > LARGE_SQUARE;
    hasLargeColumns ||= isLarge;
    if (share >= denseShare || (isLarge && (forcedValues += rows) <= MOST_FORCED_VALUES)) {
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
  let [values, matches] = [0, 0];
  for (let column = 0; column < used.length; column++) {
    const share = layout.denseSlots[column] < 0 ? statistics.nonZeros[column] / statistics.rows : 0;
    values += share;
    matches += share * share;
  }
  const spreads = used.length <= MOST_SPREAD_COLUMNS && values > LEAST_SPREAD_SHARE * used.length;
  const sparseCost = spreads ? values * SPREAD_COST : values * LOOKUP_COST + matches * MATCH_COST;
  const isMostlyIndexed = !spreads && denseCost < sparseCost;
  return {
    ...layout,
    nanosecondsPerValue: FIXED_COST + denseCost + sparseCost,
    efficientRows: isMostlyIndexed ? SPARSE_PANEL_ROWS : DENSE_PANEL_ROWS,
    spreadColumns: spreads ? used.length : 0,
    isMostlyIndexed,
  };
}
