import { sequence } from "../../data/column-map";
import { counted, describe } from "../../data/describe";
import type { TrainingSet } from "../definition";
import { invalidOption } from "../options/option";
import { type Grading, takeExamples } from "./grades";
import type { GivenPair, RankLoss } from "./options";

/** Pairs, listed as `PairRuns` in assembly/ranking/runs.ts has them. */
export interface Runs {
  readonly better: Int32Array;
  readonly firsts: Int32Array;
  readonly ends: Int32Array;
  /** Without C. */
  readonly costs: Float64Array;
  readonly margins: Float64Array;
}

function usualMargin(loss: RankLoss): number {
  return loss === "logistic" ? 0 : 1;
}

/** One run for each example: its group's examples of lower grades. */
export function gradedRuns({ data, starts, grades }: Grading, loss: RankLoss): Runs {
  const count = grades.length;
  const [firsts, ends] = [new Int32Array(count), new Int32Array(count)];
  for (let group = 0; group + 1 < starts.length; group++) {
    const first = starts[group];
    for (let i = first; i < starts[group + 1]; i++) {
      firsts[i] = first;
      ends[i] = i > first && grades[i] === grades[i - 1] ? ends[i - 1] : i;
    }
  }
  const margins = new Float64Array(count).fill(usualMargin(loss));
  return { better: sequence(count), firsts, ends, costs: data.weights, margins };
}

function faultOf(pair: GivenPair, { x, name }: TrainingSet): string | undefined {
  if (!Array.isArray(pair) || pair.length < 2 || pair.length > 4 || ![...(pair as unknown[])].every(Number.isFinite))
    return "Give two to four finite numbers: [better row, worse row, weight, margin]";
  const [better, worse, weight = 1] = pair as GivenPair;
  if ([better, worse].some((row) => !Number.isInteger(row) || row < 0 || row >= x.rows))
    return `${name} has ${counted(x.rows, "row")}, so number them from 0 to ${x.rows - 1}`;
  if (better === worse) return "Give two different rows";
  return weight < 0 ? "Give a weight from 0 up" : undefined;
}

/** One run for each of the pairs that have some weight, and the examples that are in them. */
export function givenRuns(
  all: TrainingSet,
  pairs: readonly GivenPair[],
  loss: RankLoss,
): { data: TrainingSet; runs: Runs } {
  const [hasWeight, isPaired] = [new Uint8Array(all.x.rows), new Uint8Array(all.x.rows)];
  for (const row of all.rows) hasWeight[row] = 1;
  const kept: GivenPair[] = [];
  for (const [place, pair] of pairs.entries()) {
    const fault = faultOf(pair, all);
    if (fault) throw invalidOption(`pairs, entry ${place} is ${describe(pair)}. ${fault}.`);
    if (pair[2] === 0 || !hasWeight[pair[0]] || !hasWeight[pair[1]]) continue;
    isPaired[pair[0]] = isPaired[pair[1]] = 1;
    kept.push(pair);
  }
  if (kept.length === 0)
    throw invalidOption("Each of the pairs has weight 0, or a row of weight 0. Give some a positive weight.");

  const data = takeExamples(
    all,
    sequence(all.rows.length).filter((example) => isPaired[all.rows[example]]),
  );
  const exampleOf = new Int32Array(all.x.rows);
  data.rows.forEach((row, example) => (exampleOf[row] = example));
  const [better, firsts] = [new Int32Array(kept.length), new Int32Array(kept.length)];
  const [costs, margins] = [new Float64Array(kept.length), new Float64Array(kept.length)];
  kept.forEach(([above, below, weight = 1, margin = usualMargin(loss)], run) => {
    better[run] = exampleOf[above];
    firsts[run] = exampleOf[below];
    costs[run] = weight * data.weights[better[run]];
    margins[run] = margin;
  });
  return { data, runs: { better, firsts, ends: firsts.map((first) => first + 1), costs, margins } };
}
