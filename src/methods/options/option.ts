import * as v from "valibot";
import { WidemarginError } from "../../../bindings/errors";
import type { Json } from "../../models/model";

/** A set of values, and the words for it. */
export interface ValueKind<Value> {
  readonly schema: v.GenericSchema<unknown, Value>;
  /** Completes "must be …". */
  readonly expects: string;
  /** The words that it takes, for suggestions. */
  readonly choices?: readonly (string | boolean)[];
}

export interface Option<Value = unknown, Default = unknown> extends ValueKind<Value> {
  readonly summary: string;
  readonly default: Default;
  /** Words for a default that depends on the data. */
  readonly defaultText?: string;
  /** The option is an error unless this other option has one of these values. */
  readonly onlyWith?: { readonly option: string; readonly values: readonly Json[] };
}

export type OptionTable = Readonly<Record<string, Option>>;

/** What a caller may give. */
export type Given<Table> = {
  readonly [Name in keyof Table]?: Table[Name] extends Option<infer Value> ? Value | undefined : never;
};

/** What a solver gets: checked, with defaults filled in. */
export type Resolved<Table extends OptionTable> = {
  readonly [Name in keyof Table]: Table[Name] extends Option<infer Value, infer Default> ? Value | Default : never;
};

type Details<Default> = Omit<Option<unknown, Default>, keyof ValueKind<unknown>>;

export function option<Value, const Default extends NoInfer<Value> | undefined>(
  kind: ValueKind<Value>,
  details: Details<Default>,
): Option<Value, Default> {
  return { ...kind, ...details };
}

export function numberWhere(expects: string, test: (value: number) => boolean): ValueKind<number> {
  return { schema: v.pipe(v.number(), v.finite(), v.check(test)), expects };
}

export const anyNumber = numberWhere("a finite number", () => true);
export const positive = numberWhere("a number above 0", (value) => value > 0);
export const nonNegative = numberWhere("a number from 0 up", (value) => value >= 0);
export const fraction = numberWhere("a number above 0 and at most 1", (value) => value > 0 && value <= 1);

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): ValueKind<number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `from ${least} up` : `from ${least} to ${most}`;
  return numberWhere(`a whole number ${range}`, (value) => Number.isInteger(value) && value >= least && value <= most);
}

/** "a, b or c". */
export function alternatives(words: readonly string[], conjunction = "or"): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} ${conjunction} ${words.at(-1)}`;
}

export function oneOf<const Choices extends readonly (string | boolean)[]>(
  ...choices: Choices
): ValueKind<Choices[number]> {
  const schema = v.custom<Choices[number]>((value) => choices.some((choice) => choice === value));
  return { schema, expects: alternatives(choices.map((choice) => JSON.stringify(choice))), choices };
}

export const flag: ValueKind<boolean> = oneOf(true, false);

export function listOf<Value>(item: ValueKind<Value>, expects: string): ValueKind<readonly Value[]> {
  return { schema: v.pipe(v.array(item.schema), v.minLength(1)), expects };
}

/** An object with any keys. valibot's own records drop keys such as "__proto__", which are good labels. */
export function mapOf<Value>(item: ValueKind<Value>, expects: string): ValueKind<Readonly<Record<string, Value>>> {
  const isMap = (value: unknown): boolean =>
    Object.prototype.toString.call(value) === "[object Object]" &&
    Object.values(value as object).every((entry) => v.is(item.schema, entry));
  return { schema: v.custom<Record<string, Value>>(isMap), expects };
}

type ValueOf<Kind> = Kind extends ValueKind<infer Value> ? Value : never;

export function either<const Kinds extends readonly ValueKind<unknown>[]>(
  ...kinds: Kinds
): ValueKind<ValueOf<Kinds[number]>> {
  return {
    schema: v.custom<ValueOf<Kinds[number]>>((value) => kinds.some(({ schema }) => v.is(schema, value))),
    expects: kinds.map(({ expects }) => expects).join(", or "),
    choices: kinds.flatMap(({ choices }) => choices ?? []),
  };
}

export function accepts({ schema }: ValueKind<unknown>, value: unknown): boolean {
  return v.is(schema, value);
}

/** The place of the first entry of a list that keeps it from being accepted, if one does. */
export function refusedEntry({ schema }: ValueKind<unknown>, value: unknown): number | undefined {
  const step = v.safeParse(schema, value, { abortEarly: true }).issues?.[0].path?.[0];
  return step?.type === "array" ? step.key : undefined;
}

export function invalidOption(message: string): WidemarginError {
  return new WidemarginError("INVALID_OPTION", message);
}
