import { describe } from "../../../data/describe";
import type { FitContext } from "../../definition";
import { suggestion } from "../../options/suggest";
import type { Problem } from "../../problems";
import type { Harm } from "./harm";
import { USUAL_SAMPLES } from "./options";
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

export function warnOfHarm({ data, supervisor }: FitContext, kernel: string, problem: Problem, harm: Harm): void {
  const pairs = data.classes.length > 2 && problem.negative === undefined ? ' set multiclass to "ovo",' : "";
  const cure =
    kernel === "linear"
      ? `A set holds for all values of the columns that it does not mention, which makes their weights costly. Bound those columns in the set,${pairs} or lower knowledgeWeight.`
      : `Set knowledgeSamples to ${USUAL_SAMPLES}, so that points stand for the kernelised conditions.`;
  supervisor.warn(
    `For ${problem.title}, the knowledge sets raise the rows on the wrong side from ${harm.plain} to ${harm.informed}. Check the sets against the rows. ${cure}`,
  );
}
