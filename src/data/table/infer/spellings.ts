import { fold, tidy } from "../apply/values";

/** A spelling this much rarer than another of the same word is a slip. */
const SLIP_SHARE = 0.1;

export interface Spellings {
  /** The total weight of each category, under its commonest spelling. "" stands for gaps. */
  readonly totals: Map<string, number>;
  /** One example of a spelling that was taken for another, if any was. */
  readonly merged: readonly [from: string, to: string] | undefined;
}

/** Whether letter case carries meaning, as in "a" and "A", "Aa" and "AA", or "hid" and "hId". */
function caseMatters(first: string, second: string): boolean {
  if (first.toLowerCase() !== second.toLowerCase()) return false;
  if (first.length <= 2) return !/^(no|ok)$/i.test(first);
  const withoutInitials = (text: string): string => text.replace(/(^|[ _-])./g, "");
  const isUpper = (text: string): boolean => text === text.toUpperCase();
  return !isUpper(first) && !isUpper(second) && withoutInitials(first) !== withoutInitials(second);
}

/** The different values among `texts`, with "Male", "MALE" and "male " as one. */
export function findSpellings(texts: readonly string[], weights?: ArrayLike<number>): Spellings {
  const written = new Map<string, number>();
  texts.forEach((text, row) => {
    const weight = weights ? weights[row] : 1;
    if (weight > 0) written.set(text, (written.get(text) ?? 0) + weight);
  });
  const tidied = new Map<string, number>();
  for (const [text, total] of written) tidied.set(tidy(text), (tidied.get(tidy(text)) ?? 0) + total);

  const totals = new Map<string, number>();
  const commonest = new Map<string, string>();
  let merged: Spellings["merged"];
  for (const [text, total] of [...tidied].sort(([a, first], [b, second]) => second - first || (a < b ? 1 : -1))) {
    const usual = commonest.get(fold(text));
    if (usual === undefined) commonest.set(fold(text), text);
    const usualTotal = totals.get(usual ?? text) ?? 0;
    if (usual === undefined || (caseMatters(usual, text) && total >= SLIP_SHARE * usualTotal)) totals.set(text, total);
    else {
      totals.set(usual, usualTotal + total);
      merged ??= [text, usual];
    }
  }
  return { totals, merged };
}
