import { WidemarginError } from "../../../../bindings/errors";
import { MEMORY_LIMIT, PAST_MEMORY } from "../../../../bindings/heap";
import { counted, describe } from "../../describe";
import { BYTES_PER_ROW } from "../../row-size";
import { eachField, nameKey } from "../apply/values";
import { Cells } from "./cells";
import type { Conventions } from "./conventions";

export const MOST_COLUMNS = 100_000;
/** Words live on JavaScript's heap, which is smaller than the memory for numbers. */
const MOST_WORD_BYTES = 2 ** 30;
/** Rows that give hardly any of the columns would let a small file fill the memory with gaps. */
const MOST_PADDING_PER_CELL = 64;
const MOST_RESERVED_CELLS = 2 ** 27;
const FREE_PADDING = 2 ** 23;

export function tooManyColumns(place: string): WidemarginError {
  return new WidemarginError(
    "LIMIT_EXCEEDED",
    `${place}: the table passes the limit of ${counted(MOST_COLUMNS, "column")}. Write data this wide in LIBSVM's format.`,
  );
}

/** The cells of a table or of one batch of it, in columns, before anything is decided about their meaning. */
export class Sheet {
  readonly columns: Cells[] = [];
  /** For each row, its line in the file; or its number, if the source has no lines. */
  private readonly places = new Cells("");
  private readonly byName = new Map<string, Cells>();
  private byKey: Map<string, Cells> | undefined;
  private excessPadding = 0;

  constructor(
    readonly conventions: Conventions,
    /** False if the columns are named by their positions. */
    readonly named = true,
    names: readonly string[] = [],
  ) {
    for (const name of names) this.addColumn(name);
  }

  get rows(): number {
    return this.places.length;
  }

  get lines(): Float64Array {
    return this.places.numbers.subarray(0, this.rows);
  }

  /** A column by its exact name or else by one that differs only in letter case, spaces and underscores. */
  find(name: string): Cells | undefined {
    this.byKey ??= new Map([...this.columns].reverse().map((cells) => [nameKey(cells.name), cells]));
    return this.byName.get(name) ?? this.byKey.get(nameKey(name));
  }

  placeOf(row: number, cells?: Cells): string {
    const { name, unit } = this.conventions;
    return `${name}, ${unit} ${this.places.numbers[row]}${cells ? `, column ${describe(cells.name)}` : ""}`;
  }

  /** Its cells are then added to the columns. */
  startRow(place: number): void {
    this.places.addNumber(place);
  }

  addRecord(record: object, place: number): void {
    const row = this.rows;
    this.startRow(place);
    let fields = 0;
    eachField(record, (name, value) => (fields += Number(this.setCell(name, row, value))));
    this.countPadding(this.columns.length - fields, fields);
  }

  /** A stretch of one field, from a source that is in columns itself. Its rows are started apart. */
  addValues(field: string, firstRow: number, values: ArrayLike<unknown>): void {
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (typeof value !== "object") this.setCell(field, firstRow + at, value);
      else eachField({ [field]: value }, (name, inner) => this.setCell(name, firstRow + at, inner));
    }
  }

  /** For a row that gave only some of its cells. */
  countPadding(padded: number, given: number): void {
    this.excessPadding += padded - MOST_PADDING_PER_CELL * given;
    if (this.excessPadding <= FREE_PADDING) return;
    throw new WidemarginError(
      "LIMIT_EXCEEDED",
      `${this.placeOf(this.rows - 1)}: the table has ${counted(this.columns.length, "column")}, and its rows give almost none of them. ` +
        "Give the rows the same columns, or write sparse data in LIBSVM's format.",
    );
  }

  /** Makes room for about this many rows in all, which spares the columns their copying as they grow. */
  expectRows(rows: number): void {
    const room = Math.ceil(Math.min(rows, MOST_RESERVED_CELLS / (this.columns.length + 1)));
    for (const cells of [this.places, ...this.columns]) cells.reserve(room);
  }

  dropLastRow(): void {
    this.places.length--;
  }

  /** Refuses a sheet that would be too large with this many rows. */
  checkSize(rows = this.rows): void {
    const wordBytes = this.columns.reduce((sum, cells) => sum + cells.wordBytes, 0);
    const limit =
      rows * (8 * this.columns.length + BYTES_PER_ROW) > MEMORY_LIMIT
        ? "4 GiB"
        : wordBytes > MOST_WORD_BYTES && "1 GiB of text";
    if (!limit) return;
    throw new WidemarginError(
      "LIMIT_EXCEEDED",
      `${this.conventions.name}: with ${counted(rows, "row")}, the table passes the limit of ${limit} in memory. ` +
        `Use fewer rows or columns. ${PAST_MEMORY}`,
    );
  }

  /** Ends the adding of rows. */
  finish(): this {
    this.checkSize();
    for (const cells of this.columns) cells.padTo(this.rows);
    return this;
  }

  /** False if the cell has a value already. */
  private setCell(name: string, row: number, value: unknown): boolean {
    const cells = this.byName.get(name) ?? this.addColumn(name);
    if (cells.length > row) return false;
    cells.padTo(row);
    cells.addValue(value, this.conventions.isPlain);
    return true;
  }

  private addColumn(name: string): Cells {
    if (this.columns.length === MOST_COLUMNS) throw tooManyColumns(this.conventions.name);
    const cells = new Cells(name);
    this.columns.push(cells);
    this.byName.set(name, cells);
    this.excessPadding += this.rows;
    return cells;
  }
}
