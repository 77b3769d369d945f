// Which lines of LIBSVM-format text belong to a rank.
import { open } from "node:fs/promises";
import { WidemarginError } from "../../bindings/errors";
import { sum } from "../data/column-statistics";
import { type FileDataset, type ReadOptions, readLibsvm } from "../data/libsvm/read";
import { asUtf8, utf16Order } from "../data/text-encoding";
import { fileError } from "../node/files";
import { chunksOf, fromText, isGzip } from "../node/open-text";
import type { Collective } from "../optimize/collective";
import type { DataFile } from "./pattern";

const LINE_FEED = 10;

/** The lines of a file that start from byte `first` up to `end` of its text. */
export interface Piece extends DataFile {
  readonly first: number;
  readonly end: number;
  /** Whether the text is the file's own bytes, so that reading can begin anywhere. */
  readonly isPlain: boolean;
}

type Chunks = AsyncIterable<Uint8Array>;

function decoded(path: string): Chunks {
  return fromText(path, ({ chunks }) => asUtf8(chunks));
}

async function* bytesFrom(path: string, start: number): Chunks {
  try {
    const file = await open(path);
    try {
      yield* chunksOf(file, start);
    } finally {
      await file.close();
    }
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

async function isPlainText(path: string): Promise<boolean> {
  for await (const start of bytesFrom(path, 0)) return !isGzip(start) && !utf16Order(start) && start[0] < 0x80;
  return true;
}

/** Largest first, each to the rank that has least so far. */
function dealt(files: readonly DataFile[], { rank, size }: Pick<Collective, "rank" | "size">): DataFile[] {
  const loads = new Array<number>(size).fill(0);
  const own = new Set<DataFile>();
  for (const file of [...files].sort((a, b) => b.bytes - a.bytes)) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] += file.bytes;
    if (lightest === rank) own.add(file);
  }
  return files.filter((file) => own.has(file));
}

/** Whole files, if there are enough to go round; otherwise the ranks that fall to a file each take a range of it. */
export async function planShare(
  files: readonly DataFile[],
  ranks: Pick<Collective, "rank" | "size">,
): Promise<Piece[]> {
  const { rank, size } = ranks;
  if (files.length >= size)
    return dealt(files, ranks).map((file) => ({ ...file, first: 0, end: Infinity, isPlain: false }));
  const readers = files.map(() => 1);
  for (let spare = size - files.length; spare > 0; spare--) {
    const loads = files.map(({ bytes }, at) => bytes / readers[at]);
    readers[loads.indexOf(Math.max(...loads))]++;
  }
  let [at, part] = [0, rank];
  while (part >= readers[at]) part -= readers[at++];
  const { path, bytes } = files[at];
  const isPlain = await isPlainText(path);
  let length = isPlain ? bytes : 0;
  if (!isPlain) for await (const chunk of decoded(path)) length += chunk.length;
  const [first, end] = [part, part + 1].map((cut) => Math.floor((length * cut) / readers[at]));
  return [{ path, bytes, first, end, isPlain }];
}

/** A line starts at byte 0, or after a line feed. So each end is found from the byte before it. */
async function* textOf({ path, first, end, isPlain }: Piece): Chunks {
  if (first === end) return;
  let offset = isPlain ? Math.max(0, first - 1) : 0;
  let hasStarted = first === 0;
  for await (const chunk of isPlain ? bytesFrom(path, offset) : decoded(path)) {
    const lineAfter = (place: number): number => chunk.indexOf(LINE_FEED, Math.max(0, place - 1 - offset)) + 1;
    const [from, to] = [hasStarted ? 0 : lineAfter(first), lineAfter(end)];
    hasStarted ||= from > 0;
    if (hasStarted) yield chunk.subarray(from, to || chunk.length);
    if (to > 0) return;
    offset += chunk.length;
  }
}

async function countLineFeeds(chunks: Chunks): Promise<number> {
  let count = 0;
  for await (const chunk of chunks)
    for (let at = chunk.indexOf(LINE_FEED); at >= 0; at = chunk.indexOf(LINE_FEED, at + 1)) count++;
  return count;
}

/** The rows of some pieces, as one text with a line feed after each piece. */
export class Share {
  constructor(
    /** What messages call the whole of the data. */
    private readonly name: string,
    private readonly pieces: readonly Piece[],
  ) {}

  read(options: ReadOptions): Promise<FileDataset> {
    const { name, pieces } = this;
    async function* chunks(): Chunks {
      for (const piece of pieces) {
        yield* textOf(piece);
        yield Uint8Array.of(LINE_FEED);
      }
    }
    const expectedBytes = sum(pieces.map(({ first, end, bytes }) => (end < Infinity ? end - first : bytes)));
    return this.locating(() => readLibsvm({ name, chunks: chunks(), expectedBytes }, options));
  }

  /** An error of `work` that names a line of the share comes out with the line's own file and number. */
  async locating<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      const opening = `${this.name}, line `;
      if (!(error instanceof WidemarginError && error.message.startsWith(opening))) throw error;
      const [, line, rest] = /^(\d*)(.*)/s.exec(error.message.slice(opening.length)) ?? [];
      throw new WidemarginError(error.code, `${await this.placeOf(Number(line))}${rest}`);
    }
  }

  /** It reads the text again, which spares every run without a fault from counting the lines before its share. */
  private async placeOf(line: number): Promise<string> {
    for (const piece of this.pieces) {
      const lines = piece === this.pieces.at(-1) ? Infinity : (await countLineFeeds(textOf(piece))) + 1;
      if (line <= lines)
        return `${piece.path}, line ${line + (await countLineFeeds(textOf({ ...piece, first: 0, end: piece.first })))}`;
      line -= lines;
    }
    return this.name;
  }
}
