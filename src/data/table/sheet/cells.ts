import { plainNumber, textOf } from "../apply/values";

/** A character that may be a decimal mark. As bits, a set of them. */
export const enum Mark {
  None = 0,
  Point = 1,
  Comma = 2,
}

const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_E = 101;

/** f64 holds every whole number of this many digits. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
/** A column with more different words than this is no list of categories, and looking them up would only cost time. */
const MOST_WORDS_SHARED = 2 ** 16;
const BYTES_PER_WORD = 40;

/** One column of a table, as it was read: each cell is a number, a word or empty. */
export class Cells {
  length = 0;
  /** NaN where the cell is not a number. */
  numbers = new Float64Array(0);
  /**
   * For a word, its place in `words` plus 1. For a number such as 1.234, whose mark may part thousands, minus that mark;
   * its value is for a decimal mark. Otherwise 0. Most numeric columns never need it.
   */
  codes: Int32Array | undefined;
  readonly words: string[] = [];
  /** What the words take in memory, roughly. */
  wordBytes = 0;
  /** The marks that some number shows to be decimal. */
  decimalMarks = 0;
  /** Whether a typed source gave true or false. */
  hasBooleans = false;
  private readonly codeOfWord = new Map<string, number>();

  constructor(readonly name: string) {}

  wordAt(row: number): string | undefined {
    const code = this.codes ? this.codes[row] : 0;
    return code > 0 ? this.words[code - 1] : undefined;
  }

  isEmpty(row: number): boolean {
    return isNaN(this.numbers[row]) && !this.codes?.[row];
  }

  padTo(length: number): void {
    while (this.length < length) this.addNumber(NaN);
  }

  addNumber(value: number): void {
    if (this.length === this.numbers.length) this.reserve(Math.max(4, 2 * this.length));
    this.numbers[this.length++] = value;
  }

  /** A value from a source that has types. With `keepsText`, a string stays a word even if it looks like a number. */
  addValue(value: unknown, keepsText = false): void {
    if (typeof value === "number" && Math.abs(value) !== Infinity) return this.addNumber(value);
    this.hasBooleans ||= typeof value === "boolean";
    const text = textOf(value).trim();
    if (keepsText && text) this.addOther(text, false);
    else this.addText(text, 0, text.length);
  }

  /** The cell from `start` up to `end` of a text. The usual numbers are read where they lie, and correctly rounded. */
  addText(text: string, start: number, end: number): void {
    if (start === end) return this.addNumber(NaN);
    const first = text.charCodeAt(start) === MINUS ? start + 1 : start;
    let mantissa = 0;
    let markAt = -1;
    let mark = Mark.None;
    for (let at = first; at < end; at++) {
      const char = text.charCodeAt(at);
      const digit = char - ZERO;
      if (digit >= 0 && digit <= 9) mantissa = 10 * mantissa + digit;
      else if (markAt < 0 && (char === POINT || char === COMMA)) {
        markAt = at;
        mark = char === POINT ? Mark.Point : Mark.Comma;
      } else return this.addOther(text.slice(start, end), (char | 32) === LOWER_E && at > first);
    }
    const whole = (markAt < 0 ? end : markAt) - first;
    const decimals = markAt < 0 ? 0 : end - markAt - 1;
    const startsWithZero = text.charCodeAt(first) === ZERO;
    if (whole === 0 || (startsWithZero && whole > 1)) return this.addOther(text.slice(start, end), false);
    if (whole + decimals > EXACT_DIGITS) return this.addOther(text.slice(start, end), decimals > 0);
    const value = mantissa / POWERS_OF_TEN[decimals];
    this.addNumber(first > start ? -value : value);
    if (this.decimalMarks & mark || decimals === 0) return;
    if (decimals === 3 && whole <= 3 && !startsWithZero) this.setLastCode(-mark);
    else this.decimalMarks |= mark;
  }

  /** Makes room for this many cells in all. Room that is never written costs no memory. */
  reserve(room: number): void {
    const { numbers, codes } = this;
    if (room <= numbers.length) return;
    (this.numbers = new Float64Array(room)).set(numbers.subarray(0, this.length));
    if (codes) (this.codes = new Int32Array(room)).set(codes.subarray(0, this.length));
  }

  private addOther(word: string, mayBeNumber: boolean): void {
    const value = mayBeNumber ? plainNumber(word) : NaN;
    this.addNumber(value);
    if (isNaN(value)) this.setLastCode(this.codeOf(word));
    else if (!(this.decimalMarks & Mark.Point) && word.includes(".")) this.decimalMarks |= Mark.Point;
  }

  private codeOf(word: string): number {
    let code = this.codeOfWord.get(word);
    if (code !== undefined) return code;
    code = this.words.push(word);
    this.wordBytes += BYTES_PER_WORD + word.length;
    if (code <= MOST_WORDS_SHARED) this.codeOfWord.set(word, code);
    return code;
  }

  private setLastCode(code: number): void {
    (this.codes ??= new Int32Array(this.numbers.length))[this.length - 1] = code;
  }
}
