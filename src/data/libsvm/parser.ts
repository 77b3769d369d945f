import type { Bytes } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import { WidemarginError } from "../../../bindings/errors";
import { Fault } from "../../../bindings/generated/assembly";
import { type Steps, together, withChore } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { describe } from "../describe";
import { invalidData } from "../matrix";
import { syntaxError, wordAt } from "./faults";

const LINE_FEED = 10;
const LONGEST_LINE = 64 * 2 ** 20;
/** Text is parsed a buffer at a time, in pieces that threads share out. */
const BUFFER_BYTES = 2 ** 20;
const PIECE_BYTES = 2 ** 16;
/** V8 copies into shared memory a byte at a time, unless both sides are equally far from a multiple of this. */
const WORD_BYTES = 8;

/** The rows of a piece of text, in views that last only until the sink has caught up. */
export interface RowBatch {
  readonly textBytes: number;
  /** +∞ where a row has none. */
  readonly labels: Float64Array;
  /** +∞ where a row has none. */
  readonly groups: Float64Array;
  readonly lines: Int32Array;
  readonly rowEnds: Int32Array;
  /** As the file has them. */
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly leastIndex: number;
  readonly greatestIndex: number;
}

export interface RowSink {
  /** It may put off copying the entries. */
  add(batches: readonly RowBatch[]): Steps;
  /** Does what was put off, if anything. */
  catchUp(): void;
}

type Piece = ReturnType<typeof preparePiece>;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- it defines Piece
function preparePiece(scope: Scope, text: Bytes) {
  // Rounded, so that buffer after buffer writes to the same pages. A row takes two bytes at least, an entry four.
  const bytes = Math.ceil(text.length / PIECE_BYTES) * PIECE_BYTES;
  const [rows, entries] = [{ room: bytes / 2 }, { room: bytes / 4 + 1 }];
  const blocks = {
    text,
    labels: scope.f64(rows),
    groups: scope.f64(rows),
    rowEnds: scope.i32(rows),
    rowLines: scope.i32(rows),
    indices: scope.i32(entries),
    values: scope.f64(entries),
  };
  return { ...blocks, parsed: scope.struct("ParsedText", { ...blocks, length: text.length }) };
}

/** Turns LIBSVM-format text, in chunks cut anywhere, into batches of rows. */
export class LibsvmParser {
  private buffer: Bytes;
  /** The text that waits is from `start` up to `filled`. It moves by whole words, to stay aligned with the chunks. */
  private start = 0;
  private filled = 0;
  private linesRead = 0;
  /** Holds the batches that the sink may still need. */
  private lent: Scope | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly scope: Scope,
    private readonly name: string,
    private readonly sink: RowSink,
  ) {
    this.buffer = scope.bytes({ room: BUFFER_BYTES });
  }

  *push(chunk: Uint8Array): Steps {
    for (let taken = 0; taken < chunk.length;) {
      if (this.filled === this.buffer.length) yield* this.makeRoom();
      const part = chunk.subarray(taken, taken + this.buffer.length - this.filled);
      this.buffer.view.set(part, this.filled);
      this.filled += part.length;
      taken += part.length;
    }
  }

  *end(): Steps {
    yield* this.push(Uint8Array.of(LINE_FEED));
    yield* this.parse(this.filled);
    this.takeBack();
  }

  private *makeRoom(): Steps {
    const wholeLines = this.buffer.view.lastIndexOf(LINE_FEED) + 1;
    if (wholeLines > this.start) return yield* this.parse(wholeLines);
    if (this.filled - this.start > LONGEST_LINE) {
      const message = `${this.name}, line ${this.linesRead + 1}: the line is longer than the limit of 64 MiB. Check that the file is LIBSVM-format text with a row on each line.`;
      throw new WidemarginError("LIMIT_EXCEEDED", message);
    }
    const larger = this.scope.bytes({ room: Math.min(4 * this.filled, this.start + LONGEST_LINE + 1) });
    larger.view.set(this.buffer.view);
    this.buffer = larger;
  }

  /** Parses up to `end`, where a line ends, and moves the rest to the front. */
  private *parse(end: number): Steps {
    const scope = this.engine.scope();
    const pieces: Piece[] = [];
    for (let first = this.start; first < end;) {
      const text = this.buffer.view.subarray(first, end);
      const bytes = text.lastIndexOf(LINE_FEED, PIECE_BYTES - 1) + 1 || text.indexOf(LINE_FEED) + 1;
      pieces.push(preparePiece(scope, this.buffer.subarray(first, first + bytes)));
      first += bytes;
    }
    const parsing = pieces.map(({ parsed }) => this.engine.run("parseLibsvm", parsed));
    yield* withChore(together(parsing, parsing.length), () => this.sink.catchUp());
    this.takeBack();
    yield* this.sink.add(pieces.map((piece) => this.batchOf(piece)));
    this.lent = scope;
    // Views of memory that is not shared would go stale as it grows.
    if (this.engine.threads === 1) this.takeBack();
    this.start = end % WORD_BYTES;
    this.buffer.view.copyWithin(this.start, end, this.filled);
    this.filled -= end - this.start;
  }

  private takeBack(): void {
    this.sink.catchUp();
    this.lent?.release();
    this.lent = undefined;
  }

  private batchOf(piece: Piece): RowBatch {
    const { parsed } = piece;
    const fault: Fault = parsed.get("fault");
    if (fault !== Fault.None) {
      throw syntaxError(this.place(parsed.get("lines")), fault, piece.text.view, parsed.get("faultAt"));
    }
    const [rows, entries] = [parsed.get("rows"), parsed.get("entries")];
    const batch: RowBatch = {
      textBytes: piece.text.length,
      labels: piece.labels.view.subarray(0, rows),
      groups: piece.groups.view.subarray(0, rows),
      lines: piece.rowLines.view.subarray(0, rows),
      rowEnds: piece.rowEnds.view.subarray(0, rows),
      indices: piece.indices.view.subarray(0, entries),
      values: piece.values.view.subarray(0, entries),
      leastIndex: parsed.get("leastIndex"),
      greatestIndex: parsed.get("greatestIndex"),
    };
    if (parsed.get("unconverted") > 0) {
      this.convertRest(piece.text.view, batch.labels, (row) => batch.lines[row]);
      this.convertRest(piece.text.view, batch.groups, (row) => batch.lines[row]);
      this.convertRest(
        piece.text.view,
        batch.values,
        (entry) => batch.lines[batch.rowEnds.findIndex((end) => end > entry)],
      );
    }
    for (let row = 0; row < rows; row++) batch.lines[row] += this.linesRead + 1;
    this.linesRead += parsed.get("lines");
    return batch;
  }

  /** Converts the numbers that need long arithmetic. WASM left each as a NaN that holds its offset. */
  private convertRest(text: Uint8Array, numbers: Float64Array, lineOf: (position: number) => number): void {
    const halves = new Int32Array(numbers.buffer, numbers.byteOffset, 2 * numbers.length);
    for (let i = 0; i < numbers.length; i++) {
      if (!Number.isNaN(numbers[i])) continue;
      const word = wordAt(text, halves[2 * i]);
      numbers[i] = Number(word);
      if (!Number.isFinite(numbers[i])) {
        throw invalidData(
          `${this.place(lineOf(i))}: ${describe(word)} is too large for a 64-bit number. Scale the data down.`,
        );
      }
    }
  }

  private place(linesBefore: number): string {
    return `${this.name}, line ${this.linesRead + linesBefore + 1}`;
  }
}
