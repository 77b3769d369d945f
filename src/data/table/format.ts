// Which format a file is in. It is loaded for every file, so it is small and imports no reader.
import type { TextSource } from "../libsvm/read";
import { invalidData } from "../matrix";
import { utf16Order, withLeadingBytes } from "../text-encoding";

export const TABLE_FORMATS = ["csv", "tsv", "json", "jsonl", "parquet"] as const;
export const FORMATS = ["libsvm", ...TABLE_FORMATS, "conll"] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];
export type Format = (typeof FORMATS)[number];

const SNIFFED_BYTES = 4096;

const BY_ENDING: readonly [RegExp, Format][] = [
  [/\.(svm|libsvm|svmlight)$/, "libsvm"],
  [/\.(csv|tsv|tab)$/, "csv"],
  [/\.(json|jsonl|ndjson)$/, "json"],
  [/\.parquet$/, "parquet"],
  [/\.(conllu?|iob2?|bio)$/, "conll"],
];

/** A label, or several, and then index:value pairs. Times of day between tabs look alike, but have leading zeros or seconds. */
const LIBSVM_LINE = /^([-+\d.,e?]+[ \t]+)?(qid:\S*[ \t]+)?(0|[1-9]\d*):[^\s,;:]+([ \t]+(\d+:|\d*$|#)|$)/i;

/** The first lines, trimmed; and of those, the ones that are neither empty nor comments. */
function linesOf(text: string): [all: string[], filled: string[]] {
  const all = text.split(/\r\n?|\n/, 100).map((line) => line.trim());
  return [all, all.filter((line) => line && !/^(#|\/\/|```)/.test(line))];
}

/** The format, if the name or the content leaves no doubt. */
function evidentFormat(name: string, text: string): Format | undefined {
  if (text.startsWith("PAR1")) return "parquet";
  if (text.startsWith("PK\x03\x04") || name.endsWith(".xls"))
    throw invalidData(`${name} is a workbook or a ZIP archive. Save its table as CSV, or unpack it.`);
  const [first = ""] = linesOf(text)[1];
  const named = BY_ENDING.find(([ending]) => ending.test(name.toLowerCase().replace(/\.gz$/, "")))?.[1];
  if (LIBSVM_LINE.test(first) && !(named && /[\t,;]/.test(first))) return "libsvm";
  return named ?? (/^(\{\s*("|$)|\[\s*([[{"]|-?\d.*,|$))/.test(first) ? "json" : undefined);
}

function guessFormat(text: string): Format {
  const [all, lines] = linesOf(text);
  const hasPairs = (line: string): boolean => LIBSVM_LINE.test(line) || /^\S+\s+\w+:[^\s:]*(\s|$)/.test(line);
  if (!lines.some((line) => /[\s,;|]/.test(line)) || lines.slice(0, 3).some(hasPairs)) return "libsvm";
  const hasSentences = all.slice(all.indexOf(lines[0]), all.lastIndexOf(lines[lines.length - 1])).includes("");
  const isDelimited = [",", ";"].some((mark) => 2 * lines.filter((line) => line.includes(mark)).length > lines.length);
  return hasSentences && !isDelimited && !/\s[-+.\d]+(\s|$)/.test(lines[1] ?? "") ? "conll" : "csv";
}

/**
 * Looks at the start of a source. Returns its format, and the source to read in its place. If neither the name nor the
 * content decides, `likely` is asked what the options or the model call for.
 */
export async function sniff(
  source: TextSource,
  likely: () => Promise<Format | undefined> | Format | undefined,
): Promise<[Format, TextSource]> {
  const rest = withLeadingBytes(source.chunks, SNIFFED_BYTES);
  const first = await rest.next();
  async function* chunks(): AsyncGenerator<Uint8Array> {
    if (!first.done) yield first.value;
    yield* rest;
  }
  const start = first.done ? new Uint8Array(0) : first.value.subarray(0, SNIFFED_BYTES);
  const text = new TextDecoder(utf16Order(start) ?? "utf-8").decode(start);
  return [evidentFormat(source.name, text) ?? (await likely()) ?? guessFormat(text), { ...source, chunks: chunks() }];
}

export function isTableFormat(format: Format): format is TableFormat {
  return format !== "libsvm" && format !== "conll";
}
