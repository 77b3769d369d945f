// The file in which svm-scale keeps the ranges of the training data.
import { WidemarginError } from "../../../bindings/errors";
import { concatenate } from "../../data/bytes";
import { exact } from "../../models/exchange/printf";
import { plainText } from "../../models/exchange/sniff";
import { WordReader } from "../../models/exchange/text";
import { readWhole } from "../../node/files";

export type Interval = readonly [low: number, high: number];

export interface Ranges {
  /** Undefined if labels stay as they are. */
  readonly labels: { readonly from: Interval; readonly to: Interval } | undefined;
  /** Where the features go. */
  readonly to: Interval;
  /** By ascending index, for the features that vary. */
  readonly features: ReadonlyMap<number, Interval>;
}

function readInterval(text: WordReader): Interval {
  const interval = [text.number("a least value"), text.number("a greatest value")] as const;
  if (interval[0] > interval[1]) throw text.fault("the least value is above the greatest");
  text.endLine();
  return interval;
}

function readSection(text: WordReader, names: readonly string[]): string {
  const name = text.oneOf("a section", names);
  text.endLine();
  return name;
}

function parseRanges(name: string, bytes: Uint8Array): Ranges {
  const text = new WordReader(
    bytes,
    (line, cause) =>
      new WidemarginError("INVALID_DATA", `${name}, line ${line}: ${cause}. Give -r a file that svm-scale -s wrote.`),
  );
  const labels =
    readSection(text, ["x", "y"]) === "y" ? { to: readInterval(text), from: readInterval(text) } : undefined;
  if (labels) readSection(text, ["x"]);
  const to = readInterval(text);
  const features: [number, Interval][] = [];
  while (!text.isAtEnd) features.push([text.integer("an index"), readInterval(text)]);
  return { labels, to, features: new Map(features.filter(([, [low, high]]) => low < high).sort(([a], [b]) => a - b)) };
}

export async function readRanges(path: string): Promise<Ranges> {
  const bytes = await readWhole(path);
  // Unlike a model, this file is often written by hand, with no end to its last line.
  return parseRanges(path, concatenate([await plainText(bytes), new TextEncoder().encode("\n")]));
}

export function* rangeLines({ labels, to, features }: Ranges): Generator<string> {
  const line = (interval: Interval): string => interval.map(exact).join(" ");
  if (labels) yield* ["y", line(labels.to), line(labels.from)];
  yield* ["x", line(to)];
  for (const [index, interval] of features) yield `${index} ${line(interval)}`;
}
