import { WidemarginError } from "../../../bindings/errors";
import { describe } from "../describe";
import { type RuntimeOptions, checkRuntime } from "../runtime";
import type { SpellingOptions } from "./sheet/conventions";

/** What a table's columns are for. A column is given by its name or, as a string, by its position from 1. */
export interface ColumnOptions {
  /** The column to predict. Rows with none are left out. */
  readonly label?: string | undefined;
  /** Keeps those rows, with the label null, as the method "semi-supervised" needs. */
  readonly keepUnlabelled?: boolean | undefined;
  readonly weight?: string | undefined;
  /** The query, or the unit that cross-validation keeps in one fold. */
  readonly group?: string | undefined;
  readonly ignore?: string | readonly string[] | undefined;
  /** Columns of categories, even if they look like numbers or identifiers. */
  readonly categorical?: string | readonly string[] | undefined;
  /** Columns of prose, which become the TF-IDF of their hashed words. */
  readonly text?: string | readonly string[] | undefined;
  /** Columns of numbers, even if they look like identifiers. */
  readonly numeric?: string | readonly string[] | undefined;
}

/** How a file is written. By default, all of it is worked out from the file. */
export interface FileOptions extends SpellingOptions {
  /** The character between cells. */
  readonly delimiter?: string | undefined;
  /** Whether the first row names the columns. */
  readonly header?: boolean | undefined;
  /** A name that `TextDecoder` knows, such as "windows-1250" or "shift_jis". */
  readonly encoding?: string | undefined;
}

type Checks = Readonly<Record<string, readonly [expects: string, accepts: (value: unknown) => boolean]>>;

const isText = (value: unknown): value is string => typeof value === "string";

function isEncoding(value: unknown): boolean {
  try {
    return isText(value) && Boolean(new TextDecoder(value));
  } catch {
    return false;
  }
}

function oneOf(choices: readonly unknown[]): Checks[string] {
  return [`one of ${choices.map(describe).join(", ")}`, (value) => choices.includes(value)];
}

const NAME = ["a column's name", isText] as const;
const NAMES = ["a list of columns' names", (value: unknown) => [value].flat().every(isText)] as const;

export const COLUMN_CHECKS: Checks = {
  label: NAME,
  keepUnlabelled: oneOf([true, false]),
  weight: NAME,
  group: NAME,
  ignore: NAMES,
  categorical: NAMES,
  text: NAMES,
  numeric: NAMES,
};

const FILE_CHECKS: Checks = {
  delimiter: ["one character, but not a quote or a line end", (value) => isText(value) && /^[^"\r\n]$/.test(value)],
  header: oneOf([true, false]),
  encoding: ['the name of an encoding, such as "windows-1252"', isEncoding],
  decimal: oneOf([".", ","]),
  dateOrder: oneOf(["dmy", "mdy"]),
};

export function checkFields(options: unknown, checks: Checks): void {
  const fail = (message: string): never => {
    throw new WidemarginError("INVALID_OPTION", message);
  };
  if (typeof options !== "object" || options === null)
    fail(`The options must be an object, but they are ${describe(options)}.`);
  for (const [name, value] of Object.entries(options as object)) {
    if (!Object.hasOwn(checks, name))
      fail(`There is no option ${describe(name)} for data. The options are ${Object.keys(checks).join(", ")}.`);
    const [expects, accepts] = checks[name];
    if (value !== undefined && !accepts(value)) fail(`${name} must be ${expects}, but it is ${describe(value)}.`);
  }
}

/** The options of a reader. `signal` and `threads` are checked as they are everywhere. */
export function checkReadOptions(
  options: ColumnOptions & FileOptions & RuntimeOptions,
  formats: readonly string[],
): void {
  const anything = ["", () => true] as const;
  checkFields(options, {
    ...COLUMN_CHECKS,
    format: oneOf(formats),
    ...FILE_CHECKS,
    signal: anything,
    threads: anything,
  });
  checkRuntime({ signal: options.signal, threads: options.threads });
}
