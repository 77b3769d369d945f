// The first rows of a file, and the delimiter that splits them best.
import { WidemarginError } from "../../../../bindings/errors";
import { readDateWord } from "../sheet/date-words";
import { readNumberWord } from "../sheet/number-words";
import { CsvScanner } from "./csv-scanner";

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  readonly filled: number;
}

const SAMPLED_ROWS = 200;
const SAMPLED_CELLS = 2 ** 14;
const FEWEST_SAMPLED_ROWS = 8;
/** Where two fit, the first wins: a comma is the likeliest to be inside the cells. */
const DELIMITERS = ["\t", ";", "|", ","];
export const NO_DATA = /^(#|```|sep=)/i;

export function sampleRows(name: string, text: string, isWhole: boolean, delimiter: string): Row[] {
  const scanner = new CsvScanner(name, delimiter);
  scanner.load(text, isWhole);
  const rows: Row[] = [];
  try {
    for (let total = 0; rows.length < (total < SAMPLED_CELLS ? SAMPLED_ROWS : FEWEST_SAMPLED_ROWS) && scanner.next();) {
      const cells = scanner.cells();
      const filled = cells.filter(Boolean).length;
      if (filled) rows.push({ line: scanner.line, cells, filled });
      if (filled) total += cells.length;
    }
  } catch (error) {
    // If this is the right delimiter, the reader will meet the fault too.
    if (!(error instanceof WidemarginError) || error.code === "LIMIT_EXCEEDED") throw error;
  }
  return rows;
}

/** The commonest number of cells, and the share of rows that have it. Of equally common widths, the greatest. */
export function usualWidth(rows: readonly Row[]): { width: number; share: number } {
  const plain = rows.filter(({ cells }) => !NO_DATA.test(cells[0]));
  const widths = (plain.length ? plain : rows).map(({ cells }) => cells.length);
  const counts = new Map<number, number>();
  for (const width of widths) counts.set(width, (counts.get(width) ?? 0) + 1);
  const [width, count] = [...counts].sort(([a, first], [b, second]) => second - first || b - a)[0] ?? [0, 0];
  return { width, share: count / (widths.length || 1) };
}

export function isValue(cell: string, name?: string): boolean {
  return Boolean(readNumberWord(cell, name) ?? readDateWord(cell));
}

export function findDelimiter(text: string, sample: (delimiter: string) => Row[]): string {
  const declared = /^"?sep=([^\r\n"])"?[\r\n]/i.exec(text);
  if (declared) return declared[1];
  let best = { delimiter: "", score: 0 };
  for (const delimiter of DELIMITERS.filter((candidate) => text.includes(candidate))) {
    const rows = sample(delimiter);
    const { width, share } = usualWidth(rows);
    const isCommon = 2 * rows.filter(({ cells }) => cells.length > 1).length >= rows.length;
    // Rows that all have a list such as a|b|c in one cell still have a header that has none.
    const score = width > 1 ? share : isCommon ? 0.1 : 0;
    if (score > best.score) best = { delimiter, score };
  }
  if (best.delimiter) return best.delimiter;
  const rows = sample(" ");
  const { width, share } = usualWidth(rows);
  return width > 1 && share > 0.9 && rows.at(-1)?.cells.some((cell) => isValue(cell)) ? " " : ",";
}
