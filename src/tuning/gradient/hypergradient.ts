// Keerthi, Sindhwani and Chapelle, "An Efficient Method for Gradient-Based Adaptation of Hyperparameters in SVM Models", 2006.
import type { Engine } from "../../../bindings/engine";
import { type Steps, together } from "../../../bindings/job";
import { sum } from "../../data/column-statistics";
import type { FitContext } from "../../methods/definition";
import { fitSigmoids } from "../../methods/calibration/sigmoids";
import type { Request } from "../../methods/options/resolve";
import { Supervisor } from "../../methods/supervisor";
import type { Calibration } from "../../models/calibration";
import { classScores } from "../../models/class-scores";
import { machineCount } from "../../models/task";
import { FOLDS_SIDE_BY_SIDE, FoldGrams, type SharedGram } from "../validation/fold-grams";
import type { FoldFit } from "../validation/fold-layout";
import type { Folds } from "../validation/folds";
import type { HeldOut } from "../validation/held-out";
import { type FoldGradient, type Gradient, addTo, foldGradient } from "./fold-gradient";
import type { Loss } from "./losses";
import type { FoldFitter } from "./losses/machine";
import type { Smoothing } from "./smooth";

/** With a smaller share of the rows as support vectors, most of a whole Gram matrix would go unread. */
const SUPPORT_SHARE_WORTH_GRAM = 0.15;

export interface Slope {
  readonly folds: readonly HeldOut[];
  /** The mean over the folds of the smoothed metric, as a loss. */
  readonly loss: number;
  readonly gradient: Gradient;
}

type FoldResult = FoldGradient & FoldFit;

/** Cross-validates settings one after another, and differentiates each result by the options. */
export class Hypergradient {
  private readonly grams: FoldGrams;
  private readonly fit: FoldFitter;
  private results: FoldResult[] = [];
  private supportShare = 0;

  constructor(
    private readonly engine: Engine,
    private readonly folds: Folds,
    private readonly loss: Loss,
    private readonly smoothing: Smoothing,
    hasClasses: boolean,
  ) {
    this.grams = new FoldGrams(engine, folds, loss.readsGram, hasClasses);
    this.fit = loss.newFitter();
  }

  /** How much of the current call of `at` is done. */
  get fraction(): number {
    return this.results.filter(Boolean).length / this.folds.count;
  }

  *at(request: Request): Steps<Slope> {
    const { grams } = this;
    const { readsGram } = this.loss;
    const isWorthGram = this.supportShare >= SUPPORT_SHARE_WORTH_GRAM;
    this.results = [];
    const sets = grams.sets(request).map((some) => {
      const work = (context: FitContext, shared: SharedGram): Steps<boolean> =>
        this.fitFolds(some, request, context, shared);
      return grams.withGram(some[0], request, isWorthGram ? some.length : 1, work);
    });
    yield* together(sets, readsGram ? grams.setsSideBySide : 1);

    const losses = this.results.flatMap(({ loss }) => loss ?? []);
    const gradient: Gradient = new Map();
    for (const result of this.results)
      result.gradient.forEach((value, key) => addTo(gradient, key, value / losses.length));
    return { folds: yield* this.heldOut(request), loss: sum(losses) / losses.length, gradient };
  }

  /** Says whether the Gram matrix was fine enough for all of these folds. */
  private *fitFolds(
    some: readonly number[],
    request: Request,
    context: FitContext,
    shared: SharedGram,
  ): Steps<boolean> {
    const { concurrentFits } = shared.gram;
    const width = this.loss.readsGram ? Math.min(concurrentFits, some.length, FOLDS_SIDE_BY_SIDE) : 1;
    const fits = some
      .filter((fold) => !this.results[fold])
      .map((fold) =>
        this.fitFold(fold, request, context, shared, this.loss.readsGram ? Math.ceil(concurrentFits / width) : 1),
      );
    yield* together(fits, width);
    return some.every((fold) => this.results[fold]);
  }

  private *fitFold(fold: number, request: Request, common: FitContext, shared: SharedGram, width: number): Steps {
    const { engine, grams } = this;
    const [supervisor, scope] = [new Supervisor(), engine.scope()];
    const context = { engine, data: grams.trainingSet(common.data.x, fold, request), supervisor };
    const job = { context, request, shared, layout: grams.layout, fold, width, scope };
    const fit = yield* this.fit(job);
    if (fit) {
      const support = sum(fit.machines.map((machine) => machine.support.points.length));
      this.supportShare = support / sum(fit.problems.map(({ size }) => size));
      const result = yield* foldGradient(job, fit, this.smoothing);
      this.results[fold] = { ...result, request, supervisor, common: common.supervisor };
    }
    scope.release();
  }

  private *heldOut(request: Request): Steps<HeldOut[]> {
    const { engine } = this;
    const scope = engine.scope();
    const calibrations = request.candidates[0].options.probability ? yield* this.calibrations() : [];
    const folds: HeldOut[] = [];
    for (const [fold, result] of this.results.entries()) {
      const [{ task, machineScores }, calibration] = [result, calibrations.at(fold)];
      const scores = yield* classScores(engine, scope, { task, calibration }, scope.f64(machineScores));
      folds.push({ ...this.grams.layout.results(fold, result, scores), hasProbabilities: calibration !== undefined });
      scope.release();
    }
    return folds;
  }

  /** Per fold: the sigmoids that `train` would fit, from all the folds whose fits have the same classes. */
  private *calibrations(): Steps<Calibration[]> {
    const keys = this.results.map(({ task }) => JSON.stringify(task));
    const fitted = new Map<string, Calibration>();
    for (const key of new Set(keys))
      fitted.set(key, yield* this.calibration(keys.flatMap((own, fold) => (own === key ? [fold] : []))));
    return keys.map((key) => fitted.get(key) as Calibration);
  }

  private calibration(some: readonly number[]): Steps<Calibration> {
    const { layout } = this.grams;
    const { task } = this.results[some[0]];
    const examples = layout.heldOutExamples(some, "classes" in task ? task.classes : []);
    const exampleOf = new Int32Array(layout.rows.length).fill(-1);
    examples.rows.forEach((point, example) => (exampleOf[point] = example));
    const folds = some.map((fold) => {
      const { first, end } = layout.heldOut(fold);
      const members = exampleOf.subarray(first, end);
      const isMember = (_: number, at: number): boolean => members[Math.floor(at / machineCount(task))] >= 0;
      return {
        members: members.filter((example) => example >= 0),
        scores: this.results[fold].machineScores.filter(isMember),
      };
    });
    return fitSigmoids(this.engine, { task, examples, folds });
  }
}
