import * as v from "valibot";
import { describe } from "../../data/describe";
import {
  type ValueKind,
  accepts,
  alternatives,
  either,
  invalidOption,
  oneOf,
  positive,
  wholeNumber,
} from "../../methods/options/option";
import { type Request, checkOptions } from "../../methods/options/resolve";
import { suggestion } from "../../methods/options/suggest";
import { checkTrainRuntime } from "../../methods/train";
import { type CrossValidateSettings, foldSettings } from "../cross-validate";
import { EXTRAS, type GradientSettings, gradientNeeds } from "../gradient/settings";
import { SIGMOIDS } from "../gradient/smooth/sigmoid";
import { STRATEGIES, type StrategyName } from "../strategies";
import { type FoldChoice, namesRows } from "../validation/folds";
import { findMetric } from "./metric";
import type { Trial } from "./search";
import { type Axis, type Space, checkSpace } from "./space";

/** A search that is left to choose everything takes no more rows than this. */
const DEFAULT_SEARCH_ROWS = 8000;

export interface TuneSettings extends CrossValidateSettings, GradientSettings {
  /** By default "grid" for a space that has only lists; else "gradient" where it applies, and "pattern" elsewhere. */
  readonly strategy?: StrategyName | undefined;
  /** By default, the method's main options that are not given, over intervals that suit the data. */
  readonly space?: Space | undefined;
  /** A figure of `evaluate`, such as "accuracy", "auc", "mse" or "ndcg@10". */
  readonly metric?: string | undefined;
  /** By default no limit; 30 for "random"; 20 for "gradient", or 50 if it has more to tune than its space. */
  readonly maxTrials?: number | undefined;
  /** Ends the search, not the refit that follows it. By default, the option `maxSeconds`. */
  readonly maxSeconds?: number | undefined;
  /** The search uses a sample of about this many rows; the refit uses all. By default 8,000, unless a strategy or a space is given. */
  readonly searchRows?: number | "all" | undefined;
  /** For "pattern": how often to start again, from the least known part of the space. */
  readonly restarts?: number | undefined;
  /** Called as each trial ends. */
  readonly onTrial?: ((trial: Trial) => void) | undefined;
}

const KINDS: Readonly<Record<string, ValueKind<unknown>>> = {
  strategy: oneOf(...Object.keys(STRATEGIES)),
  maxTrials: wholeNumber(1),
  maxSeconds: positive,
  searchRows: either(wholeNumber(100), oneOf("all")),
  restarts: wholeNumber(0),
  also: {
    schema: v.array(oneOf(...Object.keys(EXTRAS)).schema),
    expects: `a list with any of ${alternatives(Object.keys(EXTRAS), "and")}`,
  },
  sigmoid: oneOf(...SIGMOIDS),
};

/** What can be settled before the data is seen. */
export interface Plan {
  /** Those of every trial, and of the refit. */
  readonly options: object;
  readonly request: Request;
  readonly strategy: StrategyName;
  /** Undefined for the default space. */
  readonly axes: readonly Axis[] | undefined;
  readonly folds: FoldChoice;
  readonly seed: number;
  readonly maxSeconds: number;
  readonly searchRows: number;
}

function checkFields(settings: TuneSettings): void {
  checkTrainRuntime(settings, ["space", "metric", "folds", "seed", "onTrial", ...Object.keys(KINDS)]);
  for (const [name, value] of Object.entries(settings)) {
    if (value === undefined || !(name in KINDS) || accepts(KINDS[name], value)) continue;
    const words = (KINDS[name].choices ?? []).map(String);
    throw invalidOption(
      `${name} must be ${KINDS[name].expects}, but it is ${describe(value)}.${suggestion(value, words)}`,
    );
  }
  if (settings.onTrial !== undefined && typeof settings.onTrial !== "function")
    throw invalidOption(`onTrial must be a function, but it is ${describe(settings.onTrial)}.`);
}

function checkStrategy(strategy: StrategyName, settings: TuneSettings): void {
  for (const [owner, { takes }] of Object.entries(STRATEGIES)) {
    const ignored = takes.find(
      (name) => settings[name as keyof TuneSettings] !== undefined && !STRATEGIES[strategy].takes.includes(name),
    );
    if (ignored)
      throw invalidOption(`Strategy "${strategy}" would ignore ${ignored}. Leave it out, or use strategy "${owner}".`);
  }
}

function chooseStrategy(options: object, axes: Plan["axes"], metric: string, settings: TuneSettings): StrategyName {
  const { strategy, also, sigmoid, restarts } = settings;
  const isAskedFor = strategy === "gradient" || (!strategy && (also !== undefined || sigmoid !== undefined));
  if (strategy && !isAskedFor) return strategy;
  if (!isAskedFor && axes?.every((axis) => !axis.interval)) return "grid";
  const needs = gradientNeeds(options, axes ?? [], metric);
  if (isAskedFor && needs)
    throw invalidOption(`Strategy "gradient" needs ${needs}. Change that, or use strategy "pattern".`);
  const hasLattice = restarts !== undefined || axes?.some(({ interval }) => interval?.count !== undefined);
  return isAskedFor || !(needs || hasLattice) ? "gradient" : "pattern";
}

export function planSearch(given: unknown, settings: TuneSettings): Plan {
  checkFields(settings);
  const { space } = settings;
  const request = checkOptions(given);
  const { maxSeconds: ownSeconds, ...rest } = given as { maxSeconds?: number };
  const axes = space === undefined ? undefined : checkSpace(given as object, space);
  if (settings.searchRows !== undefined && settings.searchRows !== "all" && namesRows(request))
    throw invalidOption("These options name rows by number, so the search needs them all. Leave searchRows out.");
  const strategy = chooseStrategy(given as object, axes, findMetric(settings.metric, request).name, settings);
  checkStrategy(strategy, settings);
  const { folds, seed } = foldSettings(settings, request);
  const isLeftToChoose = settings.strategy === undefined && !axes && typeof folds === "number" && !namesRows(request);
  const { searchRows = isLeftToChoose ? DEFAULT_SEARCH_ROWS : "all" } = settings;
  if (searchRows !== "all" && typeof folds !== "number")
    throw invalidOption("A sample would not match the list of folds. Give a number of folds, or leave searchRows out.");
  return {
    options: structuredClone(settings.maxSeconds === undefined ? rest : (given as object)),
    request,
    strategy,
    axes,
    folds,
    seed,
    maxSeconds: settings.maxSeconds ?? ownSeconds ?? Infinity,
    searchRows: searchRows === "all" ? Infinity : searchRows,
  };
}
