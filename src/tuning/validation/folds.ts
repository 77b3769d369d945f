import { Engine } from "../../../bindings/engine";
import { sequence } from "../../data/column-map";
import { type Dataset, checkRows, rowWeights } from "../../data/dataset";
import { counted, describe } from "../../data/describe";
import type { Features } from "../../data/features";
import { assignFolds, splitFold } from "../../data/folds";
import { numberGroups } from "../../data/groups";
import { invalidData, isList } from "../../data/matrix";
import { pick, takeRows } from "../../data/take-rows";
import { loadFit } from "../../methods/fit";
import { invalidOption } from "../../methods/options/option";
import type { Request, Values } from "../../methods/options/resolve";
import { type Prepared, prepare } from "../../methods/prepare";
import { Supervisor } from "../../methods/supervisor";
import type { Task } from "../../models/task";

export const DEFAULT_FOLDS = 5;
/** With more folds than this, their prepared rows are made again for each use. */
const MOST_KEPT_FOLDS = 10;
/** Options that no pipeline depends on, and that searches often vary. */
const SOLVER_OPTIONS = ["C", "gamma", "nu", "epsilon", "degree", "coef0", "kappa", "epochs", "classWeights"];

/** How many folds to draw; or each row's fold, from 0, with −1 for a row that is never held out. */
export type FoldChoice = number | ArrayLike<number>;

/** Equal for options that differ in the named ones at most. */
export function keyWithout(options: Values, names: readonly string[]): string {
  return JSON.stringify(Object.entries(options).filter(([name]) => !names.includes(name)));
}

export function pipelineKey({ candidates }: Request): string {
  return keyWithout(candidates[0].options, SOLVER_OPTIONS);
}

/** Whether the options name rows by their numbers, so that rows can only be left out by weight 0. */
export function namesRows({ candidates: [{ options }] }: Request): boolean {
  return options.kernel === "precomputed" || options.pairs !== undefined;
}

/** A checked copy of the data. Each sequence gets a number of its own, so that no two join when others are taken out. */
export function ownCopy(data: Dataset<Features>, request: Request): Dataset<Features> {
  const all = sequence(checkRows(data));
  // Checked whole, as for a fit: a fold's errors would give its own row numbers.
  loadFit(new Engine(), prepare(data, request), request, new Supervisor());
  const copy = takeRows(data, all);
  const groups = numberGroups(copy, all);
  if (request.method.task !== "sequence") return copy;
  if (!groups)
    throw invalidData("Sequences are held out whole, but the data has no groups. Give each row its sequence's id.");
  let run = 0;
  return { ...copy, groups: groups.map((group, row) => (run += Number(row > 0 && group !== groups[row - 1]))) };
}

/** Each row's fold: by group if there are groups, and else with each class spread evenly. Unlabelled rows get −1. */
export function drawFolds(data: Dataset<Features>, task: Task["kind"], folds: number, seed: number): Int32Array {
  const { y, groups } = data;
  const rows = checkRows(data);
  const weights = rowWeights(data, rows);
  const foldOf = new Int32Array(rows).map((_, row) => (task === "classification" && y?.[row] === null ? -1 : 0));
  const dealt = sequence(rows).filter((row) => foldOf[row] === 0 && (groups !== undefined || weights[row] > 0));
  const [units, noun] = groups ? [new Set(Array.from(pick(groups, dealt))).size, "group"] : [dealt.length, "row"];
  if (units < folds) {
    const cure = units < 2 ? `Give more ${noun}s` : `Set folds to ${units} or fewer`;
    throw invalidData(
      `${data.source?.name ?? "The data"} has ${counted(units, noun)} to hold out, too few for ${folds} folds. ${cure}.`,
    );
  }
  const strata = y && task !== "regression" && task !== "constraints" ? pick(y, dealt) : undefined;
  const plan = { folds, seed, strata, groups: groups && pick(groups, dealt) };
  assignFolds(dealt.length, plan).forEach((fold, at) => (foldOf[dealt[at]] = fold));
  return foldOf;
}

