import { invalidData } from "../../matrix";
import { MOST_COLUMNS, tooManyColumns } from "../sheet/sheet";
import { LONGEST_RECORD, recordTooLong } from "./pending";

// Each reader has its own character codes: in the built command an import is a getter, too slow for every character.
const TAB = 9;
const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;

/**
 * Cuts delimited text into records, as RFC 4180 does, and gives each cell as a stretch of the text, so that a number
 * never becomes a string. Any line ending will do, spaces around a cell are dropped, and a quote that does not enclose
 * its whole cell is an ordinary character. If the delimiter is a space, so is any run of spaces and tabs.
 */
export class CsvScanner {
  text = "";
  /** Where the next record starts, and its line. */
  position = 0;
  nextLine = 1;
  /** The record: its line, its number of cells, and where each starts and ends. */
  line = 0;
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** Whether any cell is in quotes, and whether any has a doubled quote. */
  isQuoted = false;
  isEscaped = false;
  private isLast = false;
  private readonly delimiter: number;

  constructor(
    private readonly name: string,
    delimiter: string,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
  }

  /** The text must start where the last whole record ended. `isLast` says that no more follows. */
  load(text: string, isLast: boolean): void {
    [this.text, this.isLast, this.position] = [text, isLast, 0];
  }

  cell(at: number): string {
    const cell = this.text.slice(this.starts[at], this.ends[at]);
    return this.isEscaped ? cell.replaceAll('""', '"') : cell;
  }

  cells(): string[] {
    return Array.from({ length: this.count }, (_, at) => this.cell(at));
  }

  /** Moves to the next record, unless the text has no whole one left. */
  next(): boolean {
    const { text, position } = this;
    if (position === text.length) return false;
    this.line = this.nextLine;
    const end = this.scan();
    if ((end < 0 ? text.length : end) - position > LONGEST_RECORD) throw recordTooLong(this.name, this.line);
    if (end < 0) this.nextLine = this.line;
    else this.position = end;
    return end >= 0;
  }

  /** The position after the record, or −1 if more text may belong to it. */
  private scan(): number {
    const { text, delimiter } = this;
    const { length } = text;
    const otherDelimiter = delimiter === SPACE ? TAB : delimiter;
    this.count = 0;
    this.isQuoted = this.isEscaped = false;
    for (let at = this.position; ; at++) {
      if (this.count > MOST_COLUMNS) throw tooManyColumns(`${this.name}, line ${this.line}`);
      const start = (at = this.skipSpaces(at));
      const afterQuotes = at < length && text.charCodeAt(at) === QUOTE ? this.scanQuoted(at) : 0;
      if (afterQuotes < 0) return -1;
      let char = 0;
      for (at = afterQuotes || at; at < length; at++) {
        char = text.charCodeAt(at);
        if (char === delimiter || char === NEWLINE || char === RETURN || char === otherDelimiter) break;
      }
      if (!afterQuotes && (at > start || delimiter !== SPACE)) this.addCell(start, at);
      if (at < length && (char === delimiter || char === otherDelimiter)) continue;
      if (!this.isLast && (at === length || (char === RETURN && at + 1 === length))) return -1;
      this.nextLine++;
      return Math.min(length, at + (text.startsWith("\r\n", at) ? 2 : 1));
    }
  }

  /** Adds the cell and returns the position after its last quote; or 0 if the quotes are not the cell's; or −1. */
  private scanQuoted(opening: number): number {
    const { text, delimiter } = this;
    let [closing, lines, isEscaped] = [opening + 1, 0, false];
    // A quote that is never closed would have the whole text walked again whenever more arrives.
    if (!text.includes('"', closing)) closing = text.length;
    for (; closing < text.length; closing++) {
      const char = text.charCodeAt(closing);
      if (char === NEWLINE || (char === RETURN && text[closing + 1] !== "\n")) lines++;
      if (char !== QUOTE) continue;
      if (text[closing + 1] !== '"') break;
      closing++;
      isEscaped = true;
    }
    if (closing >= text.length && this.isLast)
      throw invalidData(
        `${this.name}, line ${this.nextLine}: a quote opens here and is never closed. Close or remove it.`,
      );
    const after = this.skipSpaces(closing + 1);
    if (after >= text.length && !this.isLast) return -1;
    const char = after < text.length ? text.charCodeAt(after) : NEWLINE;
    const isParted = delimiter === SPACE ? after > closing + 1 : char === delimiter;
    if (!isParted && char !== NEWLINE && char !== RETURN) return 0;
    this.nextLine += lines;
    this.isQuoted = true;
    this.isEscaped ||= isEscaped;
    this.addCell(opening + 1, closing);
    return closing + 1;
  }

  private skipSpaces(at: number): number {
    const { text, delimiter } = this;
    for (; at < text.length; at++) {
      const char = text.charCodeAt(at);
      if (char !== SPACE && (char !== TAB || delimiter === TAB)) break;
    }
    return at;
  }

  private addCell(start: number, end: number): void {
    const { text } = this;
    while (start < end && text.charCodeAt(end - 1) <= SPACE) end--;
    while (start < end && text.charCodeAt(start) <= SPACE) start++;
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }
}
