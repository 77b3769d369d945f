import { sum } from "../../data/column-statistics";
import { isLoss } from "../../tuning/search/metric";
import type { Trial } from "../../tuning/search/search";
import type { Tuning } from "../../tuning/tune";
import { describeSearch, flagsOf, leadingTrials, tunedNames } from "../trials";
import { type Series, chart } from "./charts";
import { type Html, section, table } from "./html";

const MOST_TRIALS_LISTED = 10;
/** An option whose values span this factor gets a logarithmic axis. */
const LOGARITHMIC_SPAN = 4;

type Points = Series["points"];

function summarySection(result: Tuning): Html {
  const { best, warnings } = result;
  const facts = [...(best ? [["best", flagsOf(best)]] : []), ...warnings.map((warning) => ["warning", warning])];
  const [header, ...rows] = leadingTrials(result, MOST_TRIALS_LISTED);
  return section("Search", describeSearch(result), [table([], facts), best ? table(header, rows) : ""]);
}

function scoreSection({ trials, metric }: Tuning): Html[] {
  const points: Points = trials.flatMap(({ score }, at) => (score === null ? [] : [[at + 1, score] as const]));
  if (points.length < 2) return [];
  const better = isLoss(metric) ? Math.min : Math.max;
  let record = points[0][1];
  const records: Points = points.map(([at, score]) => [at, (record = better(record, score))]);
  const series: Series[] = [
    { name: "trials", style: "dots", points },
    { name: "top score so far", style: "steps", points: records },
  ];
  const note = "The mean over the held-out folds. The best is a little flattering, since it was picked for that.";
  return [section("Scores", note, chart({ x: { name: "trial", isWhole: true }, y: { name: metric }, series }))];
}

/** A gamma for each feature is drawn at their mean. */
function placeOf({ options }: Trial, name: string): number | undefined {
  const value = options[name];
  if (name === "gamma" && Array.isArray(value)) return sum(value as number[]) / value.length;
  return typeof value === "number" ? value : undefined;
}

/** The trials in the plane of the first two options that take several numbers; or the one such option against the metric. */
function pathSection(result: Tuning): Html[] {
  const { trials, best, strategy, metric } = result;
  const axes = tunedNames(result).flatMap((name) => {
    const values = trials.flatMap((trial) => placeOf(trial, name) ?? []).sort((a, b) => a - b);
    const [low, high] = [values[0], values[values.length - 1]];
    const isLogarithmic = low > 0 && high >= LOGARITHMIC_SPAN * low;
    return low < high ? [{ name, isLogarithmic, of: (trial: Trial): unknown => placeOf(trial, name) }] : [];
  });
  if (axes.length === 0 || !best) return [];
  const [x, y = { name: metric, of: ({ score }: Trial): unknown => score }] = axes;
  const pointsOf = (some: readonly Trial[]): Points =>
    some.flatMap((trial) => {
      const [left, top] = [x.of(trial), y.of(trial)];
      return typeof left === "number" && typeof top === "number" ? [[left, top] as const] : [];
    });
  const isWalk = strategy === "gradient";
  const series: Series[] = [
    { name: "trials", style: isWalk ? "marked" : "dots", points: pointsOf(trials) },
    { name: "best", style: "rings", points: pointsOf([best]) },
    { name: "first", style: "rings", points: isWalk ? pointsOf(trials.slice(0, 1)) : [] },
  ];
  const drawn = series.filter(({ points }) => points.length > 0);
  return [section("Path", "Where the search has been.", chart({ x, y, series: drawn }))];
}

export function searchSections(result: Tuning): Html[] {
  return [summarySection(result), ...scoreSection(result), ...pathSection(result)];
}
