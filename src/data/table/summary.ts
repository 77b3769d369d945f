import { counted, describe } from "../describe";
import { type TableColumn, type TableSettings, featureCount, isNumeric } from "./apply/columns";
import { listNames } from "./sheet/match";
import type { Table } from "./table";

function show(name: string): string {
  return /^[^\s,"\0-\x1f]{1,40}$/.test(name) ? name : describe(name);
}

/** What a pipeline does with each kind of column, as a heading and a list. */
export function describeColumns({ columns }: TableSettings): [string, string][] {
  const listing = (
    heading: string,
    chosen: TableColumn[],
    count?: (column: TableColumn) => number,
  ): [string, string][] => {
    const counts = new Map(chosen.map((column) => [column.name, count ? ` (${count(column)})` : ""]));
    return chosen.length ? [[heading, listNames([...counts.keys()], (name) => show(name) + counts.get(name))]] : [];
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

/** What training made of a table, in a few lines for people. `scale` is the fit's option. */
export function describeTable(table: Table, settings: TableSettings, scale: unknown): string[] {
  const scaling = scale === "none" ? "" : scale === "minmax" ? ", scaled from 0 to 1" : ", standardised";
  const headings: Record<string, string> = {
    numbers: `Numbers${scaling}`,
    dates: `Dates${scaling}`,
    categories: "Categories, a feature for each",
    words: "Text, as the TF-IDF of its words",
    "gaps filled": "Gaps filled in",
  };
  const used = new Set(settings.columns.map(({ name }) => name));
  const unused = [...table.verdicts()].filter(([{ name }]) => !used.has(name));
  const leftOut = (areIdentifiers: boolean, reason: string): string[] => {
    const names = unused.flatMap(([{ name }, { kind }]) => ((kind === "identifier") === areIdentifiers ? name : []));
    return names.length ? [`Left out ${counted(names.length, "column")} ${reason}: ${listNames(names, show)}.`] : [];
  };
  return [
    ...(settings.named ? [] : [`Found no header, so the columns are named 1 to ${settings.header.length}.`]),
    ...describeColumns(settings).map(([heading, list]) => `${headings[heading]}: ${list}.`),
    ...leftOut(true, "of identifiers (--categorical, --text or --numeric keeps one)"),
    ...leftOut(false, "with one value or none"),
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
