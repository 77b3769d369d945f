import { counted, describe } from "../../describe";
import { invalidData } from "../../matrix";
import type { Conventions } from "../sheet/conventions";
import { Sheet } from "../sheet/sheet";
import { type Layout, type LayoutHints, findLayout } from "./csv-layout";
import { CsvScanner } from "./csv-scanner";
import { PendingText, recordTooLong } from "./pending";
import type { SheetBuilder } from "./sheets";

/** The layout is found from at least this much text, and this many lines. */
const SAMPLE = { length: 2 ** 16, lines: 8 };
const TOTAL = /^(grand )?(totals?|sum|summe|gesamt|average|mean|合计|合計):?$/i;

function countLineEnds(text: string): number {
  const lineEnd = /[^\r\n][\r\n]/g;
  let count = 0;
  while (count < SAMPLE.lines && lineEnd.test(text)) count++;
  return count;
}

/** Reads delimited text: CSV, TSV, and columns between spaces. */
export class CsvBuilder implements SheetBuilder {
  private readonly pending = new PendingText();
  private sampledLines = 0;
  private reading: { readonly layout: Layout; readonly scanner: CsvScanner; sheet: Sheet } | undefined;

  constructor(
    private readonly conventions: Conventions,
    private readonly hints: LayoutHints,
  ) {}

  push(text: string): void {
    const { pending } = this;
    const isDue = pending.add(text);
    if (!this.reading) {
      this.sampledLines += countLineEnds(text);
      if (pending.isOverfull && !this.sampledLines) throw recordTooLong(this.conventions.name, 1);
      const isEnough = pending.length >= SAMPLE.length && this.sampledLines >= SAMPLE.lines;
      if (!isEnough && !pending.isOverfull) return;
    }
    if (isDue) this.parse(false);
  }

  get sheet(): Sheet | undefined {
    return this.reading?.sheet;
  }

  startSheet(): void {
    const { reading } = this;
    if (reading) reading.sheet = new Sheet(this.conventions, reading.layout.named, reading.layout.names);
  }

  end(): Sheet {
    const sheet = this.parse(true);
    this.dropTotals(sheet);
    return sheet;
  }

  private begin(isLast: boolean): NonNullable<CsvBuilder["reading"]> {
    const { conventions } = this;
    const layout = findLayout(conventions.name, this.pending.text, isLast, this.hints);
    conventions.delimiter = layout.delimiter;
    const { skipped } = layout;
    if (skipped.length) {
      const lines = `${skipped.length > 1 ? "lines" : "line"} ${skipped.slice(0, 8).join(", ")}${skipped.length > 8 ? ", …" : ""}`;
      conventions.warn(`${conventions.name}, ${lines}: left out, as neither the header nor a row of data.`);
    }
    const sheet = new Sheet(conventions, layout.named, layout.names);
    return { layout, scanner: new CsvScanner(conventions.name, layout.delimiter), sheet };
  }

  private parse(isLast: boolean): Sheet {
    const { layout, scanner, sheet } = (this.reading ??= this.begin(isLast));
    const { columns } = sheet;
    const { starts, ends } = scanner;
    scanner.load(this.pending.text, isLast);
    const { text } = scanner;
    while (scanner.next()) {
      if (scanner.line < layout.dataLine || !this.isData(scanner, layout)) continue;
      sheet.startRow(scanner.line);
      for (let at = 0; at < columns.length; at++) {
        if (at >= scanner.count) columns[at].addNumber(NaN);
        else if (scanner.isEscaped) columns[at].addValue(scanner.cell(at));
        else columns[at].addText(text, starts[at], ends[at]);
      }
      // Short rows can make a great many cells of little text.
      if (scanner.count < columns.length) sheet.countPadding(columns.length - scanner.count, scanner.count);
    }
    this.pending.keepFrom(scanner.position);
    if (this.pending.isOverfull) throw recordTooLong(this.conventions.name, scanner.nextLine);
    return sheet;
  }

  /** Refuses a record with too many cells. */
  private isData(scanner: CsvScanner, { names, named }: Layout): boolean {
    const { count, starts, ends } = scanner;
    let filled = count;
    while (filled > 0 && starts[filled - 1] === ends[filled - 1]) filled--;
    if (filled === 0) return names.length === 1 && count === 1 && scanner.isQuoted;
    const mayBeHeader =
      named && ends[0] - starts[0] === names[0]?.length && scanner.text.startsWith(names[0], starts[0]);
    if (mayBeHeader && names.length > 1 && names.every((name, at) => at < count && name === scanner.cell(at)))
      return false;
    if (count >= names.length && filled <= names.length) return true;

    const { conventions } = this;
    const [place, first] = [`${conventions.name}, line ${scanner.line}`, scanner.cell(0)];
    if (/^(#|```)/.test(first) || (count === 1 && names.length > 2 && /[a-z]/i.test(first))) {
      conventions.warn(`${place}: left out ${describe(first)}, and any other line like it, as no row of data.`, "note");
      return false;
    }
    const found = `${place}: it has ${counted(count, "cell")}, but the table has ${counted(names.length, "column")}.`;
    if (filled > names.length)
      throw invalidData(
        `${found} Put quotes around any cell that holds ${describe(conventions.delimiter)}, or give --delimiter.`,
      );
    conventions.warn(`${found} Its last cells, and those of any other short row, count as gaps.`, "short");
    return true;
  }

  private dropTotals(sheet: Sheet): void {
    const last = sheet.rows - 1;
    const title = sheet.columns.find((cells) => last > 0 && !cells.isEmpty(last));
    const word = title?.wordAt(last) ?? "";
    if (!title?.codes || !TOTAL.test(word) || title.codes.indexOf(title.codes[last]) < last) return;
    if (!sheet.columns.some((cells) => !isNaN(cells.numbers[last]))) return;
    this.conventions.warn(`${sheet.placeOf(last)}: left out the row ${describe(word)}, as a summary of the others.`);
    sheet.dropLastRow();
  }
}
