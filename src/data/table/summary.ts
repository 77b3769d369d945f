import { counted } from "../describe";
import type { TableSettings } from "./apply/columns";
import { describeColumns, listNames, showName } from "./names";
import type { Table } from "./table";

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
    return names.length
      ? [`Left out ${counted(names.length, "column")} ${reason}: ${listNames(names, showName)}.`]
      : [];
  };
  return [
    ...(settings.named ? [] : [`Found no header, so the columns are named 1 to ${settings.header.length}.`]),
    ...describeColumns(settings).map(([heading, list]) => `${headings[heading]}: ${list}.`),
    ...leftOut(true, "of identifiers (--categorical, --text or --numeric keeps one)"),
    ...leftOut(false, "with one value or none"),
  ];
}
