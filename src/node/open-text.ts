import { type FileHandle, open } from "node:fs/promises";
import type { TextSource } from "../data/libsvm/read";
import { withLeadingBytes } from "../data/text-encoding";
import { fileError, pathOf } from "./files";

const CHUNK_BYTES = 2 ** 20;
const GZIP_MARK = [0x1f, 0x8b];
/** About what gzip makes of LIBSVM-format text. */
const GZIP_RATIO = 4;

export function isGzip(start: Uint8Array | undefined): boolean {
  return GZIP_MARK.every((byte, i) => start?.[i] === byte);
}

/** Two buffers take turns, so that the next chunk is read while this one is parsed. A pipe can have no `position`. */
export async function* chunksOf(file: FileHandle, position: number | null = null): AsyncGenerator<Uint8Array> {
  const buffers = [new Uint8Array(CHUNK_BYTES), new Uint8Array(CHUNK_BYTES)];
  let pending = file.read(buffers[0], 0, CHUNK_BYTES, position);
  for (let turn = 1; ; turn++) {
    const { buffer, bytesRead } = await pending;
    if (bytesRead === 0) return;
    if (position !== null) position += bytesRead;
    pending = file.read(buffers[turn % 2], 0, CHUNK_BYTES, position);
    // If the reader stops early, nobody awaits this.
    pending.catch(() => undefined);
    yield buffer.subarray(0, bytesRead);
  }
}

async function* startingWith(
  first: Uint8Array | undefined,
  rest: AsyncIterable<Uint8Array>,
  copies: boolean,
): AsyncGenerator<Uint8Array> {
  if (first) yield copies ? new Uint8Array(first) : first;
  for await (const chunk of rest) yield copies ? new Uint8Array(chunk) : chunk;
}

async function gunzipped(chunks: AsyncIterable<Uint8Array>): Promise<AsyncIterable<Uint8Array>> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  // Faults reach the reader through the stream that is returned.
  return pipeline(chunks, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
}

async function* asBytes(chunks: AsyncIterable<Uint8Array | string>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield typeof chunk === "string" ? new TextEncoder().encode(chunk) : chunk;
}

async function asText(name: string, source: AsyncIterable<Uint8Array>, size: number): Promise<TextSource> {
  const rest = withLeadingBytes(source, GZIP_MARK.length);
  const next = await rest.next();
  const first = next.done ? undefined : next.value;
  const isPacked = isGzip(first);
  // The gunzip stream holds on to chunks, so it gets copies.
  const whole = startingWith(first, rest, isPacked);
  return {
    name,
    chunks: isPacked ? await gunzipped(whole) : whole,
    expectedBytes: isPacked ? GZIP_RATIO * size : size,
  };
}

/** A path, or a stream such as `process.stdin`. */
export type DataLocation = string | URL | AsyncIterable<Uint8Array | string>;

function isStream(location: DataLocation): location is AsyncIterable<Uint8Array | string> {
  return Symbol.asyncIterator in Object(location);
}

/** Opens a file or a stream, gzipped or not, for as long as `read` is being iterated. */
export async function* fromText<Item>(
  location: DataLocation,
  read: (text: TextSource) => AsyncIterable<Item, void>,
): AsyncGenerator<Item, void, void> {
  const name = !isStream(location)
    ? pathOf(location)
    : "fd" in location && location.fd === 0
      ? "standard input"
      : "the stream";
  let file: FileHandle | undefined;
  try {
    if (isStream(location)) return yield* read(await asText(name, asBytes(location), 0));
    file = await open(name);
    yield* read(await asText(name, chunksOf(file), (await file.stat()).size));
  } catch (cause) {
    throw fileError("read", name, cause);
  } finally {
    await file?.close();
  }
}
