// What a column's cells mean. A spelling in doubt is settled by the file that it is in, and never by the training file.
import { describe } from "../../describe";
import { invalidData } from "../../matrix";
import { isNumericGap, plainDate, plainNumber } from "../apply/values";
import { type Cells, Mark } from "./cells";
import { type DateWord, Order, readDateWord } from "./date-words";
import { type NumberWord, readNumberWord } from "./number-words";
import type { Sheet } from "./sheet";

/** Spreadsheets count days from the end of 1899. Numbers in this range are the years 1927 to 2119. */
const SERIAL = { of1970: 25_569, least: 10_000, most: 80_000 };
const BOTH = 3;

function remembered<Value>(compute: (cells: Cells) => Value): (cells: Cells) => Value {
  const known = new WeakMap<Cells, Value>();
  return (cells) => known.get(cells) ?? (known.set(cells, compute(cells)).get(cells) as Value);
}

/** For each of a column's words, its reading if it has one. */
export const numberWords = remembered(({ words, name }) => words.map((word) => readNumberWord(word, name)));
export const dateWords = remembered(({ words }) => words.map(readDateWord));

const marksIn = remembered((cells) =>
  numberWords(cells).reduce((marks, word) => marks | (word?.decimal ?? Mark.None), cells.decimalMarks),
);
const ordersIn = remembered((cells) =>
  dateWords(cells).reduce((orders: number, word) => orders | (word?.order ?? Order.None), 0),
);

/** The one convention of two that the column shows or, if it shows none, that the file has shown so far; otherwise 0. */
function shown(sheet: Sheet, cells: Cells, field: "decimalMarks" | "dateOrders"): number {
  const { conventions } = sheet;
  const shownIn = field === "decimalMarks" ? marksIn : ordersIn;
  if (!shownIn(cells)) for (const other of sheet.columns) conventions[field] |= shownIn(other);
  conventions[field] |= shownIn(cells);
  return (shownIn(cells) || conventions[field]) % BOTH;
}

function writtenAt(cells: Cells, row: number): string {
  const code: Mark = -(cells.codes?.[row] ?? 0);
  const number = cells.numbers[row];
  return cells.wordAt(row) ?? (code ? number.toFixed(3).replace(".", code === Mark.Comma ? "," : ".") : String(number));
}

/** The column's decimal mark, given that the cell in `row` is in doubt. */
function decimalMark(sheet: Sheet, cells: Cells, row: number, doubt: Mark): Mark {
  const { conventions } = sheet;
  const { options, delimiter = "," } = conventions;
  if (options.decimal) return options.decimal === "," ? Mark.Comma : Mark.Point;
  const mark: Mark = shown(sheet, cells, "decimalMarks");
  if (mark) return mark;
  if (doubt === Mark.Point && delimiter !== ";") return Mark.Point;
  const [place, written] = [sheet.placeOf(row, cells), describe(writtenAt(cells, row))];
  if (delimiter !== ",") {
    throw invalidData(
      `${place}: the mark in ${written} may be decimal or part thousands, and no other number shows which. Give --decimal . or --decimal ,`,
    );
  }
  conventions.warn(
    `${place}: took the comma in ${written} to part thousands. If it is decimal, give --decimal ,`,
    "comma",
  );
  return Mark.Point;
}

function dateOrder(sheet: Sheet, cells: Cells, row: number): Order {
  const given = sheet.conventions.options.dateOrder;
  const order: Order = given
    ? given === "dmy"
      ? Order.DayFirst
      : Order.MonthFirst
    : shown(sheet, cells, "dateOrders");
  if (order) return order;
  throw invalidData(
    `${sheet.placeOf(row, cells)}: ${describe(cells.wordAt(row))} may have the day or the month first, and the other dates do not settle it. ` +
      "Give --date-order dmy or --date-order mdy.",
  );
}

/** What to do about a cell that is not of its column's kind. */
export type Cure = (cells: Cells) => string;

function unexpected(sheet: Sheet, cells: Cells, row: number, kind: string, cure: Cure): Error {
  const found = describe(writtenAt(cells, row));
  return invalidData(`${sheet.placeOf(row, cells)}: expected a ${kind} but found ${found}. ${cure(cells)}`);
}

