// Finds the header and the first row of data from the start of a file.
import { isNumericGap, nameKey, tidy } from "../apply/values";
import type { FileOptions } from "../options";
import { NO_DATA, type Row, findDelimiter, isValue, sampleRows, usualWidth } from "./csv-sample";

export interface Layout {
  readonly delimiter: string;
  readonly names: readonly string[];
  /** Whether the names are the file's own, and not positions. */
  readonly named: boolean;
  /** The first line that may hold data. */
  readonly dataLine: number;
  /** The lines before that which hold something other than the header. */
  readonly skipped: readonly number[];
}

export interface LayoutHints extends Pick<FileOptions, "delimiter" | "header"> {
  /** Names that the header should have, from the options or a model. */
  readonly expectedNames: readonly string[];
  /** Whether a model was trained on a file with no header. */
  readonly expectsNoHeader: boolean;
}

/** For each column, whether most of its cells in these rows are numbers or dates. */
function valueColumns(rows: readonly Row[], { cells: names }: Row): boolean[] {
  return names.map((name, at) => {
    const cells = rows.map((row) => row.cells[at] ?? "").filter((cell) => !isNumericGap(cell));
    return 2 * cells.filter((cell) => isValue(cell, name)).length > cells.length;
  });
}

/** Above 0 if the row looks like a header for those below it, and below 0 if it looks like one of them. */
function headerScore(row: Row, below: readonly Row[]): number {
  const areValues = valueColumns(below, row);
  const values = row.cells.filter((cell) => isValue(cell));
  // Years, wavelengths or the positions that pandas writes.
  const ascends = values.every((cell, at) => at === 0 || Number(cell) > Number(values[at - 1]));
  const countsUp = values.length > 2 && values.every((cell, at) => Number(cell) === Number(values[0]) + at);
  let [names, recurring] = [0, 0];
  row.cells.forEach((cell, at) => {
    if (isNumericGap(cell) || isValue(cell)) return;
    if (areValues[at]) names++;
    else if (below.some(({ cells }) => cells[at] === cell)) recurring++;
  });
  if (countsUp && !recurring && (values[0] === "0" || values.length < row.filled)) return 1;
  if (names && ascends && !recurring) return names;
  return names - recurring - values.length;
}

export function looksLikeHeader(cells: readonly string[], next: readonly string[]): boolean {
  const rowOf = (own: readonly string[]): Row => ({ line: 0, cells: own, filled: own.filter(Boolean).length });
  return headerScore(rowOf(cells), [rowOf(next)]) > 0;
}

/** Titles, export details and rows of group names have fewer cells than the table. */
function findTop(rows: readonly Row[], width: number, hints: LayoutHints): { top: number; isHeader?: boolean } {
  const expected = new Set(hints.expectedNames.filter((name) => !isValue(name)).map(nameKey));
  const fullest = Math.max(...rows.filter(({ cells }) => cells.length === width).map(({ filled }) => filled));
  const fits = ({ cells, filled }: Row): boolean =>
    2 * filled > fullest && !/^(```|sep=)/i.test(cells[0]) && (cells.length === width || !cells[0].startsWith("#"));
  const isWide = (row: Row): boolean => row.cells.length === width && row.cells.some((cell) => isValue(cell));
  let top = Math.max(
    0,
    rows.findIndex((row) => fits(row) || (isWide(row) && !NO_DATA.test(row.cells[0]))),
  );
  const [row, next] = [rows[top], rows[top + 1] as Row | undefined];
  const hasNoValue = (other: Row): boolean => !other.cells.some((cell) => isValue(cell));
  if (next && row.filled < next.filled && hasNoValue(next) && headerScore(next, rows.slice(top + 2)) > 0) top++;

  const matches = rows.slice(0, top + 2).map(({ cells }) => cells.filter((cell) => expected.has(nameKey(cell))).length);
  const most = Math.max(...matches);
  if (most === 0 || hints.header === false) return { top };
  return { top: matches[top] === most ? top : matches.lastIndexOf(most), isHeader: true };
}

/** A row such as ",,mm,mm,g" under the header, or the rule of a Markdown table. */
function isUnitsRow(row: Row, below: readonly Row[], header: Row): boolean {
  if (row.cells.every((cell) => /^(:?-{2,}:?)?$/.test(cell))) return true;
  const areValues = valueColumns(below, header);
  const units = row.cells.filter((_, at) => areValues[at]);
  const hasNoText = row.cells.every((cell, at) => areValues[at] || /^-?$/.test(cell));
  const isUnit = (cell: string, at: number): boolean => !areValues[at] || !isValue(cell, header.cells[at]);
  if (!row.cells.every(isUnit)) return false;
  return hasNoText ? units.some((cell) => tidy(cell)) : units.filter((cell) => !isNumericGap(cell)).length > 1;
}

/** R gives its column of row names no name. A decimal comma without quotes adds a cell too, but does not count rows. */
function hasRowNames(rows: readonly Row[], named: number): boolean {
  if (rows.length <= 2 || !rows.every(({ cells }) => cells.length === named + 1 && cells[named])) return false;
  const names = rows.map(({ cells }) => cells[0]);
  const ascends = names.every((name, at) => at === 0 || Number(name) > Number(names[at - 1]));
  return ascends || (new Set(names).size === names.length && !names.every((name) => isValue(name)));
}

function namesOf(header: Row, below: readonly Row[]): string[] {
  const names = header.cells.map((cell, at) =>
    (at ? cell : cell.replace(/^#\s+(?=\S)/, "")).replace(/\s+/g, " ").trim(),
  );
  if (hasRowNames(below, names.length)) names.unshift("");
  while (names.at(-1) === "" && !below.some(({ cells }) => cells[names.length - 1])) names.pop();
  return uniqueNames(names);
}

/** An empty name becomes "column 3", and a repeated one "price (2)". */
export function uniqueNames(names: readonly string[]): string[] {
  const uses = new Map<string, number>();
  return names.map((written, at) => {
    const base = written || `column ${at + 1}`;
    let name = base;
    while (uses.has(name)) name = `${base} (${uses.set(base, (uses.get(base) as number) + 1).get(base)})`;
    uses.set(name, 1);
    return name;
  });
}

function positionNames(width: number): string[] {
  return Array.from({ length: width }, (_, at) => String(at + 1));
}

/** `text` is the start of the file or, if `isWhole`, all of it. */
export function findLayout(name: string, text: string, isWhole: boolean, hints: LayoutHints): Layout {
  const sample = (delimiter: string): Row[] => sampleRows(name, text, isWhole, delimiter);
  const delimiter = hints.delimiter ?? findDelimiter(text, sample);
  const rows = sample(delimiter);
  if (rows.length === 0) return { delimiter, names: [], named: true, dataLine: 1, skipped: [] };
  const { width } = usualWidth(rows);
  const { top, isHeader } = findTop(rows, width, hints);
  const [first, below] = [rows[top], rows.slice(top + 1)];
  const named = hints.header ?? isHeader ?? headerScore(first, below) >= Number(hints.expectsNoHeader);
  const skipped = rows.slice(0, top).flatMap(({ line, cells }) => (NO_DATA.test(cells[0]) ? [] : line));
  if (!named) return { delimiter, names: positionNames(width), named, dataLine: first.line, skipped };
  const hasUnits = below.length > 1 && isUnitsRow(below[0], below.slice(1), first);
  if (hasUnits) skipped.push(below[0].line);
  return { delimiter, names: namesOf(first, below), named, dataLine: (hasUnits ? below[0] : first).line + 1, skipped };
}
