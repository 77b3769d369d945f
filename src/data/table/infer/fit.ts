import { counted, describe } from "../../describe";
import { invalidData } from "../../matrix";
import type { CategoryColumn, NumberColumn, TableColumn, TextColumn } from "../apply/columns";
import { TablePipeline } from "../apply/pipeline";
import { hashedWords, tidy } from "../apply/values";
import type { Table } from "../table";
import { findSpellings } from "./spellings";

const MOST_CATEGORIES = 10_000;
/** Among this many gaps, a column's only word is a remark on one row. */
const FEWEST_GAPS_AROUND_REMARK = 20;

export type TableScale = "none" | "standard" | "minmax";

/** Undefined for a column that does not vary, and likewise below. */
function fitNumbers(
  base: Pick<NumberColumn, "name" | "kind">,
  values: Float64Array,
  weights: Float64Array,
  scale: TableScale,
): NumberColumn | undefined {
  let [gaps, total, mean, low, high] = [0, 0, 0, Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    if (weights[row] === 0) continue;
    const value = values[row];
    if (isNaN(value)) gaps++;
    else {
      total += weights[row];
      mean += weights[row] * value;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  mean /= total;
  // A column of one number and gaps is a column of ticks, and its gaps are the other value.
  if (low === high && gaps) return { ...base, gaps, fill: low ? 0 : 1, centre: 0, factor: 1 / (low || 1) };
  if (!(high > low)) return undefined;
  // In units of the range, so that the squares neither overflow nor vanish.
  const range = high - low;
  let squares = 0;
  for (let row = 0; row < values.length; row++) {
    const distance = (values[row] - mean) / range;
    if (weights[row] > 0 && !isNaN(distance)) squares += weights[row] * distance * distance;
  }
  const scales = { none: [0, 1], standard: [mean, range * Math.sqrt(squares / total)], minmax: [low, range] };
  const [centre, spread] = scales[scale];
  if (![mean, spread, 1 / spread].every(Number.isFinite))
    throw invalidData(`Column ${describe(base.name)} has numbers too large or too small to scale. Change their unit.`);
  return { ...base, gaps, fill: mean, centre, factor: 1 / spread };
}

function countGaps(texts: readonly string[], weights: Float64Array): number {
  const isGap = new Map<string, boolean>();
  return texts.reduce((gaps, text, row) => {
    if (!isGap.has(text)) isGap.set(text, tidy(text) === "");
    return gaps + Number(weights[row] > 0 && isGap.get(text));
  }, 0);
}

function fitCategories(
  name: string,
  texts: readonly string[],
  weights: Float64Array,
  warnings: string[],
): CategoryColumn | undefined {
  const { totals } = findSpellings(texts, weights);
  const gaps = totals.has("") ? countGaps(texts, weights) : 0;
  const isLoneRemark = gaps >= FEWEST_GAPS_AROUND_REMARK && gaps + 1 === weights.filter(Boolean).length;
  if (totals.size < 2 || isLoneRemark) return undefined;
  const pooled = totals.size > MOST_CATEGORIES;
  if (pooled) {
    warnings.push(
      `Column ${describe(name)} has ${counted(totals.size, "category", "categories")}. Those after the commonest 10,000 are pooled as "other".`,
    );
  }
  const commonest = [...totals].sort(([, a], [, b]) => b - a).slice(0, MOST_CATEGORIES);
  const categories = commonest.map(([category]) => category).sort();
  return { name, kind: "category", gaps, categories, pooled };
}

/** A word's rarity is its smoothed inverse document frequency, 1 + ln((1 + rows) / (1 + rows with it)). */
function fitText(name: string, texts: readonly string[], weights: Float64Array): TextColumn | undefined {
  const frequencies = new Map<number, number>();
  let [total, gaps] = [0, 0];
  texts.forEach((text, row) => {
    if (weights[row] === 0) return;
    const counts = hashedWords(text);
    total += weights[row];
    gaps += Number(counts.size === 0);
    for (const bucket of counts.keys()) frequencies.set(bucket, (frequencies.get(bucket) ?? 0) + weights[row]);
  });
  if (frequencies.size === 0) return undefined;
  const sorted = [...frequencies].sort(([a], [b]) => a - b);
  // Four decimals keep the model file short.
  const rarities = sorted.map(([, frequency]) => Number((1 + Math.log((1 + total) / (1 + frequency))).toFixed(4)));
  return { name, kind: "text", gaps, buckets: sorted.map(([bucket]) => bucket), rarities };
}

/** Fits the pipeline of a table, whose rows count by their weights. */
export function fitTable(
  table: Table,
  weights: Float64Array,
  scale: TableScale,
): { pipeline: TablePipeline; warnings: string[] } {
  const warnings: string[] = [];
  const verdicts = table.verdicts();
  const columns = [...verdicts].flatMap(([cells, { kind, warning }]): TableColumn | [] => {
    const { name } = cells;
    if (warning) warnings.push(warning);
    if (kind === "identifier") return [];
    if (kind === "text") return fitText(name, table.texts(cells), weights) ?? [];
    if (kind === "category") return fitCategories(name, table.texts(cells), weights, warnings) ?? [];
    return fitNumbers({ name, kind }, table.numbers(cells, kind), weights, scale) ?? [];
  });
  if (columns.length === 0) {
    const identifier = [...verdicts].find(([, { kind }]) => kind === "identifier")?.[0].name;
    const cure =
      identifier === undefined
        ? "Give it a column that varies, besides the label."
        : `If ${describe(identifier)} is no identifier, name it in --text, --categorical or --numeric.`;
    throw invalidData(`${table.name} has no column to learn from. ${cure}`);
  }
  return { pipeline: new TablePipeline({ columns, ...table.layout() }), warnings };
}
