interface Named {
  readonly name: string;
  /** How many training rows had no value. */
  readonly gaps: number;
}

/** One feature: (value − centre)·factor, where a date's value is in days since 1970. */
export interface NumberColumn extends Named {
  readonly kind: "number" | "date";
  /** The value of a gap. */
  readonly fill: number;
  readonly centre: number;
  readonly factor: number;
}

/** A feature for each category, which is 1 in its rows. The category of gaps is "". */
export interface CategoryColumn extends Named {
  readonly kind: "category";
  readonly categories: readonly string[];
  /** Whether one more feature stands for all other categories. */
  readonly pooled: boolean;
}

/** A feature for each bucket of words: (1 + ln count)·rarity, and then the text's features are scaled to length 1. */
export interface TextColumn extends Named {
  readonly kind: "text";
  readonly buckets: readonly number[];
  readonly rarities: readonly number[];
}

export type TableColumn = NumberColumn | CategoryColumn | TextColumn;

/** All that training decided about a table. It says what the cells mean, and nothing of how a file spelt them. */
export interface TableSettings {
  /** In the order of their features. */
  readonly columns: readonly TableColumn[];
  /** Every column of the training table, in order, for files that have no header. */
  readonly header: readonly string[];
  /** False if that table had no header itself, so that its columns are named "1", "2" and so on. */
  readonly named: boolean;
  readonly label?: string | undefined;
  readonly weight?: string | undefined;
  readonly group?: string | undefined;
}

/** Rows whose cells can be had a column at a time. */
export interface ColumnSource {
  readonly rows: number;
  /** NaN for a gap. */
  numbers(column: NumberColumn): ArrayLike<number>;
  texts(column: TableColumn): readonly string[];
}

export function isNumeric(column: TableColumn): column is NumberColumn {
  return column.kind === "number" || column.kind === "date";
}

export function featureCount(column: TableColumn): number {
  if (isNumeric(column)) return 1;
  return column.kind === "text" ? column.buckets.length : column.categories.length + Number(column.pooled);
}

function isListOf(value: unknown, type: "string" | "number"): value is unknown[] {
  return Array.isArray(value) && value.every((item) => typeof item === type);
}

function isColumn(column: Record<string, unknown> | null): boolean {
  if (typeof column?.name !== "string") return false;
  const { kind, buckets, rarities } = column;
  if (kind === "category") return isListOf(column.categories, "string") && typeof column.pooled === "boolean";
  if (kind === "text") return isListOf(buckets, "number") && isListOf(rarities, "number");
  return (kind === "number" || kind === "date") && isListOf([column.fill, column.centre, column.factor], "number");
}

/** Checks settings from a model file, whose machines take `features` features. */
export function isTableSettings(value: unknown, features: number): value is TableSettings {
  const { columns, header, label = "", weight = "", group = "" } = Object(value) as Record<string, unknown>;
  return (
    isListOf(header, "string") &&
    isListOf([label, weight, group], "string") &&
    Array.isArray(columns) &&
    columns.every(isColumn) &&
    (columns as TableColumn[]).reduce((sum, column) => sum + featureCount(column), 0) === features
  );
}
