import type { F64s } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import { sequence } from "../../data/column-map";
import { type Rows, shapeOf } from "../../data/matrix";
import { ResidentMatrix } from "../../data/resident-matrix";
import type { Gram } from "../../kernel/gram";
import { kernelErrors } from "../../kernel/rounding";
import { KernelSpace } from "../../kernel/space";
import type { FitContext, TrainingSet } from "../../methods/definition";
import { isUsable, precisionsToTry } from "../../methods/kernel/precision";
import { setUpKernel } from "../../methods/kernel/setup";
import type { SmoSettings } from "../../methods/kernel/smo/solver";
import type { Request } from "../../methods/options/resolve";
import { kernelSettings } from "../../methods/options/shared";
import { Supervisor } from "../../methods/supervisor";
import { FoldLayout } from "./fold-layout";
import { type Folds, pipelineKey } from "./folds";
import { GramStore } from "./gram-store";

/** Held-out scores are only compared, and may be this many times rougher than a model's. */
const ROUGHNESS = 10;
/** Up to this many rows, folds that each have a Gram matrix of their own still run side by side. */
const MOST_ROWS_SIDE_BY_SIDE = 3000;
export const FOLDS_SIDE_BY_SIDE = 5;
/** For a method that has no such options. */
const USUAL_SETTINGS = { precision: "f64", cacheMB: kernelSettings.cacheMB.default } as const;

/** A Gram matrix of all the points, and how far its rounding may be trusted. */
export interface SharedGram {
  readonly gram: Gram;
  /** Per point, the likely rounding error of its kernel values. */
  readonly errors: F64s;
  readonly mostScoreError: number;
}

/** It says whether it is done. If not, it is called again with finer kernel values. */
export type GramWork = (context: FitContext, shared: SharedGram) => Steps<boolean>;

/** The Gram matrices of all the rows, held out or not. Folds share one unless each has a pipeline or a gamma of its own. */
export class FoldGrams {
  readonly layout: FoldLayout;
  private readonly store: GramStore;

  constructor(
    private readonly engine: Engine,
    private readonly folds: Folds,
    private readonly variesGamma: boolean,
    hasClasses: boolean,
  ) {
    this.layout = new FoldLayout(folds, hasClasses);
    this.store = new GramStore(engine);
  }

  /** How many of the `sets` may be worked on at once. */
  get setsSideBySide(): number {
    return this.folds.foldOf.length <= MOST_ROWS_SIDE_BY_SIDE ? FOLDS_SIDE_BY_SIDE : 1;
  }

  /** The folds, in sets that have one Gram matrix. */
  sets(request: Request): number[][] {
    const all = Array.from(sequence(this.folds.count));
    const areApart = this.hasPipeline(request) || request.candidates[0].options.gamma === "scale";
    return areApart ? all.map((fold) => [fold]) : [all];
  }

  trainingSet(x: ResidentMatrix, fold: number, request: Request): TrainingSet {
    const name = this.layout.data.source?.name ?? "x";
    return { ...this.layout.examples(fold, request), x, name, kernelColumns: undefined };
  }

  /** Runs `work` on the Gram matrix of the fold's set, which so many fits will read: in f32, and then in f64 if need be. */
  *withGram(fold: number, request: Request, fits: number, work: GramWork): Steps {
    const { engine, layout } = this;
    const settings = { ...USUAL_SETTINGS, ...request.candidates[0].options } as SmoSettings;
    const [scope, attempt] = [engine.scope(), engine.scope()];
    const pipeline = this.hasPipeline(request) ? this.folds.prepared(fold, request).pipeline : undefined;
    const rows = pipeline?.apply(engine, layout.data.x, layout.data.groups) ?? (layout.data.x as Rows);
    const x = new ResidentMatrix(engine, scope, rows, shapeOf(rows));
    const context = { engine, data: this.trainingSet(x, fold, request), supervisor: new Supervisor() };
    const setup = yield* setUpKernel(context, settings);
    const use = {
      source: pipeline ? `${fold} ${pipelineKey(request)}` : "",
      fits,
      variesGamma: this.variesGamma || (!pipeline && settings.gamma === "scale"),
      segments: Math.max(1, context.data.classes.length) * this.folds.count,
      cacheMB: settings.cacheMB,
    };
    for (const [precision, mostError] of precisionsToTry(settings, setup.layout)) {
      attempt.release();
      const space = new KernelSpace(engine, attempt, setup.kernel, setup.layout, precision);
      const points = yield* space.points(attempt, x, sequence(x.rows));
      const [errors, mostScoreError] = [kernelErrors(space, points), ROUGHNESS * mostError];
      if (!isUsable(errors, precision, mostScoreError)) continue;
      const gram = yield* this.store.gram(attempt, space, points, use);
      if (yield* work(context, { gram, errors: attempt.f64(errors), mostScoreError })) break;
    }
    attempt.release();
    scope.release();
  }

  private hasPipeline(request: Request): boolean {
    return this.folds.prepared(0, request).pipeline !== undefined;
  }
}
