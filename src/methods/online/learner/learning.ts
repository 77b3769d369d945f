import type { Steps } from "../../../../bindings/job";
import type { KernelParts } from "../../../models/kernel-model";
import type { FitContext } from "../../definition";
import type { Values } from "../../options/resolve";

/**
 * What a table has an entry for. `feature`: each column in use, then the bias if there is one. `row`: each example.
 * `machine`: each class, or each pair of classes, or the one machine of a regression.
 */
export type Axis = "feature" | "row" | "machine";

/** All that a solver carries from one batch to the next. */
export interface Knowledge {
  /** Finite, and from 0 up. */
  readonly numbers: Readonly<Record<string, number>>;
  readonly tables: Readonly<Record<string, Float64Array>>;
}

/**
 * The shape of a solver's knowledge. Tables start as zeros, and gain zeros for new rows, features and classes. A row is
 * kept for the next batch while a table has something other than 0 for it. Saved learners hold these names, so they
 * can never change.
 */
export interface Plan {
  readonly scheme: "ovo" | "ovr";
  /** With the values that they start at. */
  readonly numbers: Knowledge["numbers"];
  readonly tables: Readonly<Record<string, readonly [Axis] | readonly [Axis, Axis]>>;
  /** For a table that grows with the square of the features in use. */
  readonly mostFeatures?: number;
}

/** One batch. `data` has the kept rows and then the batch's, in their order of arrival: it has no ranges of classes. */
export interface Lesson extends FitContext {
  /** The first example that is new. */
  readonly first: number;
  /** The rows learnt from before this batch, kept or not. */
  readonly seen: number;
  /** Laid out for `data`. It must not be changed. */
  readonly knowledge: Knowledge;
}

/** A model's numbers, and what its report counts. */
export interface Conclusion {
  /** In the order of the model's: each machine's weights by feature or, with a kernel, its coefficients by row. */
  readonly machines: readonly Float64Array[];
  readonly kernel?: Pick<KernelParts, "kernel" | "precision"> | undefined;
  readonly iterations: number;
  readonly objective?: number;
  /** False only with a warning. */
  readonly converged?: boolean;
  readonly warnings?: readonly string[];
}

/** What is left once some rows are taken back. */
export interface Remainder {
  readonly knowledge: Knowledge;
  readonly rowsByClass: Float64Array;
}

/** What a solver offers in order to serve `createLearner`. */
export interface Learning<Options = Values> {
  /** The solver's options that mean nothing to a learner. */
  readonly ignores: readonly string[];
  /** Why a learner cannot work with these options, completing `A learner …`; or undefined if it can. */
  refuses?(options: Options): string | undefined;
  plan(options: Options): Plan;
  learn(lesson: Lesson, options: Options): Steps<Knowledge>;
  /**
   * Undoes `learn`, for a classifier whose knowledge is a sum over the rows. Since their order then means nothing,
   * such a solver also gets the rows that come before a second class does.
   */
  retire?(lesson: Lesson, options: Options): Steps<Remainder>;
  /** `classes` is 0 for a regression. */
  conclude(knowledge: Knowledge, options: Options, classes: number): Conclusion;
}

/** Forgets the type of the options, which the solver's table vouches for. */
export function defineLearning<Options>(learning: Learning<Options>): Learning {
  return learning as unknown as Learning;
}

export type Sizes = Readonly<Record<Axis, number>>;

/** The length of the `machine` axis. Unlike a model, knowledge has a machine for each of two classes. */
export function machinesFor(scheme: Plan["scheme"], classes: number): number {
  if (classes === 0) return 1;
  return scheme === "ovo" ? (classes * (classes - 1)) / 2 : classes;
}

export function mapTables(
  plan: Plan,
  table: (name: string, axes: readonly Axis[]) => Float64Array,
): Knowledge["tables"] {
  return Object.fromEntries(Object.entries(plan.tables).map(([name, axes]) => [name, table(name, axes)]));
}

export function blankKnowledge(plan: Plan, sizes: Sizes): Knowledge {
  const blank = (_: string, axes: readonly Axis[]): Float64Array =>
    new Float64Array(axes.reduce((length, axis) => length * sizes[axis], 1));
  return { numbers: plan.numbers, tables: mapTables(plan, blank) };
}
