import { describe } from "../../../data/describe";
import type { FitContext } from "../../definition";
import { suggestion } from "../../options/suggest";
import type { Problem } from "../../problems";
import type { Regions } from "./regions";

/** A set may bring a class of its own, but beside two classes that have rows its label is more often a slip. */
export function warnOfNewClasses({ data, supervisor }: FitContext, { regions }: Regions): void {
  const { classes, classStarts, name } = data;
  const seen = classes.filter((_, place) => classStarts[place + 1] > classStarts[place]);
  if (seen.length < 2) return;
  regions.forEach(({ target }, at) => {
    const label = classes[target];
    if (seen.includes(label)) return;
    supervisor.warn(
      `knowledge[${at}] has the label ${describe(label)}, which no row of ${name} has, so it is a class of its own.${suggestion(label, seen.map(String))}`,
    );
  });
}

/** For a linear machine whose sets leave some features open. Its weights have the bias last. */
export function warnOfConstantMachine({ data, supervisor }: FitContext, problem: Problem, weights: Float64Array): void {
  if (weights.subarray(0, -1).some(Boolean) || supervisor.isOutOfTime) return;
  const pairs = data.classes.length > 2 && problem.negative === undefined ? ' set multiclass to "ovo",' : "";
  supervisor.warn(
    `The score of ${problem.title} is constant. A knowledge set holds for all values of the columns that it does not mention, which makes their weights costly. Bound those columns in the set,${pairs} or lower knowledgeWeight.`,
  );
}
