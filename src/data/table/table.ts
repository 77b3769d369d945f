import { describe } from "../describe";
import type { RawRows } from "../features";
import type { Label } from "../labels";
import { type StoredMatrix, invalidData } from "../matrix";
import type { ColumnSource, TableColumn, TableSettings } from "./apply/columns";
import { spellingFinder } from "./apply/pipeline";
import { tidy } from "./apply/values";
import { type Verdict, inferKind } from "./infer/kinds";
import { labelsOf } from "./infer/labels";
import type { Cells } from "./sheet/cells";
import { matchColumns, namesIn } from "./sheet/match";
import { type Cure, datesOf, numbersOf, textsOf } from "./sheet/meaning";
import type { Sheet } from "./sheet/sheet";

/** What the user said of a sheet's columns. Every selection of its rows shares it, so that all folds agree on the kinds. */
export interface Plan {
  readonly label?: Cells | undefined;
  readonly weight?: Cells | undefined;
  readonly group?: Cells | undefined;
  /** The columns that may become features, with the kind of those that were given one. */
  readonly features: ReadonlyMap<Cells, TableColumn["kind"] | undefined>;
  /** The rows that show the kinds of the others. By default, all. */
  readonly rows: Int32Array | undefined;
  verdicts?: ReadonlyMap<Cells, Verdict>;
}

/** A name as it is typed after a flag. */
function asArgument(name: string): string {
  return /^[\w.]+$/.test(name) ? name : JSON.stringify(name.slice(0, 80));
}

const TRAINING_CURE: Cure = ({ name }) =>
  `Fix the cell, leave the column out with --ignore ${asArgument(name)}, or give --categorical ${asArgument(name)}.`;
const PREDICTION_CURE: Cure = () => "Fix the cell, or empty it.";
const RECORD_CURE: Cure = () => "Fix the value, or give null. In records, numbers are plain and dates are in ISO 8601.";

/** Rows of a table, held in columns. `train` and a model's methods take it as they take an array of records. */
export class Table implements RawRows {
  /** @internal */
  constructor(
    /** @internal */
    readonly sheet: Sheet,
    /** @internal */
    readonly plan: Plan,
    /** @internal By default, all. */
    readonly selection: Int32Array | undefined = plan.rows,
  ) {}

  get rows(): number {
    return this.selection?.length ?? this.sheet.rows;
  }

  /** What messages call it. */
  get name(): string {
    return this.sheet.conventions.name;
  }

  /** The names of all its columns, the label's too. */
  get header(): string[] {
    return this.sheet.columns.map(({ name }) => name);
  }

  /** The cells of a column, read as labels are: numbers if it is numeric, and null for a gap. */
  column(name: string): (Label | null)[] {
    const cells = this.sheet.find(name);
    if (!cells) throw invalidData(`${this.name} has no column ${describe(name)}. ${namesIn(this.sheet)}`);
    const all = labelsOf(this.sheet, cells);
    return this.selection ? Array.from(this.selection, (row) => all[row]) : all;
  }

  /** What reading or using it has had to assume since the last call, such as a code page or a row that is no data. */
  takeWarnings(): string[] {
    return this.sheet.conventions.takeWarnings();
  }

  /** @internal A sentence for messages. */
  describeHeader(): string {
    return namesIn(this.sheet);
  }

  /** @internal */
  take(rows: Int32Array): Table {
    const { selection } = this;
    return new Table(this.sheet, this.plan, selection ? rows.map((row) => selection[row]) : rows.slice());
  }

  /** @internal For each column that may become features, what it holds. */
  verdicts(): ReadonlyMap<Cells, Verdict> {
    const { sheet, plan } = this;
    return (plan.verdicts ??= new Map(
      [...plan.features].map(([cells, kind]): [Cells, Verdict] => {
        const verdict = kind ? { kind } : inferKind(sheet, cells, plan.rows);
        // A lone column of counts, such as the day, is what there is to learn from.
        const isNeeded = verdict.kind === "identifier" && plan.features.size === 1 && !cells.words.length;
        return [cells, isNeeded ? { kind: "number" } : verdict];
      }),
    ));
  }

  /** @internal */
  layout(): Omit<TableSettings, "columns"> {
    const { label, weight, group } = this.plan;
    const roles = Object.entries({ label, weight, group }).flatMap(([role, cells]) =>
      cells ? [[role, cells.name]] : [],
    );
    return { header: this.header, named: this.sheet.named, ...(Object.fromEntries(roles) as object) };
  }

  /** @internal */
  numbers(cells: Cells, kind: "number" | "date", cure = TRAINING_CURE): Float64Array {
    const { sheet, selection } = this;
    return (kind === "date" ? datesOf : numbersOf)(
      sheet,
      cells,
      selection,
      sheet.conventions.isPlain ? RECORD_CURE : cure,
    );
  }

  /** @internal */
  texts(cells: Cells): string[] {
    return textsOf(this.sheet, cells, this.selection);
  }

  /** @internal */
  columnsFor(settings: TableSettings): ColumnSource {
    const matched = matchColumns(this.sheet, settings);
    const warn = (at: number, cells: Cells, message: string): void => {
      const place = this.sheet.placeOf(this.selection?.[at] ?? at, cells);
      this.sheet.conventions.warn(`${place}: ${message}`, `column ${cells.name}`);
    };
    return {
      rows: this.rows,
      numbers: ({ name, kind, gaps }) => {
        const cells = matched.get(name) as Cells;
        const numbers = this.numbers(cells, kind, PREDICTION_CURE);
        if (!gaps && numbers.includes(NaN))
          warn(
            numbers.findIndex(isNaN),
            cells,
            "it has no value. Gaps in this column, which had none in training, get its mean.",
          );
        return numbers;
      },
      texts: (column) => {
        const cells = matched.get(column.name) as Cells;
        const texts = this.texts(cells);
        if (column.kind !== "category" || column.pooled) return texts;
        const find = spellingFinder(column.categories);
        const at = texts.findIndex((text) => find(text) < 0);
        if (at < 0) return texts;
        const unseen = tidy(texts[at]) ? describe(texts[at]) : "a gap here";
        warn(at, cells, `training never saw ${unseen}. Such values count as none of the categories.`);
        return texts;
      },
    };
  }

  /** @internal Its numbers as they are, for a model that was trained on a matrix. */
  toMatrix(): StoredMatrix {
    const { rows, sheet } = this;
    const features = [...this.plan.features.keys()];
    const columns = features.length;
    const values = new Float64Array(rows * columns);
    const cure = (): string =>
      "The model was trained on numbers alone: fix the cell, or give --label or --ignore for the column.";
    features.forEach((cells, column) => {
      this.numbers(cells, "number", cure).forEach((value, at) => {
        if (isNaN(value))
          throw invalidData(`${sheet.placeOf(this.selection?.[at] ?? at, cells)}: it has no value. ${cure()}`);
        values[at * columns + column] = value;
      });
    });
    return { rows, columns, values };
  }
}
