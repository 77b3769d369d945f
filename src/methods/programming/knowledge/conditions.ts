import { counted, describe } from "../../../data/describe";
import type { NumericColumn } from "../../../data/pipeline";
import { invalidOption } from "../../options/option";
import type { KnowledgeSet } from "./options";

export type Column = string | number | NumericColumn;

/** Σ coefficient·column ≤ limit, in the user's units. A column is a name, a place from 0, or a feature itself. */
export interface Inequality {
  readonly terms: ReadonlyMap<Column, number>;
  readonly limit: number;
  /** Where it was given, for messages. */
  readonly place: string;
}

interface Sum {
  readonly terms: Map<string, number>;
  constant: number;
}

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const NAME = String.raw`"[^"]*"|\x60[^\x60]*\x60|[\p{L}_](?:[^-+*/<>=!≤≥"\x60]*[^-+*/<>=!≤≥"\x60\s])?`;
/** A signed number, a signed name, or their product; in a table's column names, spaces are common. */
const TERM = new RegExp(String.raw`\s*([-+]?)\s*(?:(-?${NUMBER})\s*(\*?)\s*)?(${NAME})?\s*`, "iuy");
const RELATION = /[<>=]=?|[≤≥]/y;

/** Reads a sum of terms from `start`, and returns it with the place where it ends. */
function readSum(text: string, start: number): [Sum, number] | undefined {
  const sum: Sum = { terms: new Map(), constant: 0 };
  let at = start;
  do {
    TERM.lastIndex = at;
    const [, sign, number, times, name] = TERM.exec(text) as readonly (string | undefined)[];
    const value = (sign === "-" ? -1 : 1) * Number(number ?? 1);
    if ((name === undefined && (number === undefined || times)) || !Number.isFinite(value)) return undefined;
    const column = name?.replace(/^["`]|["`]$/g, "");
    if (column === undefined) sum.constant += value;
    else sum.terms.set(column, (sum.terms.get(column) ?? 0) + value);
    at = TERM.lastIndex;
  } while (text[at] === "+" || text[at] === "-");
  return [sum, at];
}

function atMost(small: Sum, large: Sum, place: string): Inequality {
  const terms = new Map(small.terms);
  for (const [name, value] of large.terms) terms.set(name, (terms.get(name) ?? 0) - value);
  return { terms, limit: large.constant - small.constant, place };
}

/** Linear sums with relations between them: "2 <= size <= 4", "2*a - b > c". Regions are closed, so < is ≤. */
export function parseCondition(text: string, place: string): Inequality[] {
  const inequalities: Inequality[] = [];
  let left = readSum(text, 0);
  while (left && left[1] < text.length) {
    RELATION.lastIndex = left[1];
    const relation = RELATION.exec(text)?.[0];
    const right = relation === undefined ? undefined : readSum(text, RELATION.lastIndex);
    if (right && /^[<≤=]/.test(relation ?? "")) inequalities.push(atMost(left[0], right[0], place));
    if (right && /^[>≥=]/.test(relation ?? "")) inequalities.push(atMost(right[0], left[0], place));
    left = right;
  }
  if (left && inequalities.length > 0 && inequalities.every(({ terms }) => terms.size > 0)) return inequalities;
  throw invalidOption(
    `${place}: cannot read ${describe(text)}. Compare sums of columns and numbers, as in "size >= 4" or "2*a - b <= 1", and put a name with signs in it between backticks.`,
  );
}

/** Of the set at place `at` in the option. */
export function inequalitiesOf(set: KnowledgeSet, at: number, read = parseCondition): Inequality[] {
  if ("when" in set) return set.when.flatMap((text, own) => read(text, `knowledge[${at}].when[${own}]`));
  if (set.A.length !== set.b.length) {
    throw invalidOption(
      `knowledge[${at}]: A has ${counted(set.A.length, "row")} but b has ${counted(set.b.length, "number")}. Give one for each row.`,
    );
  }
  return set.A.map((row, own) => ({
    terms: new Map([...row.entries()].filter(([, value]) => value !== 0)),
    limit: set.b[own],
    place: `knowledge[${at}].A[${own}]`,
  }));
}

/** A matrix has no names, so "x[0]" is its first column, and so is "x1"; in a file, "x7" is the index 7. */
export function placeNamed(name: string, indexBase: number): number | undefined {
  const [, index, place] = (/^x(?:(\d+)|\[(\d+)\])$/.exec(name) ?? []) as readonly (string | undefined)[];
  return place !== undefined ? Number(place) : index !== undefined ? Number(index) - indexBase : undefined;
}
