import { counted } from "../../data/describe";
import type { TrainingSet } from "../definition";
import { invalidOption } from "../options/option";
import type { LinearSettings, PerFeature } from "./options";

/** What the options are checked against. */
export interface Outline extends Pick<TrainingSet, "classes" | "name"> {
  readonly x: { readonly shape: { readonly columns: number } };
}

function isPerClass(values: PerFeature): values is readonly (readonly number[])[] {
  return Array.isArray(values[0]);
}

/** Checks an option that has an entry for each feature against the data, and gives each class's list. */
export function listsByClass(
  name: string,
  values: PerFeature,
  { x, classes, name: dataName }: Outline,
): (place: number) => readonly number[] {
  const lists = isPerClass(values) ? values : [values];
  if (isPerClass(values) && lists.length !== classes.length) {
    throw invalidOption(
      `Option "${name}" has ${counted(lists.length, "list")}, but ${dataName} has ${classes.length} classes. Give one for each class, in ascending order, or one list for all.`,
    );
  }
  const misfit = lists.find((list) => list.length !== x.shape.columns);
  if (misfit) {
    throw invalidOption(
      `Option "${name}" has ${counted(misfit.length, "entry", "entries")}, but ${dataName} has ${counted(x.shape.columns, "feature")}. Give one for each feature.`,
    );
  }
  return (place) => lists[place % lists.length];
}

/** The same for each machine of `linear` or `linear-svr`. */
export function listsByMachine(
  name: string,
  values: PerFeature | undefined,
  data: Outline,
  settings: LinearSettings,
): (machine: number) => readonly number[] | undefined {
  if (!values) return () => undefined;
  const hasMachinePerClass = data.classes.length > 2 && "multiclass" in settings && settings.multiclass === "ovr";
  if (isPerClass(values) && !hasMachinePerClass) {
    throw invalidOption(
      `Option "${name}" has a list for each class, which needs three or more classes and multiclass "ovr". Give one list.`,
    );
  }
  return listsByClass(name, values, data);
}

/** The list's entries for the columns in use. The bias, and every weight where there is no list, gets `usual`. */
export function inUsedColumns(
  list: readonly number[] | undefined,
  { x }: TrainingSet,
  dimension: number,
  usual: number,
): Float64Array {
  const values = new Float64Array(dimension).fill(usual);
  if (list) x.columnMap.used.forEach((column, place) => (values[place] = list[column]));
  return values;
}
