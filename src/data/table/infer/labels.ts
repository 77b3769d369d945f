import { describe } from "../../describe";
import type { Label } from "../../labels";
import { spellingFinder } from "../apply/pipeline";
import { tidy } from "../apply/values";
import type { Cells } from "../sheet/cells";
import { numbersOf, textsOf } from "../sheet/meaning";
import type { Sheet } from "../sheet/sheet";
import { basicKind } from "./kinds";
import { findSpellings } from "./spellings";

/** Whole numbers with more different values than this measure something, unless they number the classes from 0 or 1. */
const MOST_CODES = 20;
const MOST_NUMBERED_CLASSES = 1000;
/** Numbered classes have at least this many rows each, on average. */
const FEWEST_ROWS_PER_CLASS = 4;
const FEWEST_MEASUREMENTS = 6;
/** Among classes with this many rows on average, a class of one row is suspect. */
const USUAL_ROWS_PER_CLASS = 10;

/**
 * A column as labels, with null where a row has none. They are numbers if the column is numeric. If a model's `classes`
 * are given, a label that is one of them in another spelling becomes that class.
 */
export function labelsOf(sheet: Sheet, cells: Cells, classes: readonly Label[] = []): (Label | null)[] {
  const areNumbers = classes.length
    ? classes.every((label) => typeof label === "number")
    : basicKind(sheet, cells, undefined).kind === "number";
  if (areNumbers) {
    const numbers = numbersOf(
      sheet,
      cells,
      undefined,
      () => "Fix the cell or, if the labels are names, give --categorical for it.",
    );
    return Array.from(numbers, (value) => (isNaN(value) ? null : value));
  }
  return namedLabelsOf(sheet, cells, classes);
}

/** The same for labels that are names, even where they look like numbers. */
export function namedLabelsOf(sheet: Sheet, cells: Cells, classes: readonly Label[] = []): (Label | null)[] {
  const texts = textsOf(sheet, cells, undefined);
  let known = classes;
  if (!known.length) {
    const { totals, merged } = findSpellings(texts);
    totals.delete("");
    if (merged) sheet.conventions.warn(`Took the label ${describe(merged[0])} for ${describe(merged[1])}.`, "labels");
    const lone = [...totals].find(([, rows]) => rows === 1)?.[0];
    if (lone !== undefined && texts.length >= USUAL_ROWS_PER_CLASS * totals.size) {
      const place = sheet.placeOf(
        texts.findIndex((text) => tidy(text) === lone),
        cells,
      );
      sheet.conventions.warn(
        `${place}: no other row has the label ${describe(lone)}. If it is a slip or a note, fix it.`,
        "lone",
      );
    }
    const areBooleans = cells.hasBooleans && [...totals.keys()].every((name) => name === "true" || name === "false");
    known = [...totals.keys()].reverse().map((name) => (areBooleans ? name === "true" : name));
  }
  const find = spellingFinder(known.map(String));
  return texts.map((text) => known[find(text)] ?? (tidy(text) || null));
}

/** Whether labels are measurements rather than classes. */
export function areContinuous(labels: ArrayLike<Label | null>): boolean {
  const different = new Set<number>();
  for (let row = 0; row < labels.length && different.size <= MOST_NUMBERED_CLASSES; row++) {
    const label = labels[row];
    if (typeof label === "number") different.add(label);
    else if (label !== null) return false;
  }
  const values = [...different];
  if (values.length <= 2) return false;
  if (values.length > MOST_NUMBERED_CLASSES || !values.every(Number.isInteger)) return true;
  if (values.length >= FEWEST_MEASUREMENTS && 2 * values.length > labels.length) return true;
  if (values.length <= MOST_CODES) return false;
  const least = Math.min(...values);
  const areNumbered = (least === 0 || least === 1) && Math.max(...values) === least + values.length - 1;
  return !areNumbered || labels.length < FEWEST_ROWS_PER_CLASS * values.length;
}
