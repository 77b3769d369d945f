import { WidemarginError } from "../../../../bindings/errors";

export const LONGEST_RECORD = 2 ** 26;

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

  /** Whether it is time to parse. An unfinished record waits until its text has doubled, so that no record is scanned often. */
  add(piece: string): boolean {
    this.pieces.push(piece);
    this.length += piece.length;
    return this.length >= 2 * this.leftOver || this.length > LONGEST_RECORD;
  }

  get text(): string {
    this.pieces = [this.pieces.join("")];
    return this.pieces[0];
  }

  /** Drops what comes before `position`. */
  keepFrom(position: number): void {
    this.pieces = [this.text.slice(position)];
    this.length = this.leftOver = this.pieces[0].length;
  }
}
