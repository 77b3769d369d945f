import { describe } from "../../data/describe";
import { isList } from "../../data/matrix";
import { optionsOf } from "../../methods/definition";
import { type Option, accepts, invalidOption } from "../../methods/options/option";
import { checkOptions, findMethod } from "../../methods/options/resolve";
import { DEFAULT_METHOD } from "../../methods/registry";
import type { Json } from "../../models/model";

/** The numbers from `min` to `max`. */
export interface Interval {
  readonly min: number;
  readonly max: number;
  /** How many of them `grid` and `pattern` may try. */
  readonly count?: number | undefined;
  /** Whether they are spaced by ratios. By default they are if `max` is at least 10 times a positive `min`. */
  readonly log?: boolean | undefined;
}

/** By option: its values, or an interval of them. */
export type Space = Readonly<Record<string, readonly Json[] | Interval>>;

/** A point of a space: a value for each of its options. */
export type Point = Readonly<Record<string, Json>>;

/** The values that a search may give to one option. */
export interface Axis {
  readonly name: string;
  /** Undefined for a list. */
  readonly interval: Interval | undefined;
  /** The list; or the interval's own `count` of values, and else this many. */
  values(count: number): readonly Json[];
  /** The value at a share, from 0 to 1, of the way along. */
  at(share: number): Json;
}

const MOST_COUNT = 10_000;
/** Enough to leave powers of two down to 2⁻¹⁷ exact, and few enough to hide the rounding of a power. */
const DIGITS = 13;

/** What the option means to each solver of the options' method. */
function meanings(options: object, name: string): Option[] {
  const method = findMethod((options as { method?: string }).method ?? DEFAULT_METHOD);
  const tables = Object.values(method.solvers).map((solver) => optionsOf(method, solver));
  return tables.flatMap((table) => (Object.hasOwn(table, name) ? [table[name]] : []));
}

export function isLogarithmic({ min, max, log }: Interval): boolean {
  return log ?? (min > 0 && max >= 10 * min);
}

function listAxis(name: string, list: readonly Json[]): Axis {
  return {
    name,
    interval: undefined,
    values: () => list,
    at: (share) => list[Math.min(list.length - 1, Math.floor(share * list.length))],
  };
}

function intervalAxis(name: string, interval: Interval, isWhole: boolean): Axis {
  const { min, max } = interval;
  const at = (share: number): number => {
    const value = isLogarithmic(interval) ? min ** (1 - share) * max ** share : min * (1 - share) + max * share;
    return isWhole ? Math.round(value) : Math.min(max, Math.max(min, Number(value.toPrecision(DIGITS))));
  };
  const values = (usual: number): number[] => {
    const length = interval.count ?? usual;
    return [...new Set(Array.from({ length }, (_, step) => at(length > 1 ? step / (length - 1) : 0.5)))];
  };
  return { name, interval, values, at };
}

function intervalFault({ min, max, count, log, ...rest }: Interval): string | undefined {
  const [stray] = Object.keys(rest);
  if (stray) return `it has a field ${describe(stray)}`;
  if (!(Number.isFinite(min) && Number.isFinite(max) && min <= max))
    return `min is ${describe(min)} and max is ${describe(max)}`;
  if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= MOST_COUNT))
    return `count is ${describe(count)}, not a whole number from 1 to 10,000`;
  if (log !== undefined && typeof log !== "boolean") return `log is ${describe(log)}`;
  return log && min <= 0 ? "log needs a min above 0" : undefined;
}

function axisOf(options: object, name: string, given: unknown): Axis {
  if (name === "method") throw invalidOption("The space cannot vary the method. Tune each method by itself.");
  if (isList(given) && given.length > 0) return listAxis(name, structuredClone(Array.from(given)) as Json[]);
  const isObject = typeof given === "object" && given !== null && !isList(given);
  const interval = { ...(given as Interval) };
  const fault = isObject ? intervalFault(interval) : `it is ${describe(given)}`;
  if (fault) {
    throw invalidOption(
      `The space of ${describe(name)} must be a list of values or a rising interval { min, max, count?, log? }, but ${fault}.`,
    );
  }
  const inside = interval.min + Math.min(0.5, (interval.max - interval.min) / Math.PI);
  return intervalAxis(name, interval, !meanings(options, name).some((spec) => accepts(spec, inside)));
}

/** The point without the options that its other values make idle, as a linear kernel does gamma. */
export function effectivePoint(options: object, point: Point): Point {
  const all: Readonly<Record<string, unknown>> = { ...options, ...point };
  const isIdle = (name: string): boolean => {
    const specs = meanings(options, name);
    const isOff = ({ onlyWith }: Option): boolean =>
      onlyWith !== undefined && onlyWith.option in point && !onlyWith.values.includes(all[onlyWith.option] as Json);
    return specs.length > 0 && specs.every(isOff);
  };
  return Object.fromEntries(Object.entries(point).filter(([name]) => !isIdle(name)));
}

/** Each value must suit the options, as they are or with one value from another axis. */
function checkValues(options: object, axis: Axis, axes: readonly Axis[]): void {
  const company = axes.flatMap((other) =>
    other === axis ? [] : other.values(2).map((value) => ({ [other.name]: value })),
  );
  for (const value of axis.interval ? [axis.at(0), axis.at(1)] : axis.values(0)) {
    const errors: unknown[] = [];
    const suits = [{}, ...company].some((other) => {
      try {
        return checkOptions({ ...options, ...other, [axis.name]: value });
      } catch (error) {
        return !errors.push(error);
      }
    });
    if (!suits) throw errors[0];
  }
}

export function checkSpace(options: object, space: unknown): Axis[] {
  if (typeof space !== "object" || space === null || isList(space) || Object.keys(space).length === 0) {
    throw invalidOption(
      `The space must name some options, as in { C: [1, 10, 100], gamma: { min: 0.001, max: 1 } }, but it is ${describe(space)}.`,
    );
  }
  const axes = Object.entries(space).map(([name, given]) => axisOf(options, name, given));
  for (const axis of axes) checkValues(options, axis, axes);
  return axes;
}
