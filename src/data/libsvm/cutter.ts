import type { Steps } from "../../../bindings/job";
import { type FileDataset, RowCollector } from "./collector";
import { missingGroup } from "./faults";
import type { RowBatch, RowSink } from "./parser";

/** A batch ends at the first change of group after this much text. */
export const BYTES_PER_BATCH = 2 ** 20;

/** Rows `first` up to `end` of a piece. */
function rowsOf(piece: RowBatch, first: number, end: number): RowBatch {
  const entryAt = (row: number): number => (row > 0 ? piece.rowEnds[row - 1] : 0);
  return {
    ...piece,
    textBytes: Math.ceil((piece.textBytes * (end - first)) / piece.labels.length),
    labels: piece.labels.subarray(first, end),
    groups: piece.groups.subarray(first, end),
    lines: piece.lines.subarray(first, end),
    rowEnds: piece.rowEnds.subarray(first, end).map((rowEnd) => rowEnd - entryAt(first)),
    indices: piece.indices.subarray(entryAt(first), entryAt(end)),
    values: piece.values.subarray(entryAt(first), entryAt(end)),
  };
}

/** Gathers parsed rows into data sets of about equal size, and never cuts a run of one group. */
export class BatchCutter implements RowSink {
  private readonly finished: FileDataset[] = [];
  private collector: RowCollector;
  private bytes = 0;
  /** +∞ for a row without one. */
  private lastGroup = Infinity;
  private indexBase: 0 | 1 = 1;
  private opening: { readonly line: number; readonly hasGroups: boolean } | undefined;

  constructor(private readonly name: string) {
    this.collector = this.emptyCollector();
  }

  *add(pieces: readonly RowBatch[]): Steps {
    for (const piece of pieces) {
      const { groups } = piece;
      if (piece.leastIndex === 0) this.indexBase = 0;
      const isFull = this.bytes >= BYTES_PER_BATCH;
      const cut = isFull ? groups.findIndex((group) => group === Infinity || group !== this.lastGroup) : -1;
      if (cut > 0) yield* this.collect(rowsOf(piece, 0, cut));
      if (cut >= 0) yield* this.end();
      yield* this.collect(cut > 0 ? rowsOf(piece, cut, groups.length) : piece);
    }
  }

  catchUp(): void {
    this.collector.catchUp();
  }

  /** Finishes the batch under way. */
  *end(): Steps {
    if (this.bytes === 0) return;
    const batch = yield* this.collector.finish(this.indexBase);
    const [line, hasGroups] = [batch.source?.lines[0] ?? 1, batch.groups !== undefined];
    this.opening ??= { line, hasGroups };
    if (hasGroups !== this.opening.hasGroups) throw missingGroup(this.name, hasGroups ? this.opening.line : line);
    this.finished.push(batch);
    this.collector = this.emptyCollector();
    this.bytes = 0;
  }

  takeFinished(): FileDataset[] {
    return this.finished.splice(0);
  }

  private *collect(piece: RowBatch): Steps {
    if (piece.groups.length === 0) return;
    yield* this.collector.add([piece]);
    this.bytes += piece.textBytes;
    this.lastGroup = piece.groups[piece.groups.length - 1];
  }

  private emptyCollector(): RowCollector {
    return new RowCollector({ name: this.name, expectedBytes: BYTES_PER_BATCH }, undefined);
  }
}
