import { rounded } from "../data/describe";
import type { Evaluation } from "../tuning/metrics/measure";
import { headlineFigures, percent } from "../tuning/metrics/wording";
import { table } from "./io";

/** Past these, a table no longer fits a terminal; --json has it all. */
const MOST_CLASSES_LISTED = 50;
const MOST_CLASSES_CROSSED = 12;

function describeClasses({ perClass, confusion }: Evaluation): string[] {
  if (!perClass || perClass.length > MOST_CLASSES_LISTED) return [];
  const names = perClass.map(({ label }) => String(label).replace(/\p{Cc}/gu, " "));
  const crossed = names.length <= MOST_CLASSES_CROSSED ? confusion : undefined;
  const header = ["class", "rows", "precision", "recall", "F1", ...(crossed ? ["predicted as:", ...names] : [])];
  const lines = perClass.map(({ support, precision, recall, f1 }, place) => [
    names[place],
    rounded(support, 10),
    ...[precision, recall, f1].map(percent),
    ...(crossed ? ["", ...crossed[place].map((weight) => rounded(weight, 10))] : []),
  ]);
  return [table([header, ...lines])];
}

export function describeEvaluation(evaluation: Evaluation): string {
  return [table(headlineFigures(evaluation)), ...describeClasses(evaluation)].join("\n\n");
}
