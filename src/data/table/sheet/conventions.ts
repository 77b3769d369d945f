/** How a file spells what its cells leave open. By default both are worked out from the file. */
export interface SpellingOptions {
  /** The decimal mark, for numbers such as 1,234. */
  readonly decimal?: "." | "," | undefined;
  /** For dates such as 01/02/2024. */
  readonly dateOrder?: "dmy" | "mdy" | undefined;
}

/** What is known of one source and how it writes its cells. All its batches share it; no model keeps it. */
export class Conventions {
  /** What parts the cells, if the source is delimited text. */
  delimiter: string | undefined;
  /** The decimal marks and the date orders, as bits, that cells have shown so far. */
  decimalMarks = 0;
  dateOrders = 0;
  private readonly warnings = new Map<string, string>();
  private taken = 0;

  constructor(
    /** What messages call the source. */
    readonly name: string,
    /** What its rows are counted in. */
    readonly unit: "line" | "row",
    readonly options: SpellingOptions,
    /** Whether it is an array of records, whose numbers and dates a model must be able to read by itself. */
    readonly isPlain = false,
  ) {}

  /** Only the first warning on each topic is kept. */
  warn(message: string, topic = message): void {
    if (!this.warnings.has(topic)) this.warnings.set(topic, message);
  }

  /** The warnings since the last call. */
  takeWarnings(): string[] {
    const fresh = [...this.warnings.values()].slice(this.taken);
    this.taken += fresh.length;
    return fresh;
  }
}
