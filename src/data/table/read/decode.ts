import { concatenate } from "../../bytes";
import { asUtf8, withLeadingBytes } from "../../text-encoding";
import type { Conventions } from "../sheet/conventions";

const WESTERN = "windows-1252";
/** Text is decoded in pieces of at most this size, so that its readers return to the event loop often. */
const PIECE_BYTES = 2 ** 20;
const SAMPLE_BYTES = 2 ** 16;
/** Statistics of letters are trusted from this confidence, out of 100, and this many bytes beyond ASCII. */
const CONFIDENT = 40;
const ENOUGH_BYTES = 40;
const LATIN = /8859-[129]|125[02478]/;
/** Mac OS Roman has à, ä, ç, é and è where the other Latin pages have capitals and signs. chardet does not know it. */
const MACINTOSH = /[a-z][\x88\x8a-\x8f]/;
/** With less to go on, the first of these usual code pages is taken in which the text has nothing odd. */
const ODDITIES: [page: string, oddities: RegExp][] = [
  ["windows-1251", /[^\t-~А-яЁёІіЇїЄє«»№–—]|[а-яё][А-ЯЁ]/],
  ["shift_jis", /[^\t-~\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]/],
  ["euc-kr", /[^\t-~\uac00-\ud7a3]/],
  ["gbk", /[^\t-~\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]/],
];

/** A character of UTF-8 beyond ASCII, in bytes that were decoded one by one. */
const MULTIBYTE = /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})/;

function bytewise(bytes: Uint8Array): string {
  return new TextDecoder("utf-16le").decode(Uint16Array.from(bytes));
}

/** Pieces that never end inside a character of UTF-8. */
async function* wholeCharacters(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let held = new Uint8Array(0);
  for await (const chunk of chunks) {
    for (let first = 0; first < chunk.length; first += PIECE_BYTES) {
      const part = chunk.subarray(first, first + PIECE_BYTES);
      const bytes = held.length ? concatenate([held, part]) : part;
      let lead = bytes.length - 1;
      while (lead > 0 && lead > bytes.length - 4 && bytes[lead] >> 6 === 0b10) lead--;
      const end = bytes[lead] >= 0xc0 ? lead : bytes.length;
      held = Uint8Array.from(bytes.subarray(end));
      yield bytes.subarray(0, end);
    }
  }
  yield held;
}

/** UTF-8 in which some bytes are from the Western code page, as after edits in two programs. */
function decodeMixed(bytes: Uint8Array): string {
  const [utf8, western] = [new TextDecoder(), new TextDecoder(WESTERN)];
  let at = 0;
  return bytewise(bytes)
    .split(MULTIBYTE)
    .map((part, place) =>
      (place % 2 ? utf8 : western).decode(bytes.subarray(at, (at += part.length)), { stream: true }),
    )
    .join("");
}

/** The code page of bytes that are not UTF-8; undefined if they are mostly UTF-8 all the same. */
async function guessCodePage(bytes: Uint8Array): Promise<string | undefined> {
  const first = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 16);
  const sample = bytewise(bytes.subarray(first, first + SAMPLE_BYTES));
  const count = (text: string, pattern: RegExp): number => text.length - text.replace(pattern, "").length;
  const high = count(sample, /[\x80-\xff]/g);
  if (4 * count(sample, new RegExp(MULTIBYTE, "g")) >= 3 * high) return undefined;
  // Numbers and English headers would drown the evidence.
  const cells = sample.split(/[,;\t\r\n"]/).filter((cell) => /[\x80-\xff]/.test(cell));
  const { default: chardet } = await import("chardet");
  const evidence = Uint8Array.from(` ${[...new Set(cells)].join(" ")} `, (char) => char.charCodeAt(0));
  const isLatin = 2 * count(sample, /[\x80-\xff][\x40-\x7e]?[\x80-\xff]{2,}/g) < high && !/[\x81-\x83]/.test(sample);
  if (isLatin && MACINTOSH.test(sample)) return "macintosh";
  const suits = (name: string): boolean => !/^(UTF|ISO.2022|ASCII)/.test(name) && isLatin === LATIN.test(name);
  const best = chardet.analyse(evidence).find(({ name }) => suits(name));
  if (best && best.confidence >= CONFIDENT && high >= ENOUGH_BYTES) return new TextDecoder(best.name).encoding;
  const isPlausible = ([page, oddities]: [string, RegExp]): boolean =>
    !oddities.test(new TextDecoder(page).decode(evidence));
  return isLatin ? WESTERN : (ODDITIES.find(isPlausible)?.[0] ?? new TextDecoder(best?.name ?? WESTERN).encoding);
}

/** Text from UTF-8 or UTF-16 or, with a warning that names the guess, from a legacy code page. */
export async function* decodeText(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string | undefined,
  conventions: Conventions,
): AsyncGenerator<string> {
  const strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  let decoder = encoding === undefined ? undefined : new TextDecoder(encoding);
  let hasUtf8 = false;
  for await (const bytes of wholeCharacters(decoder ? chunks : asUtf8(withLeadingBytes(chunks, SAMPLE_BYTES)))) {
    let text: string;
    try {
      text = decoder ? decoder.decode(bytes, { stream: true }) : strict.decode(bytes);
      hasUtf8 ||= text.length < bytes.length;
    } catch {
      const page = hasUtf8 ? undefined : await guessCodePage(bytes);
      const reading = page
        ? `is not UTF-8, and was read as ${page}`
        : `has bytes that are not UTF-8, which were read as ${WESTERN}`;
      conventions.warn(`${conventions.name} ${reading}. If that is wrong, give --encoding.`);
      if (page) decoder = new TextDecoder(page);
      text = decoder ? decoder.decode(bytes, { stream: true }) : decodeMixed(bytes);
    }
    // Files that were joined end to end keep their byte-order marks.
    yield text.replaceAll("\ufeff", "");
  }
  if (decoder) yield decoder.decode();
}
