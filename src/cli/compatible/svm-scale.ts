import { once } from "node:events";
import { Engine } from "../../../bindings/engine";
import { sequence } from "../../data/column-map";
import { columnStatistics } from "../../data/column-statistics";
import { counted } from "../../data/describe";
import type { FileDataset } from "../../data/libsvm/read";
import { shapeOf } from "../../data/matrix";
import { ResidentMatrix } from "../../data/resident-matrix";
import { exact, general } from "../../models/exchange/printf";
import { encodeLines } from "../../models/exchange/text";
import { writeAtomically } from "../../node/files";
import { warn } from "../io";
import { readData } from "./input";
import { type Interval, type Ranges, rangeLines, readRanges } from "./ranges";
import { ANY, type Flags, asCommand, badUsage, checkOutputFile } from "./tool";

const MOST_INDICES_NAMED = 5;
/** How many times more values the output must have than the input to be worth a warning. */
const FILLING_WORTH_A_WORD = 2;

/** The least and greatest value of each index in use. A value that is left out counts as 0. */
function measureFeatures({ x }: FileDataset): [number, Interval][] {
  if (x.values.length === 0) return [];
  const engine = new Engine();
  const matrix = new ResidentMatrix(engine, engine.memory, x, shapeOf(x));
  const { low, high } = engine.finish(
    columnStatistics(engine, matrix, sequence(x.rows), new Float64Array(x.rows).fill(1)),
  );
  return Array.from(matrix.columnMap.used, (column, at) => [column + (x.indexBase ?? 1), [low[at], high[at]]]);
}

function measureLabels({ y }: FileDataset): Interval {
  const labels = y.filter((label) => label !== null);
  const first = labels[0] ?? 0;
  return [labels.reduce((a, b) => Math.min(a, b), first), labels.reduce((a, b) => Math.max(a, b), first)];
}

function mapped(value: number, [low, high]: Interval, [lower, upper]: Interval): number {
  if (value === low || low === high) return lower;
  return value === high ? upper : lower + ((upper - lower) * (value - low)) / (high - low);
}

function* scaledLines({ x, y, groups }: FileDataset, { labels, to, features }: Ranges): Generator<string> {
  const pair = (index: number, value: number, from: Interval): string => {
    const scaled = mapped(value, from, to);
    return scaled === 0 ? "" : `${index}:${general(scaled)} `;
  };
  /** The features whose zeros do not stay zero, with their text. */
  const filled = [...features]
    .map(([index, from]) => ({ index, text: pair(index, 0, from) }))
    .filter(({ text }) => text);
  const { rowStarts, indices, values, indexBase = 1 } = x;
  for (const [row, label] of y.entries()) {
    let line = label === null ? "? " : `${exact(labels ? mapped(label, labels.from, labels.to) : label)} `;
    if (groups) line += `qid:${groups[row]} `;
    let next = 0;
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const index = indices[at] + indexBase;
      for (; next < filled.length && filled[next].index <= index; next++)
        if (filled[next].index < index) line += filled[next].text;
      const from = features.get(index);
      if (from) line += pair(index, values[at], from);
    }
    for (; next < filled.length; next++) line += filled[next].text;
    yield line;
  }
}

function targetOf(what: string, interval: Interval): Interval {
  if (interval[0] < interval[1]) return interval;
  throw badUsage(`${what} must be a lower limit and then a higher one, but they are ${interval.join(" and ")}.`);
}

function warnOfLosses(
  { x }: FileDataset,
  measured: [number, Interval][],
  { features, to }: Ranges,
  restored: string | undefined,
): void {
  const lost = restored ? measured.filter(([index, [low, high]]) => !features.has(index) && (low || high)) : [];
  if (lost.length) {
    const named =
      lost
        .slice(0, MOST_INDICES_NAMED)
        .map(([index]) => index)
        .join(", ") + (lost.length > MOST_INDICES_NAMED ? ", …" : "");
    warn(`${restored} has no range for ${counted(lost.length, "feature")} (${named}), which will be left out.`);
  }
  const filled = [...features.values()].filter((from) => mapped(0, from, to) !== 0).length;
  if (filled * x.rows > FILLING_WORTH_A_WORD * x.values.length)
    warn(
      "Zeros move, so the output has many more values than the input. With no negative features, -l 0 keeps it sparse.",
    );
}

async function run(flags: Flags, [path]: readonly string[]): Promise<void> {
  const [saved, restored] = [flags.text("-s"), flags.text("-r")];
  if (saved !== undefined && restored !== undefined)
    throw badUsage("-s measures ranges and -r reuses them. Give only one.");
  const to = targetOf("-l and -u", [flags.number("-l", ANY) ?? -1, flags.number("-u", ANY) ?? 1]);
  const labelsTo =
    flags.has("-y") && targetOf("The values of -y", [flags.number("-y", ANY) ?? 0, flags.number("-y", ANY, 1) ?? 0]);
  if (saved !== undefined) checkOutputFile(saved, [path]);
  const kept = restored === undefined ? undefined : await readRanges(restored);
  const data = await readData(path, {});
  const measured = measureFeatures(data);
  const ranges = {
    labels: kept?.labels ?? (labelsTo ? { from: measureLabels(data), to: labelsTo } : undefined),
    to: kept?.to ?? to,
    features: kept?.features ?? new Map(measured.filter(([, [low, high]]) => low < high)),
  };
  warnOfLosses(data, measured, ranges, restored);
  if (saved !== undefined) await writeAtomically(saved, [...encodeLines(rangeLines(ranges))]);
  for (const piece of encodeLines(scaledLines(data, ranges)))
    if (!process.stdout.write(piece)) await once(process.stdout, "drain");
}

export const { addCommand, prepareArguments } = asCommand({
  name: "svm-scale",
  summary: "scale data to standard output, as LIBSVM's svm-scale does",
  files: ["data_file"],
  flags: {
    "-l lower": "what each feature's least value becomes (default -1)",
    "-u upper": "what its greatest value becomes (default 1)",
    "-y lower upper": "scale the labels too",
    "-s file": "save the ranges and the limits",
    "-r file": "use saved ranges and limits, as test data must",
  },
  run,
});
