// The names of a model's columns and features. It loads no reader, so any command may import it.
import { describe } from "../describe";
import type { Pipeline } from "../pipeline";
import { type TableColumn, type TableSettings, featureCount, isNumeric } from "./apply/columns";
import type { TablePipeline } from "./apply/pipeline";

const MOST_NAMES_SHOWN = 12;

export function listNames(names: readonly string[], show: (name: string) => string = describe): string {
  const more = names.length - MOST_NAMES_SHOWN;
  return names.slice(0, MOST_NAMES_SHOWN).map(show).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** Undefined unless the model was trained on a table. */
export function tableSettingsOf({ pipeline }: { readonly pipeline?: Pipeline | undefined }): TableSettings | undefined {
  return pipeline?.kind === "table" ? (pipeline as TablePipeline).settings : undefined;
}

/** A name as it is, or in quotes if it could be taken for two. */
export function showName(name: string): string {
  return /^[^\s,"\p{Cc}]{1,40}$/u.test(name) ? name : describe(name);
}

/** What a pipeline does with each kind of column, as a heading and a list. */
export function describeColumns({ columns }: TableSettings): [string, string][] {
  const listing = (
    heading: string,
    chosen: TableColumn[],
    count?: (column: TableColumn) => number,
  ): [string, string][] => {
    const counts = new Map(chosen.map((column) => [column.name, count ? ` (${count(column)})` : ""]));
    return chosen.length ? [[heading, listNames([...counts.keys()], (name) => showName(name) + counts.get(name))]] : [];
  };
  const ofKind = (kind: TableColumn["kind"]): TableColumn[] => columns.filter((column) => column.kind === kind);
  return [
    ...listing("numbers", ofKind("number")),
    ...listing("dates", ofKind("date")),
    ...listing("categories", ofKind("category"), featureCount),
    ...listing("words", ofKind("text"), featureCount),
    ...listing(
      "gaps filled",
      columns.filter((column) => isNumeric(column) && column.gaps > 0),
      ({ gaps }) => gaps,
    ),
  ];
}

/** The names of a pipeline's features, such as "age" and "sex=female". A word is known only by its bucket. */
export function featureNames({ columns }: TableSettings): string[] {
  return columns.flatMap((column) => {
    if (isNumeric(column)) return column.name;
    if (column.kind === "text") return column.buckets.map((bucket) => `${column.name}#${bucket}`);
    return [...column.categories, ...(column.pooled ? ["other"] : [])].map((category) => `${column.name}=${category}`);
  });
}
