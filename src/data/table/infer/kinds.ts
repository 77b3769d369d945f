import { counted, describe } from "../../describe";
import type { TableColumn } from "../apply/columns";
import { fold, isNumericGap, tidy } from "../apply/values";
import type { Cells } from "../sheet/cells";
import { dateWords, numberWords, numbersOf, textsOf } from "../sheet/meaning";
import type { Sheet } from "../sheet/sheet";

/** What a column holds; an identifier says nothing about other rows. */
export interface Verdict {
  readonly kind: TableColumn["kind"] | "identifier";
  readonly warning?: string | undefined;
}

/** A column of numbers with this few different ones may be a scale such as 0, 1, 2, 3+. */
const MOST_GRADES = 12;
/** Up to this share of the cells, words among numbers are slips. */
const STRAY_SHARE = 0.1;
/** From this share of different values on, a column names its rows. */
const IDENTIFIER_SHARE = 0.6;
/** Fewer values than this do not show that by themselves. */
const FEWEST_IDENTIFIERS = 16;
/** Texts with this many words, on average, are prose and not names. */
const PROSE_WORDS = 7;
/** How many rows are enough to tell names from categories. */
const SAMPLED_ROWS = 100_000;

const MEASURE = /^([A-Z]{3} [-+\d.,]+|[-+]?\d[\d.,]* ?[\p{L}°/²³]{1,6})$/u;
const IDENTIFIER_NAME =
  /^(column \d+|unnamed: ?\d+|__index_level_\d+__|#|no\.?|index|row ?(names?|number)?)$|(^|[\W_])(uu)?id$|^id[\W_]/i;

function isIdentifierName(name: string): boolean {
  return IDENTIFIER_NAME.test(name) || /[a-z]I[dD]$/.test(name);
}

interface Census {
  readonly numbers: number;
  readonly dates: number;
  /** For each other word, how many cells have it. Gaps are not counted anywhere. */
  readonly others: ReadonlyMap<string, number>;
  readonly otherCells: number;
}

function takeCensus(sheet: Sheet, cells: Cells, rows: Int32Array | undefined): Census {
  const { codes, words } = cells;
  const uses = new Int32Array(words.length);
  const census = { numbers: 0, dates: 0, others: new Map<string, number>(), otherCells: 0 };
  let numbers = 0;
  for (let at = 0, count = rows?.length ?? sheet.rows; at < count; at++) {
    const row = rows ? rows[at] : at;
    if (!isNaN(cells.numbers[row])) numbers++;
    else if (codes?.[row]) uses[codes[row] - 1]++;
  }
  census.numbers = numbers;
  const [asNumbers, asDates] = [numberWords(cells), dateWords(cells)];
  words.forEach((word, code) => {
    if (uses[code] === 0 || isNumericGap(word)) return;
    if (asNumbers[code]) census.numbers += uses[code];
    else if (asDates[code]) census.dates += uses[code];
    else {
      census.otherCells += uses[code];
      if (census.others.size < SAMPLED_ROWS) census.others.set(word, uses[code]);
    }
  });
  return census;
}

function sampleOf(sheet: Sheet, rows: Int32Array | undefined): Int32Array {
  const count = rows?.length ?? sheet.rows;
  const length = Math.min(count, SAMPLED_ROWS);
  return new Int32Array(length).map((_, at) =>
    rows ? rows[Math.floor((at * count) / length)] : Math.floor((at * count) / length),
  );
}

/** Whether many words are numbers with a unit, such as "12 kg" and "USD 3.50". */
function areMeasures(words: readonly string[]): boolean {
  return words.length > MOST_GRADES && words.every((word) => MEASURE.test(word));
}

/**
 * Whether a column holds numbers, dates or words. Numbers with a few words among them are still numbers, so that reading
 * them stops at the first word; words that are part of the column make it one of categories, with a warning.
 */
export function basicKind(sheet: Sheet, cells: Cells, rows: Int32Array | undefined): Verdict {
  if (!cells.words.length) return { kind: "number" };
  const { numbers, dates, others, otherCells } = takeCensus(sheet, cells, rows);
  const [kind, usual] = dates > numbers ? (["date", dates] as const) : (["number", numbers] as const);
  const example = describe([...others.keys()][0]);
  const warning =
    `Column ${describe(cells.name)} has ${counted(usual, kind)} and ${counted(otherCells, "other cell")}, ` +
    `such as ${example}, so it is not read as ${kind}s. If it should be, fix those cells.`;
  if (usual === 0 || usual < otherCells) {
    if (others.size <= 2 && usual > MOST_GRADES) return { kind: "category", warning };
    if (!areMeasures([...others.keys()])) return { kind: "category" };
    const cure = "If it holds numbers, take the unit out of the cells.";
    return {
      kind: "category",
      warning: `Column ${describe(cells.name)} is read as words, such as ${example}. ${cure}`,
    };
  }
  if (otherCells === 0) return { kind };
  const different = new Set(textsOf(sheet, cells, sampleOf(sheet, rows))).size;
  const isScale = different <= MOST_GRADES && [...others.values()].every((uses) => uses > Math.max(1, usual / 100));
  if (!isScale && (others.size <= 2 || otherCells <= STRAY_SHARE * (usual + otherCells))) return { kind };
  return { kind: "category", warning };
}

function numbersIdentify(sheet: Sheet, cells: Cells, rows: Int32Array | undefined): boolean {
  // In the whole sheet, since the rows that are left out have their numbers too.
  const all = cells.numbers.subarray(0, sheet.rows);
  const isCounter = (all[0] === 0 || all[0] === 1) && all.every((value, row) => value === all[0] + row);
  if (isCounter && all.length >= FEWEST_IDENTIFIERS) return true;
  if (!isIdentifierName(cells.name)) return false;
  const values = numbersOf(sheet, cells, sampleOf(sheet, rows), () => `Fix the cell, or give --ignore ${cells.name}.`);
  const filled = values.filter((value) => !isNaN(value));
  return filled.every(Number.isInteger) && new Set(filled).size > IDENTIFIER_SHARE * filled.length;
}

/** What a column is taken for, if the user does not say. */
export function inferKind(sheet: Sheet, cells: Cells, rows: Int32Array | undefined): Verdict {
  const verdict = basicKind(sheet, cells, rows);
  if (verdict.kind === "number" && numbersIdentify(sheet, cells, rows)) return { kind: "identifier" };
  if (verdict.kind !== "category") return verdict;
  const filled = textsOf(sheet, cells, sampleOf(sheet, rows)).filter((text) => !isNumericGap(text));
  const different = new Set([...new Set(filled)].map((text) => fold(tidy(text))));
  if (different.size <= IDENTIFIER_SHARE * filled.length) return verdict;
  const words = [...different].reduce((sum, text) => sum + text.split(/ |(?=[\u3400-\u9fff])/).length, 0);
  if (words >= PROSE_WORDS * different.size) return { kind: "text" };
  return different.size >= FEWEST_IDENTIFIERS || isIdentifierName(cells.name)
    ? { ...verdict, kind: "identifier" }
    : verdict;
}