function plainNumberWord(word: string): NumberWord | undefined {
  const value = plainNumber(word);
  return isNaN(value) ? undefined : { value, decimal: Mark.None, doubt: Mark.None };
}

function plainDateWord(word: string): DateWord | undefined {
  const days = plainDate(word);
  return isNaN(days) ? undefined : { dayFirst: days, monthFirst: days, order: Order.None };
}

/** The numbers in the listed rows, with NaN for a gap. Leave them unchanged: they may be the column's own. */
export function numbersOf(sheet: Sheet, cells: Cells, rows: Int32Array | undefined, cure: Cure): Float64Array {
  const { numbers, codes, words } = cells;
  sheet.conventions.decimalMarks |= cells.decimalMarks;
  if (!codes && !rows) return numbers.subarray(0, sheet.rows);
  const readings = sheet.conventions.isPlain ? words.map(plainNumberWord) : numberWords(cells);
  const percentage = readings.findIndex((reading, at) => reading && /[%％]/.test(words[at]));
  if (percentage >= 0) {
    const place = sheet.placeOf(codes?.indexOf(percentage + 1) ?? 0, cells);
    const message = `${place}: dropped the sign of ${describe(words[percentage])}, and did not divide by 100. Write this column one way in all files.`;
    sheet.conventions.warn(message, `percent ${cells.name}`);
  }
  const values = new Float64Array(rows?.length ?? sheet.rows);
  const decimalFor: Mark[] = [];
  for (let at = 0; at < values.length; at++) {
    const row = rows ? rows[at] : at;
    const code = codes ? codes[row] : 0;
    const reading = code > 0 ? readings[code - 1] : undefined;
    if (code > 0 && !reading && !isNumericGap(words[code - 1])) throw unexpected(sheet, cells, row, "number", cure);
    const value = reading ? reading.value : numbers[row];
    const doubt: Mark = reading ? reading.doubt : Math.max(0, -code);
    const partsThousands = doubt && doubt !== (decimalFor[doubt] ??= decimalMark(sheet, cells, row, doubt));
    values[at] = partsThousands ? Math.round(1000 * value) : value;
  }
  return values;
}

/** The dates in the listed rows as days since 1970, with NaN for a gap. */
export function datesOf(sheet: Sheet, cells: Cells, rows: Int32Array | undefined, cure: Cure): Float64Array {
  const { isPlain } = sheet.conventions;
  const readings = isPlain ? cells.words.map(plainDateWord) : dateWords(cells);
  if (!isPlain) sheet.conventions.dateOrders |= ordersIn(cells);
  let order: Order | undefined;
  return new Float64Array(rows?.length ?? sheet.rows).map((_, at) => {
    const row = rows ? rows[at] : at;
    const [number, reading] = [cells.numbers[row], readings[(cells.codes?.[row] ?? 0) - 1]];
    if (reading) {
      if (reading.dayFirst === reading.monthFirst) return reading.dayFirst;
      return (order ??= dateOrder(sheet, cells, row)) === Order.DayFirst ? reading.dayFirst : reading.monthFirst;
    }
    if (isNaN(number) && isNumericGap(cells.wordAt(row) ?? "")) return NaN;
    if (!isPlain && number >= SERIAL.least && number <= SERIAL.most) return number - SERIAL.of1970;
    throw unexpected(sheet, cells, row, "date", cure);
  });
}

/** The cells in the listed rows as text, with numbers as JavaScript writes them. */
export function textsOf(sheet: Sheet, cells: Cells, rows: Int32Array | undefined): string[] {
  const decimalFor: Mark[] = [];
  return Array.from({ length: rows?.length ?? sheet.rows }, (_, at) => {
    const row = rows ? rows[at] : at;
    const number = cells.numbers[row];
    if (isNaN(number)) return cells.wordAt(row) ?? "";
    const doubt: Mark = -(cells.codes?.[row] ?? 0);
    const partsThousands = doubt && doubt !== (decimalFor[doubt] ??= decimalMark(sheet, cells, row, doubt));
    return String(partsThousands ? Math.round(1000 * number) : number);
  });
}