export function checkFoldChoice(folds: unknown): asserts folds is FoldChoice {
  if (isList(folds) || (Number.isInteger(folds) && (folds as number) >= 2)) return;
  throw invalidOption(
    `folds must be a whole number from 2 up, or a list with each row's fold, but it is ${describe(folds)}.`,
  );
}

function givenFolds(given: ArrayLike<number>, rows: number): Int32Array {
  if (given.length !== rows)
    throw invalidOption(
      `folds has ${counted(given.length, "entry", "entries")} but the data has ${counted(rows, "row")}. Give one for each row.`,
    );
  const used = new Set(Array.from(given).filter((fold) => fold !== -1));
  const stray = Array.from(given).findIndex((fold) => !Number.isInteger(fold) || fold < -1 || fold >= used.size);
  if (stray >= 0) {
    throw invalidOption(
      `folds, row ${stray}: found ${describe(given[stray])}. Number the folds from 0 without gaps, and use -1 for a row that is never held out.`,
    );
  }
  if (used.size === 0 || (used.size === 1 && !Array.from(given).includes(-1)))
    throw invalidOption(
      "folds must hold some rows out and leave some to train on. Give at least two different numbers.",
    );
  return Int32Array.from(given);
}

/** The fit's own error would say that the data has one class, which is true only of what the fold leaves. */
function checkTwoClassesRemain(data: Dataset<Features>, foldOf: Int32Array): void {
  const homes = new Map<unknown, number>();
  rowWeights(data, foldOf.length).forEach((weight, row) => {
    const label = data.y?.[row] ?? null;
    if (weight > 0 && label !== null)
      homes.set(label, (homes.get(label) ?? foldOf[row]) === foldOf[row] ? foldOf[row] : -1);
  });
  const lost = new Map<number, number>();
  for (const [label, fold] of homes) {
    lost.set(fold, (lost.get(fold) ?? 0) + 1);
    if (fold < 0 || lost.get(fold) !== homes.size - 1) continue;
    throw invalidData(
      `Fold ${fold} holds every row of class ${describe(label)}, which leaves its fit only one class. ` +
        `Give that class more ${data.groups ? "groups" : "rows"}, or give folds that spread it.`,
    );
  }
}

/** Data divided into folds. It must not change while they are in use. */
export class Folds {
  readonly foldOf: Int32Array;
  readonly count: number;
  private kept = { key: "", folds: new Map<number, Prepared>() };

  constructor(
    readonly data: Dataset<Features>,
    task: Task["kind"],
    choice: FoldChoice,
    seed: number,
  ) {
    this.foldOf =
      typeof choice === "number" ? drawFolds(data, task, choice, seed) : givenFolds(choice, checkRows(data));
    this.count = this.foldOf.reduce((last, fold) => Math.max(last, fold), 0) + 1;
    if (task === "classification") checkTwoClassesRemain(data, this.foldOf);
  }

  /** The rows of a fold, ascending. */
  heldOut(fold: number): Int32Array {
    return splitFold(this.foldOf, fold).heldOut;
  }

  /** What the fold's model is fitted to. */
  training(fold: number, request: Request): Dataset<Features> {
    const { data, foldOf } = this;
    if (!namesRows(request)) return takeRows(data, splitFold(foldOf, fold).training);
    return {
      ...data,
      weights: rowWeights(data, foldOf.length).map((weight, row) => (foldOf[row] === fold ? 0 : weight)),
    };
  }

  /** The same as a matrix, by a pipeline that has seen no other rows. */
  prepared(fold: number, request: Request): Prepared {
    const key = pipelineKey(request);
    if (key !== this.kept.key) this.kept = { key, folds: new Map() };
    const prepared = this.kept.folds.get(fold) ?? prepare(this.training(fold, request), request);
    if (prepared.pipeline && this.count <= MOST_KEPT_FOLDS) this.kept.folds.set(fold, prepared);
    return prepared;
  }
}
