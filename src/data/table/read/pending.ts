import { WidemarginError } from "../../../../bindings/errors";

export const LONGEST_RECORD = 2 ** 26;
/** In UTF-8, for one code unit of a string. */
const MOST_BYTES_PER_UNIT = 3;

const utf8Length = (text: string): number => new TextEncoder().encode(text).length;

export function recordTooLong(name: string, line: number): WidemarginError {
  return new WidemarginError(
    "LIMIT_EXCEEDED",
    `${name}, line ${line}: the record passes the limit of 64 MiB. Look for a quote that is never closed, or put each row on a line of its own.`,
  );
}

/** Text that has arrived and is not parsed yet. */
export class PendingText {
  length = 0;
  private pieces: string[] = [];
  private leftOver = 0;
  /** Its size in UTF-8; 0 until it is long enough for that to matter. */
  private bytes = 0;

  /** Whether it is more than one record may be. */
  get isOverfull(): boolean {
    return this.bytes > LONGEST_RECORD;
  }

  /** Whether it is time to parse. An unfinished record waits until its text has doubled, so that no record is scanned often. */
  add(piece: string): boolean {
    this.pieces.push(piece);
    this.length += piece.length;
    if (this.bytes) this.bytes += utf8Length(piece);
    else if (MOST_BYTES_PER_UNIT * this.length > LONGEST_RECORD)
      this.bytes = this.pieces.reduce((sum, text) => sum + utf8Length(text), 0);
    return this.length >= 2 * this.leftOver || this.isOverfull;
  }

  get text(): string {
    this.pieces = [this.pieces.join("")];
    return this.pieces[0];
  }

  /** Drops what comes before `position`. */
  keepFrom(position: number): void {
    if (this.bytes) this.bytes -= utf8Length(this.text.slice(0, position));
    this.pieces = [this.text.slice(position)];
    this.length = this.leftOver = this.pieces[0].length;
  }
}
