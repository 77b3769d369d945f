import { WidemarginError } from "../../../bindings/errors";
import { describe } from "../../data/describe";

const [TAB, LINE_FEED, RETURN, SPACE, ZERO] = [9, 10, 13, 32, 48];
/** Longer than any number that printf writes. */
const LONGEST_WORD = 400;
const PIECE_LENGTH = 2 ** 20;

/** Makes the error for a fault on a line. */
export type Complaint = (line: number, cause: string) => WidemarginError;

export function damagedModel(format: string): Complaint {
  return (line, cause) =>
    new WidemarginError(
      "INVALID_MODEL",
      `The ${format} model is damaged at line ${line}: ${cause}. Copy the file again, or train the model again.`,
    );
}

/** Reads lines of words and numbers. Blank lines, and the way that lines end, make no difference. */
export class WordReader {
  offset = 0;
  line = 1;

  constructor(
    readonly bytes: Uint8Array,
    private readonly complaint: Complaint,
  ) {
    this.skipBlankLines();
  }

  get isAtEnd(): boolean {
    return this.offset === this.bytes.length;
  }

  fault(cause: string): WidemarginError {
    return this.complaint(this.line, cause);
  }

  /** The line's next word; "" if it has no more. */
  word(): string {
    this.skipBlanks();
    let word = "";
    while (this.bytes[this.offset] > SPACE && word.length < LONGEST_WORD)
      word += String.fromCharCode(this.bytes[this.offset++]);
    if (word.length === LONGEST_WORD) throw this.fault(`${describe(word)} is too long for a word or a number`);
    return word;
  }

  oneOf<Word extends string>(what: string, known: readonly Word[]): Word {
    const word = this.word();
    if (!known.includes(word as Word)) throw this.unexpected(`${what} (${known.join(", ")})`, word);
    return word as Word;
  }

  /** The entry of a table that the next word names. */
  named<Entry extends { readonly name: string }>(what: string, table: readonly Entry[]): Entry {
    const names = table.map(({ name }) => name);
    return table[names.indexOf(this.oneOf(what, names))];
  }

  number(what: string): number {
    this.skipBlanks();
    // Most numbers of a sparse model are this one.
    if (this.bytes[this.offset] === ZERO && this.bytes[this.offset + 1] === SPACE) {
      this.offset++;
      return 0;
    }
    const word = this.word();
    const value = word ? Number(word) : NaN;
    if (!Number.isFinite(value)) throw this.unexpected(`a finite number as ${what}`, word);
    return value;
  }

  integer(what: string, least = 0): number {
    const value = this.number(what);
    if ((value | 0) === value && value >= least) return value | 0;
    throw this.unexpected(`a whole number from ${least} to 2147483647 as ${what}`, String(value));
  }

  /** Room for numbers that the file promises, once it is clear that the file is long enough to hold them. */
  room(count: number, what: string): Float64Array {
    if (2 * count > this.bytes.length - this.offset) throw this.fault(`the file is too short for its ${what}`);
    return new Float64Array(count);
  }

  numbers(count: number, what: string): Float64Array {
    return this.room(count, what).map(() => this.number(what));
  }

  /** Moves to the next line that has words. A last line with no end may have lost digits, so it is refused. */
  endLine(): void {
    this.skipBlanks();
    if (this.isAtEnd) throw this.fault("the file ends in the middle of the line");
    if (!this.isAtLineEnd()) throw this.unexpected("the end of the line", this.word());
    this.skipBlankLines();
  }

  /** `endLine`, whatever the line still holds. */
  skipLine(): void {
    const { bytes } = this;
    let at = this.offset;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    this.offset = at;
    this.endLine();
  }

  private unexpected(expected: string, word: string): WidemarginError {
    const nothing = this.isAtEnd ? "the end of the file" : this.isAtLineEnd() ? "no more" : "a control character";
    return this.fault(`expected ${expected} but found ${word ? describe(word) : nothing}`);
  }

  private isAtLineEnd(): boolean {
    return this.bytes[this.offset] === LINE_FEED || this.bytes[this.offset] === RETURN;
  }

  private skipBlanks(): void {
    while (this.bytes[this.offset] === SPACE || this.bytes[this.offset] === TAB) this.offset++;
  }

  private skipBlankLines(): void {
    const { bytes } = this;
    for (this.skipBlanks(); this.isAtLineEnd(); this.skipBlanks()) {
      const isFeed = bytes[this.offset++] === LINE_FEED;
      if (isFeed || (bytes[this.offset] !== LINE_FEED && bytes[this.offset] !== RETURN)) this.line++;
    }
  }
}

/** How to read the rest of a header's line, by its first word. It is given the fields of the lines before. */
export type FieldReaders<Fields> = { readonly [Name in keyof Fields]: (before: Partial<Fields>) => Fields[Name] };

/** Reads lines that each start with the name of a field, up to and with the line `last`. */
export function readFields<Fields>(text: WordReader, readers: FieldReaders<Fields>, last: string): Partial<Fields> {
  const fields: Partial<Fields> = {};
  for (;;) {
    const word = text.oneOf("a field", [...Object.keys(readers), last]);
    if (word in fields) throw text.fault(`${word} is given twice`);
    if (word !== last) fields[word as keyof Fields] = readers[word as keyof Fields](fields);
    text.endLine();
    if (word === last) return fields;
  }
}

export function required<Fields, Name extends keyof Fields & string>(
  text: WordReader,
  fields: Partial<Fields>,
  name: Name,
): Fields[Name] {
  const value = fields[name];
  if (value === undefined) throw text.fault(`no ${name} has been given by here`);
  return value;
}

/** Lines as UTF-8, in pieces, since the text of a large model would not fit one string. */
export function* encodeLines(lines: Iterable<string>): Generator<Uint8Array> {
  let piece = "";
  for (const line of lines) {
    piece += `${line}\n`;
    if (piece.length < PIECE_LENGTH) continue;
    yield new TextEncoder().encode(piece);
    piece = "";
  }
  yield new TextEncoder().encode(piece);
}
