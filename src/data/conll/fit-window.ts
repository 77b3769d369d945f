import type { Dataset } from "../dataset";
import type { Features } from "../features";
import { type Cell, type Template, TokenWindow } from "./window";

/** The bits of a template follow how many values it can have. */
const FEW = 14;
const MANY = 17;
const MOST = 19;

const AROUND = [-2, -1, 0, 1, 2];

function word(offset: number): Cell {
  return [0, "lower", offset];
}

function wordTemplates(): Template[] {
  return [
    ...AROUND.map((offset): Template => [MANY, word(offset)]),
    ...[-1, 0].map((offset): Template => [MOST, word(offset), word(offset + 1)]),
    ...[-1, 0, 1].map((offset): Template => [FEW, [0, "shape", offset]]),
    ...(["prefix", "ending", "suffix"] as const).map((view): Template => [FEW, [0, view, 0]]),
  ];
}

/** For a column after the word, such as its part of speech: runs of one, two and three, and pairs with the word. */
function tagTemplates(column: number): Template[] {
  const tags = AROUND.map((offset): Cell => [column, "text", offset]);
  const runs = (length: number): Cell[][] => tags.slice(length - 1).map((_, at) => tags.slice(at, at + length));
  return [
    ...[1, 2, 3].flatMap((length) => runs(length).map((cells): Template => [FEW + length - 1, ...cells])),
    ...tags.slice(1, -1).map((tag): Template => [MANY, word(0), tag]),
  ];
}

export type Tokens = readonly (readonly string[])[];

export function hasTokens(data: Dataset<Features>): data is Dataset<Tokens> {
  const x = (data as Partial<Dataset<Features>> | null | undefined)?.x;
  return Array.isArray(x) && Array.isArray(x[0]) && typeof x[0][0] === "string";
}

/** The built-in window, over every column but a last one that repeats the labels. */
export function fitTokenWindow({ x, y }: Dataset<Tokens>): TokenWindow {
  const last = x[0].length - 1;
  const endsInLabel = last > 0 && x.every((token: readonly string[] | undefined, row) => token?.[last] === y?.[row]);
  const columns = endsInLabel ? last : last + 1;
  const templates = wordTemplates();
  for (let column = 1; column < columns; column++) templates.push(...tagTemplates(column));
  // With no cells, a template is the same for every token: it gives each class a bias.
  return new TokenWindow(columns, [...templates, [1]]);
}
