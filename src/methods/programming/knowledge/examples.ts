import type { Dataset } from "../../../data/dataset";
import { type ClassWeights, type Examples, classExamples } from "../../../data/examples";
import type { Features } from "../../../data/features";
import type { Label } from "../../../data/labels";
import { invalidOption } from "../../options/option";
import { inequalitiesOf, placeNamed } from "./conditions";
import type { KnowledgeSet } from "./options";

type Settings = Readonly<Record<string, unknown>>;

/** Marks the rows that stand in for data. */
const NO_DATA = { name: "the knowledge", lines: [] };
const NAME_IS_NAME = /^(?!\s*x[\d[])[^-+*<>=≤≥]+==?\s*["'`\p{L}_][^-+*<>=≤≥]*$/u;
const MOST_STAND_IN_COLUMNS = 2 ** 24;

function setsOf({ knowledge }: Settings): readonly KnowledgeSet[] {
  return (knowledge ?? []) as readonly KnowledgeSet[];
}

/** A label's place, or −1. Files have no types, so "1" is the class 1 unless there is a class "1". */
export function classOf(label: Label, classes: readonly unknown[]): number {
  return classes.includes(label) ? classes.indexOf(label) : classes.findIndex((own) => String(own) === String(label));
}

/** "colour = red" would pass for a condition on two columns of numbers. */
function refuseCategories(set: KnowledgeSet, at: number): void {
  const own = "when" in set ? set.when.findIndex((text) => NAME_IS_NAME.test(text)) : -1;
  if (own < 0) return;
  throw invalidOption(
    `knowledge[${at}].when[${own}]: with no data, there are no categories. Give some rows or, for two columns that are equal, write "a - b = 0".`,
  );
}

/** Two rows that tell which columns there are. They are −1 and 1, so that standardising changes nothing. */
export function standInRows(settings: Settings): Dataset<Features> | undefined {
  const sets = setsOf(settings);
  if (sets.length === 0) return undefined;
  sets.forEach(refuseCategories);
  const names = sets
    .flatMap((set, at) => inequalitiesOf(set, at))
    .flatMap(({ terms }) => [...terms.keys()].filter((key) => typeof key === "string"));
  const places = names.map((name) => placeNamed(name, 1) ?? -1);
  const widths = sets.flatMap((set) => ("A" in set ? set.A.map((row) => row.length) : []));
  const columns = widths.at(0) ?? places.reduce((most, place) => Math.max(most, place + 1), 0);
  if (columns > MOST_STAND_IN_COLUMNS)
    throw invalidOption("With no data, knowledge takes at most 2²⁴ columns. Renumber them, or give some sparse rows.");
  const rowOf = (value: number): unknown =>
    widths.length || places.every((place) => place >= 0)
      ? new Float64Array(columns).fill(value)
      : Object.fromEntries(names.map((name) => [name, value]));
  return { x: [rowOf(-1), rowOf(1)] as Features, y: [sets[0].label, sets[0].label], source: NO_DATA };
}

/** The usual examples, but a class may be known from a knowledge set alone. */
export function knowledgeExamples(data: Dataset, rows: number, settings: Settings): Examples {
  const classWeights = settings.classWeights as ClassWeights | undefined;
  const sets = setsOf(settings);
  const known = [...new Set(sets.length ? Array.from(data.y ?? []) : [])];
  const labels = sets.map(({ label }) => known[classOf(label, known)] ?? label);
  if (data.source !== NO_DATA) return classExamples(data, rows, classWeights, labels);
  if (new Set(labels).size < 2)
    throw invalidOption(
      "With no data, knowledge needs sets of at least two labels. Add a set for another label, or rows.",
    );
  if (settings.probability)
    throw invalidOption('Option "probability" needs rows to calibrate on. Leave it out, or give data.');
  return classExamples({ ...data, weights: [0, 0] }, rows, classWeights, labels);
}
