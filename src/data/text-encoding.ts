import { concatenate } from "./bytes";

const UTF8_MARK = [0xef, 0xbb, 0xbf];
const SNIFFED_BYTES = 4;

/** The same bytes, with the first chunk at least `length` long unless that is all there is. */
export async function* withLeadingBytes(chunks: AsyncIterable<Uint8Array>, length: number): AsyncGenerator<Uint8Array> {
  let lead: Uint8Array | undefined = new Uint8Array(0);
  for await (const chunk of chunks) {
    const joined: Uint8Array = lead?.length ? concatenate([lead, chunk]) : chunk;
    if (lead && joined.length < length) {
      lead = Uint8Array.from(joined);
    } else {
      lead = undefined;
      yield joined;
    }
  }
  if (lead?.length) yield lead;
}

/** UTF-16 shows in its byte-order mark or, without one, in the zero half of an ASCII character. */
export function utf16Order([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return undefined;
}

/** Text as UTF-8 without a byte-order mark, from UTF-8 or UTF-16. */
export async function* asUtf8(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let decoder: TextDecoder | undefined;
  let started = false;
  for await (const chunk of withLeadingBytes(chunks, SNIFFED_BYTES)) {
    const order = started ? undefined : utf16Order(chunk);
    if (order) decoder = new TextDecoder(order);
    const marked = !started && UTF8_MARK.every((byte, i) => chunk[i] === byte);
    started = true;
    if (decoder) yield new TextEncoder().encode(decoder.decode(chunk, { stream: true }));
    else yield marked ? chunk.subarray(UTF8_MARK.length) : chunk;
  }
  if (decoder) yield new TextEncoder().encode(decoder.decode());
}
