import { drive } from "../../../bindings/driver";
import { ThreadedEngine } from "../../../bindings/threaded-engine";
import type { RuntimeOptions } from "../runtime";
import { asUtf8 } from "../text-encoding";
import { type FileDataset, RowCollector } from "./collector";
import { BYTES_PER_BATCH, BatchCutter } from "./cutter";
import { LibsvmParser } from "./parser";

export type { FileDataset };

/** From this size on, a second thread repays its start. */
const BYTES_WORTH_THREADS = 4 * 2 ** 20;
/** The same for an engine that goes on to fit to the rows or to score them. */
const BYTES_WORTH_THREADS_LATER = 2 ** 20;
/** Past this, a wrong guess at the size could waste too much of an engine's 4 GiB. */
const MOST_BYTES_READ_IN_PLACE = 2 ** 29;

export interface TextSource {
  /** What error messages call it. */
  readonly name: string;
  /** A chunk need only stay valid until the next is asked for. */
  readonly chunks: AsyncIterable<Uint8Array>;
  /** A guess at the length, or 0. */
  readonly expectedBytes: number;
}

export interface ReadOptions extends RuntimeOptions {
  /** An engine to use and leave open. */
  readonly engine?: ThreadedEngine | undefined;
  /** Whether the rows are for one fit in that engine and nothing else. They are then read straight into it. */
  readonly inPlace?: boolean;
}

function engineFor({ expectedBytes }: TextSource, options: ReadOptions): ThreadedEngine {
  const isSmall = expectedBytes > 0 && expectedBytes < BYTES_WORTH_THREADS;
  const engine = options.engine ?? new ThreadedEngine(isSmall ? 1 : options.threads);
  if (expectedBytes >= (options.engine ? BYTES_WORTH_THREADS_LATER : BYTES_WORTH_THREADS)) engine.hire();
  return engine;
}

/** Reads LIBSVM-format text. Indices count from 1 unless index 0 occurs. */
export async function readLibsvm(source: TextSource, options: ReadOptions): Promise<FileDataset> {
  const { expectedBytes } = source;
  const { signal } = options;
  const engine = engineFor(source, options);
  const inPlace =
    options.inPlace && engine.threads > 1 && expectedBytes > 0 && expectedBytes < MOST_BYTES_READ_IN_PLACE;
  const scope = engine.scope();
  try {
    const collector = new RowCollector(source, inPlace ? engine : undefined);
    const parser = new LibsvmParser(engine, scope, source.name, collector);
    for await (const chunk of asUtf8(source.chunks)) await drive(engine, parser.push(chunk), { signal });
    await drive(engine, parser.end(), { signal });
    return await drive(engine, collector.finish(), { signal });
  } finally {
    scope.release();
    if (engine !== options.engine) engine.close();
  }
}

/** Reads LIBSVM-format text a batch at a time. Indices count from 1 until index 0 occurs, and from 0 after that. */
export async function* readLibsvmBatches(
  source: TextSource,
  { threads, signal }: RuntimeOptions,
): AsyncGenerator<FileDataset, void, void> {
  const engine = engineFor(source, { threads });
  try {
    const cutter = new BatchCutter(source.name);
    const parser = new LibsvmParser(engine, engine.scope(), source.name, cutter);
    for await (const chunk of asUtf8(source.chunks)) {
      for (let first = 0; first < chunk.length; first += BYTES_PER_BATCH) {
        await drive(engine, parser.push(chunk.subarray(first, first + BYTES_PER_BATCH)), { signal });
        yield* cutter.takeFinished();
      }
    }
    await drive(engine, parser.end(), { signal });
    await drive(engine, cutter.end(), { signal });
    yield* cutter.takeFinished();
  } finally {
    engine.close();
  }
}
