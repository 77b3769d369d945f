import type { Dataset, Features, Label, MethodDescription } from "widemargin";
import type { Mark } from "./marks";

/** A place on the plot, from 0 to 1 rightwards and upwards. */
export type Place = readonly [across: number, up: number];

export interface Dot {
  readonly place: Place;
  readonly mark: Mark;
  /** Its row of the data; −1 if the method leaves it out. */
  readonly row: number;
}

export interface Axis {
  readonly name: string;
  readonly low: number;
  readonly high: number;
}

/** How the rows of the data lie on the plot. */
export interface View {
  readonly axes: readonly [across: Axis, up: Axis];
  /** Whether the upward axis is the label, so that a model is a curve and not a surface. */
  readonly isCurve: boolean;
  readonly dots: readonly Dot[];
  /** Rows for the model to score. */
  rowsAt(places: readonly Place[]): Features;
  /** The mark of a class or of a value. */
  markOf(label: Label): Mark;
  /** The marks that the legend must explain. */
  readonly keys: readonly (readonly [name: string, mark: Mark])[];
}

/** The data as one method takes it. */
export interface Scene {
  readonly data: Dataset;
  /** Undefined if it has too few numeric columns to be drawn. */
  readonly view: View | undefined;
  /** What the data lacks, if it is not yet fit to train on. */
  readonly lack?: string | undefined;
  /** Code that gives the data the name `data`. */
  readonly code: string;
  readonly hint: string;
  readonly warnings: readonly string[];
}

export type TaskKind = MethodDescription["task"];

/** Points that were drawn, or a table. */
export interface Source {
  /** The tasks that suit it. */
  readonly tasks: readonly TaskKind[];
  sceneFor(method: MethodDescription): Scene | Promise<Scene>;
}

export function valueAt({ low, high }: Axis, share: number): number {
  return low + share * (high - low);
}

export function shareOf({ low, high }: Omit<Axis, "name">, value: number): number {
  return (value - low) / (high - low || 1);
}

export function extentOf(values: Iterable<number | null>): Omit<Axis, "name"> {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return { low, high };
}

export function readsUnlabelled(method: MethodDescription): boolean {
  return method.solvers[0].options.some(({ name }) => name === "unlabelledWeight");
}
