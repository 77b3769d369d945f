import { describe } from "../../describe";
import type { RecordRow } from "../../features";
import { invalidData, isList } from "../../matrix";
import type { ColumnSource, TableColumn } from "./columns";
import { eachField, isNumericGap, nameKey, plainDate, plainNumber, textOf } from "./values";

export function checkRecord(record: unknown, row: number): asserts record is RecordRow {
  if (typeof record !== "object" || !record || isList(record))
    throw invalidData(`x, row ${row}: expected a record, with a field for each column, but found ${describe(record)}.`);
}

/** Records as columns. Fields that no column asks for are passed over. */
export function recordColumns(records: readonly unknown[], wanted: readonly TableColumn[]): ColumnSource {
  const rows = records.length;
  const byName = new Map<string, unknown[] | null>(wanted.map(({ name }) => [name, []]));
  const byKey = new Map(wanted.map(({ name }) => [nameKey(name), byName.get(name)]));
  for (let row = 0; row < rows; row++) {
    const record = records[row];
    checkRecord(record, row);
    eachField(record, (name, value) => {
      let cells = byName.get(name);
      if (cells === undefined) byName.set(name, (cells = byKey.get(nameKey(name)) ?? null));
      if (cells && (row >= cells.length || wanted.some((column) => column.name === name))) cells[row] = value;
    });
  }

  function read<Cell>({ name, gaps }: TableColumn, convert: (value: unknown, row: number) => Cell): Cell[] {
    const cells = byName.get(name) as unknown[];
    // JSON leaves out the fields of gaps, so only a column that never had one is missed.
    if (rows && !cells.length && !gaps)
      throw invalidData(`x has no field ${describe(name)}, which the model needs. Give it, as null if it is unknown.`);
    return Array.from({ length: rows }, (_, row) => convert(cells[row], row));
  }

  return {
    rows,
    texts: (column) => read(column, textOf),
    numbers: (column) =>
      read(column, (value, row) => {
        const isDate = column.kind === "date";
        if (!isDate && Number.isFinite(value)) return value as number;
        const text = textOf(value).trim();
        const number = (isDate ? plainDate : plainNumber)(text);
        if (!isNaN(number) || isNumericGap(text)) return number;
        throw invalidData(
          `x, row ${row}, column ${describe(column.name)}: expected a ${column.kind} but found ${describe(value)}. Fix the value, or give null.`,
        );
      }),
  };
}
