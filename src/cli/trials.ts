import { counted, rounded } from "../data/describe";
import type { Json } from "../models/model";
import { isLoss } from "../tuning/search/metric";
import type { Trial } from "../tuning/search/search";
import type { Tuning } from "../tuning/tune";
import { flagOf } from "./fit-flags";

/** A longer list, such as a gamma for each feature, would fill the screen. */
const MOST_NUMBERS_SHOWN = 12;

function isLongList(value: Json | undefined): value is readonly Json[] {
  return Array.isArray(value) && value.length > MOST_NUMBERS_SHOWN;
}

function shown(value: Json | undefined): string {
  if (typeof value === "number") return rounded(value, 6);
  if (isLongList(value)) return `(${counted(value.length, "number")})`;
  return typeof value === "object" ? JSON.stringify(value) : String(value ?? "");
}

/** The options that some trial sets. */
export function tunedNames({ trials }: Tuning): string[] {
  return [...new Set(trials.flatMap(({ options }) => Object.keys(options)))];
}

export function describeSearch({ trials, strategy, folds, rows, seconds }: Tuning): string {
  return `Ran ${counted(trials.length, "trial")} of a ${strategy} search, on ${counted(folds, "fold")} of ${counted(rows, "row")}, in ${rounded(seconds)} s.`;
}

/** A header, a row for the best trial, and rows for the others from the top score down. */
export function leadingTrials(result: Tuning, most: number): string[][] {
  const { trials, best, metric } = result;
  const sign = isLoss(metric) ? 1 : -1;
  const others = trials.filter((trial) => trial !== best && trial.score !== null);
  const leaders = [...(best ? [best] : []), ...others.sort((a, b) => sign * (Number(a.score) - Number(b.score)))];
  const names = tunedNames(result);
  const isSmoothed = leaders.some(({ score, smoothedLoss = score }) => shown(smoothedLoss) !== shown(score));
  const line = (trial: Trial): string[] => {
    const scores = [trial.score, ...(isSmoothed ? [trial.smoothedLoss] : [])];
    return [trials.indexOf(trial) + 1, ...scores, ...names.map((name) => trial.options[name])].map(shown);
  };
  return [["trial", metric, ...(isSmoothed ? ["smoothed loss"] : []), ...names], ...leaders.slice(0, most).map(line)];
}

/** The flags that give `train` a trial's options. */
export function flagsOf({ options }: Trial): string {
  const textOf = (value: Json): string => {
    if (isLongList(value)) return `(${counted(value.length, "number")}, which --json lists)`;
    return typeof value === "object" ? `'${JSON.stringify(value).replaceAll("'", "'\\''")}'` : String(value);
  };
  return Object.entries(options)
    .map(([name, value]) => `${flagOf(name)} ${textOf(value)}`)
    .join(" ");
}
