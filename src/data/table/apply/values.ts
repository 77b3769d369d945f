// What a cell means, as far as a stored pipeline needs to know. Readers of files know many more spellings.
import type { RecordRow } from "../../features";
import { hashOf } from "../../hash";

export const DAY = 86_400_000;
const DEEPEST_FIELD = 32;
const WORD_BUCKETS = 2 ** 20;

const GAP = /^(\??|#?N\/?A|n\/?a|N[aA]N|nan|NULL|[nN]ull|<NA>|\\N)$/;
const NUMERIC_GAP = /^(#?n\/?a|n\.a\.|na[nt]|null|none|nil|missing|unknown|[-–—.]*|#\S+[!?])$/i;

/** Words such as "none" and "unknown" are fair categories, but among numbers they mark a gap. */
export function isNumericGap(text: string): boolean {
  return GAP.test(text) || NUMERIC_GAP.test(text);
}

/** NaN unless the text is a decimal number as programs write them. */
export function plainNumber(text: string): number {
  return /^[-+.\d][-+.\de]*$/i.test(text) && isFinite(+text) ? +text : NaN;
}

/** Days since 1970, or NaN unless the text is in ISO 8601. A time with no zone is in UTC, wherever the model runs. */
export function plainDate(text: string): number {
  if (!/^\d{4}-\d\d-\d\d([T ]\d\d:|$)/.test(text)) return NaN;
  return Date.parse(text.replace(" ", "T").replace(/T[\d:.]+$/, "$&Z")) / DAY;
}

/** A category as it is stored: "" for a gap, and one spelling for spaces, accents and numbers. */
export function tidy(cell: string): string {
  const text = cell
    .replace(/[\s\0]+/g, " ")
    .trim()
    .normalize();
  const number = text.length < 16 ? plainNumber(text) : NaN;
  return GAP.test(text) ? "" : isNaN(number) ? text : String(number);
}

/** The same for texts that differ only in letter case or width, in the style of apostrophes and dashes, or by a final period. */
export function fold(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/’/g, "'")
    .replace(/–/g, "-")
    .replace(/(.)\.$/, "$1");
}

/** The same for "body_mass", "Body Mass" and "bodyMass". */
export function nameKey(name: string): string {
  return fold(name).replace(/[\s_-]/g, "");
}

/** How often the text's words fall in each bucket of their hash. An ideograph is a word. */
export function hashedWords(text: string): Map<number, number> {
  const counts = new Map<number, number>();
  for (const word of fold(tidy(text)).split(/[\s\0-/:-@[-`{-¿\u2000-\u206f\u3000-\u303f]+|([\u3400-\u9fff])/)) {
    if (!word) continue;
    const hash = hashOf(word);
    const bucket = (hash ^ (hash >>> 20)) & (WORD_BUCKETS - 1);
    counts.set(bucket, (counts.get(bucket) ?? 0) + 1);
  }
  return counts;
}

/** Visits a record's values. Those inside objects and lists get names such as "size.width" and "embedding.0". */
export function eachField(record: object, visit: (name: string, value: unknown) => void, prefix = "", depth = 0): void {
  for (const key of Object.keys(record)) {
    const value = (record as RecordRow)[key];
    if (typeof value === "object" && value && !(value instanceof Date) && depth < DEEPEST_FIELD)
      eachField(value, visit, `${prefix}${key}.`, depth + 1);
    else visit(prefix + key, value);
  }
}

/** A record's value as the text of a cell. */
export function textOf(value: unknown): string {
  const shown = value instanceof Date ? value.toJSON() : (value as string | number | boolean | null);
  return String(shown ?? "");
}
