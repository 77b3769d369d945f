import { counted } from "../../describe";
import { invalidData } from "../../matrix";
import type { TableSettings } from "../apply/columns";
import { listNames } from "../names";
import { Cells } from "./cells";
import type { Sheet } from "./sheet";

export function namesIn(sheet: Sheet): string {
  if (!sheet.named) return `It has no header, so its columns are named 1 to ${sheet.columns.length}.`;
  return `Its columns are ${listNames(sheet.columns.map(({ name }) => name))}.`;
}

/** The function that finds a column of the training table in a sheet: by name or, if either has no header, by position. */
export function columnFinder(sheet: Sheet, settings: TableSettings): (name: string) => Cells | undefined {
  const { header, label, weight, group } = settings;
  if (sheet.named && settings.named) {
    const trained = new Set(header);
    return (name) => {
      const cells = sheet.find(name);
      // "X" is no spelling of "x" if training had both.
      return cells && cells.name !== name && trained.has(cells.name) ? undefined : cells;
    };
  }
  const layouts = [
    header,
    header.filter((name) => name !== label),
    header.filter((name) => name !== label && name !== weight && name !== group),
    settings.columns.map(({ name }) => name),
  ];
  const names = layouts.find(({ length }) => length === sheet.columns.length);
  const { conventions } = sheet;
  if (!names) {
    throw invalidData(
      `${settings.named ? conventions.name : "The training table"} has no header, so columns go by position. But ${conventions.name} has ` +
        `${counted(sheet.columns.length, "column")} and the training table had ${header.length}. Give the same columns; the label may be left out.`,
    );
  }
  if (settings.named)
    conventions.warn(`${conventions.name} has no header, so its columns are taken to be ${listNames(names)}.`);
  const columns = new Map(names.map((name, at) => [name, sheet.columns[at]]));
  return (name) => columns.get(name);
}

/** For each column that a model needs, the sheet's. */
export function matchColumns(sheet: Sheet, settings: TableSettings): Map<string, Cells> {
  const find = columnFinder(sheet, settings);
  const { name: source, delimiter, unit } = sheet.conventions;
  // JSON leaves out the fields of gaps.
  const mayOmit = delimiter === undefined && unit === "line";
  const missing = settings.columns
    .filter(({ name, gaps }) => !find(name) && !(mayOmit && gaps))
    .map(({ name }) => name);
  if (missing.length) {
    throw invalidData(
      `${source} lacks the ${missing.length > 1 ? "columns" : "column"} ${listNames(missing)}, which the model needs. ` +
        `${namesIn(sheet)} Add what is missing, with empty cells if the values are unknown.`,
    );
  }
  const empty = new Cells("");
  if (mayOmit) empty.padTo(sheet.rows);
  return new Map(settings.columns.map(({ name }) => [name, find(name) ?? empty]));
}
