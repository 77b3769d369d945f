import { WidemarginError } from "../../../bindings/errors";
import type { Dataset } from "../dataset";
import { counted, describe } from "../describe";
import type { RecordRow } from "../features";
import type { Label } from "../labels";
import { invalidData } from "../matrix";
import { pick } from "../take-rows";
import type { TableColumn, TableSettings } from "./apply/columns";
import { checkRecord } from "./apply/records";
import { tidy } from "./apply/values";
import { labelsOf, namedLabelsOf } from "./infer/labels";
import { COLUMN_CHECKS, type ColumnOptions, checkFields } from "./options";
import type { Cells } from "./sheet/cells";
import { Conventions } from "./sheet/conventions";
import { columnFinder, namesIn } from "./sheet/match";
import { numbersOf, textsOf } from "./sheet/meaning";
import { Sheet } from "./sheet/sheet";
import { type Plan, Table } from "./table";

export interface TableDataset extends Dataset<Table> {
  readonly y?: (Label | null)[] | undefined;
}

/** What a model knows that helps to read a table for it. */
export interface Expectation {
  readonly settings?: TableSettings | undefined;
  readonly classes?: readonly Label[] | undefined;
}

const KINDS = { categorical: "category", text: "text", numeric: "number" } as const;

/** Finds the column that an option names, by its name or its position from 1. */
function resolver(sheet: Sheet, { settings }: Expectation): (option: string, name: string) => Cells {
  const asInTraining = settings && columnFinder(sheet, settings);
  return (option, name) => {
    const isTrainingName = settings?.header.includes(name);
    const cells = isTrainingName ? asInTraining?.(name) : (sheet.find(name) ?? sheet.columns[Number(name) - 1]);
    if (cells) return cells;
    const message = `${sheet.conventions.name} has no column ${describe(name)} for --${option}. ${namesIn(sheet)}`;
    throw new WidemarginError(isTrainingName ? "INVALID_DATA" : "INVALID_OPTION", message);
  };
}

/** An entry such as "a,b" is a list, unless a column has that very name. */
function listed(sheet: Sheet, names: string | readonly string[] = []): string[] {
  return [names].flat().flatMap((name) => (sheet.find(name) ? name : name.split(",").filter((part) => part.trim())));
}

function weightsOf(sheet: Sheet, cells: Cells, rows: Int32Array | undefined): Float64Array {
  const weights = numbersOf(sheet, cells, rows, () => "Fix the cell.");
  const fault = weights.findIndex((weight) => !(weight >= 0));
  if (fault < 0) return weights;
  throw invalidData(
    `${sheet.placeOf(rows ? rows[fault] : fault, cells)}: expected a weight from 0 up but found ` +
      `${isNaN(weights[fault]) ? "none" : weights[fault]}. Use 0 to leave a row out.`,
  );
}

function groupsOf(sheet: Sheet, cells: Cells, rows: Int32Array | undefined): string[] {
  return textsOf(sheet, cells, rows).map((text, at) => {
    const group = tidy(text);
    if (group) return group;
    throw invalidData(`${sheet.placeOf(rows ? rows[at] : at, cells)}: the row has no group. Give every row one.`);
  });
}

/** The rows that have a label; undefined if that is all of them. */
function labelledRows(sheet: Sheet, label: Cells, y: readonly (Label | null)[]): Int32Array | undefined {
  const first = y.indexOf(null);
  if (first < 0) return undefined;
  const rows = Int32Array.from(y.keys()).filter((row) => y[row] !== null);
  const { conventions } = sheet;
  conventions.warn(
    `Left out ${counted(y.length - rows.length, "row")} with no label in column ${describe(label.name)}, from ${sheet.placeOf(first)}.`,
    "unlabelled",
  );
  return rows;
}

/** Gives the columns of a sheet their roles. */
export function datasetOf(sheet: Sheet, options: ColumnOptions, expected: Expectation = {}): TableDataset {
  const resolve = resolver(sheet, expected);
  const [label, weight, group] = (["label", "weight", "group"] as const).map((role) => {
    const name = options[role];
    return name === undefined ? undefined : resolve(role, name);
  });
  const features = new Map<Cells, TableColumn["kind"] | undefined>(sheet.columns.map((cells) => [cells, undefined]));
  for (const [option, kind] of Object.entries(KINDS)) {
    for (const name of listed(sheet, options[option as keyof typeof KINDS])) {
      const cells = resolve(option, name);
      if ((features.get(cells) ?? kind) !== kind)
        throw new WidemarginError("INVALID_OPTION", `Column ${describe(name)} is given two kinds. Choose one.`);
      features.set(cells, kind);
    }
  }
  const read = label && features.get(label) === "category" ? namedLabelsOf : labelsOf;
  const all = label && read(sheet, label, expected.classes);
  const ignored = listed(sheet, options.ignore).map((name) => resolve("ignore", name));
  for (const cells of [label, weight, group, ...ignored]) if (cells) features.delete(cells);

  const rows = label && all && !options.keepUnlabelled ? labelledRows(sheet, label, all) : undefined;
  const plan: Plan = { label, weight, group, features, rows };
  const { name, unit } = sheet.conventions;
  return {
    x: new Table(sheet, plan),
    ...(all && { y: rows ? (pick(all, rows) as (Label | null)[]) : all }),
    ...(weight && { weights: weightsOf(sheet, weight, rows) }),
    ...(group && { groups: groupsOf(sheet, group, rows) }),
    ...(unit === "line" && { source: { name, lines: rows ? pick(sheet.lines, rows) : sheet.lines } }),
  };
}

/**
 * Makes data for `train` of records, one of whose fields is the label. The options say what other fields are for, and
 * override the kinds that training would infer. Without them, `{ x: records, y }` does as well.
 */
export function fromRecords(records: readonly RecordRow[], options: ColumnOptions = {}): TableDataset {
  checkFields(options, COLUMN_CHECKS);
  const loose: unknown = records;
  if (!Array.isArray(loose)) throw invalidData(`Expected an array of records but got ${describe(records)}.`);
  const sheet = new Sheet(new Conventions("x", "row", { decimal: "." }, true));
  for (let row = 0; row < records.length; row++) {
    checkRecord(records[row], row);
    sheet.addRecord(records[row], row);
  }
  if (records.length === 0) throw invalidData("x has no rows. Give at least one.");
  return datasetOf(sheet.finish(), options);
}
