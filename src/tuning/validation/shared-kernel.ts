import type { Engine } from "../../../bindings/engine";
import { WidemarginError } from "../../../bindings/errors";
import { type Steps, together } from "../../../bindings/job";
import { sequence } from "../../data/column-map";
import { shapeOf, type Rows } from "../../data/matrix";
import { ResidentMatrix } from "../../data/resident-matrix";
import type { Precision } from "../../kernel/kernel-function";
import { kernelErrors } from "../../kernel/rounding";
import { KernelSpace } from "../../kernel/space";
import type { FitContext, TrainingSet } from "../../methods/definition";
import { sampleGram, warnOfUselessKernel } from "../../methods/kernel/diagnostics";
import { isUsable, precisionsToTry, warnOfRounding } from "../../methods/kernel/precision";
import { type KernelSetup, setUpKernel } from "../../methods/kernel/setup";
import { type SmoSettings, type SmoSolver, isSmoSolver } from "../../methods/kernel/smo/solver";
import type { Request } from "../../methods/options/resolve";
import { Supervisor } from "../../methods/supervisor";
import type { Model } from "../../models/load";
import { predictionsFrom, scoreCount } from "../../models/task";
import { FoldLayout } from "./fold-layout";
import { FoldPath, type PathStep, type SharedGram } from "./fold-path";
import { type Folds, keyWithout, pipelineKey } from "./folds";
import { GramStore, type GramUse } from "./gram-store";
import type { HeldOut } from "./held-out";

/** Held-out scores are only compared, and may be this many times rougher than a model's. */
const ROUGHNESS = 10;
/** Up to this many rows, folds that each have a Gram matrix of their own still run side by side. */
const MOST_ROWS_SIDE_BY_SIDE = 3000;
const FOLDS_SIDE_BY_SIDE = 5;
const CHAINS_IN_TURN = 10;

/** Equal for settings that can be fitted on one Gram matrix; undefined for a setting that needs fits of its own. */
export function sharedKernelKey({ candidates: [{ solver, options }] }: Request): string | undefined {
  const { kernel, probability, maxSeconds } = options;
  if (!isSmoSolver(solver) || kernel === "linear" || kernel === "precomputed") return undefined;
  return probability || maxSeconds !== undefined
    ? undefined
    : keyWithout(options, ["C", "nu", "epsilon", "classWeights"]);
}

/** One setting, and its folds as they come in. */
interface Entry {
  readonly request: Request;
  readonly settings: SmoSettings & { readonly C?: number };
  readonly folds: HeldOut[];
  failure?: WidemarginError;
}

/** Entries that differ in C alone, by rising C, on one fold. */
interface Chain {
  readonly fold: number;
  readonly entries: readonly Entry[];
}

function chainsOf(entries: readonly Entry[], folds: readonly number[]): Chain[] {
  const chains = new Map<string, Entry[]>();
  for (const entry of [...entries].sort((a, b) => (a.settings.C ?? 0) - (b.settings.C ?? 0))) {
    const key = keyWithout(entry.request.candidates[0].options, ["C"]);
    chains.set(key, [...(chains.get(key) ?? []), entry]);
  }
  return folds.flatMap((fold) => [...chains.values()].map((own) => ({ fold, entries: own })));
}

/**
 * Cross-validates SMO's methods on a Gram matrix of all the rows, held out or not. Folds share it unless each has a
 * pipeline or a gamma of its own; values of C always do.
 */
export class SharedKernel {
  private readonly store: GramStore;
  private readonly layout: FoldLayout;
  private work = { done: 0, all: 1 };

  constructor(
    private readonly engine: Engine,
    private readonly folds: Folds,
    private readonly variesGamma: boolean,
    hasClasses: boolean,
  ) {
    this.layout = new FoldLayout(folds, hasClasses);
    this.store = new GramStore(engine);
  }

  /** How much of the current call of `validate` is done. */
  get fraction(): number {
    return Math.min(1, this.work.done / this.work.all);
  }

  /** The requests must have one `sharedKernelKey`. */
  *validate(requests: readonly Request[]): Steps<(HeldOut[] | WidemarginError)[]> {
    const { folds } = this;
    const [first] = requests;
    const entries = requests.map((request): Entry => ({
      request,
      settings: request.candidates[0].options as SmoSettings,
      folds: [],
    }));
    this.work = { done: 0, all: entries.length * folds.count };
    const hasPipeline = folds.prepared(0, first).pipeline !== undefined;
    const all = Array.from(sequence(folds.count));
    const sets = hasPipeline || entries[0].settings.gamma === "scale" ? all.map((fold) => [fold]) : [all];
    const fits = sets.map((some) => this.fitFolds(chainsOf(entries, some), hasPipeline));
    yield* together(fits, folds.foldOf.length <= MOST_ROWS_SIDE_BY_SIDE ? FOLDS_SIDE_BY_SIDE : 1);
    return entries.map((entry) => entry.failure ?? entry.folds);
  }

  /** Fits chains that have one Gram matrix: in f32, and then in f64 whatever needs it. */
  private *fitFolds(chains: readonly Chain[], hasPipeline: boolean): Steps {
    const { engine, layout } = this;
    const [{ fold, entries }] = chains;
    const [{ request, settings }] = entries;
    const scope = engine.scope();
    const pipeline = hasPipeline ? this.folds.prepared(fold, request).pipeline : undefined;
    const rows = pipeline?.apply(engine, layout.data.x, layout.data.groups) ?? (layout.data.x as Rows);
    const x = new ResidentMatrix(engine, scope, rows, shapeOf(rows));
    const context = { engine, data: this.trainingSet(x, chains[0]), supervisor: new Supervisor() };
    const setup = yield* setUpKernel(context, settings);
    const use = {
      source: pipeline ? `${fold} ${pipelineKey(request)}` : "",
      fits: chains.reduce((total, chain) => total + chain.entries.length, 0),
      variesGamma: this.variesGamma || (!pipeline && settings.gamma === "scale"),
      segments: Math.max(1, context.data.classes.length) * this.folds.count,
      cacheMB: settings.cacheMB,
    };
    for (const [precision, mostError] of precisionsToTry(settings, setup.layout))
      if (chains.length > 0)
        chains = yield* this.attempt(context, setup, use, chains, precision, ROUGHNESS * mostError);
    scope.release();
  }

  /** Returns what is left of the chains, for which this precision is too rough. */
  private *attempt(
    context: FitContext,
    setup: KernelSetup,
    use: GramUse,
    chains: readonly Chain[],
    precision: Precision,
    mostScoreError: number,
  ): Steps<readonly Chain[]> {
    const { engine } = this;
    const { x } = context.data;
    const scope = engine.scope();
    try {
      const space = new KernelSpace(engine, scope, setup.kernel, setup.layout, precision);
      const points = yield* space.points(scope, x, sequence(x.rows));
      const errors = kernelErrors(space, points);
      if (!isUsable(errors, precision, mostScoreError)) return chains;
      const gram = yield* this.store.gram(scope, space, points, use);
      const shared = { gram, errors: scope.f64(errors), mostScoreError };
      const sample = yield* sampleGram(context, gram);
      const left: Chain[] = [];
      const settle = (chain: Chain, path: FoldPath): void => {
        if (chain === chains[0]) warnOfUselessKernel(context, sample, path.steps[0].supportVectors);
        path.steps.slice(0, path.firstRough).forEach((step, at) => {
          warnOfRounding(step.supervisor, precision, step.scoreError);
          chain.entries[at].folds[chain.fold] = this.heldOut(chain.entries[at], path, step, context.supervisor);
        });
        if (path.firstRough < chain.entries.length)
          left.push({ ...chain, entries: chain.entries.slice(path.firstRough) });
      };
      yield* together(this.machines(x, chains, shared, settle), gram.concurrentFits);
      return left;
    } finally {
      scope.release();
    }
  }

  /**
   * The computations of all the chains' machines. A few chains at a time take turns by machine: fits of one pair of
   * classes read the same part of the Gram matrix, and take about as long as each other.
   */
  private *machines(
    x: ResidentMatrix,
    chains: readonly Chain[],
    shared: SharedGram,
    settle: (chain: Chain, path: FoldPath) => void,
  ): Generator<Steps> {
    const { work } = this;
    function* solve(chain: Chain, path: FoldPath, machine: number): Steps {
      const isLast = yield* path.solve(shared, machine);
      work.done += path.firstRough / path.machines;
      if (isLast) settle(chain, path);
    }
    for (let first = 0; first < chains.length; first += CHAINS_IN_TURN) {
      const some = chains.slice(first, first + CHAINS_IN_TURN);
      const paths = some.map((chain) => this.pathOf(x, chain));
      const most = Math.max(...paths.map((path) => path?.machines ?? 0));
      for (let machine = 0; machine < most; machine++)
        for (const [at, path] of paths.entries())
          if (path && machine < path.machines) yield solve(some[at], path, machine);
    }
  }

  /** Undefined if the chain's options do not suit the fold, as with a nu that is infeasible. */
  private pathOf(x: ResidentMatrix, chain: Chain): FoldPath | undefined {
    const { fold, entries } = chain;
    const solver = entries[0].request.candidates[0].solver as SmoSolver;
    const settings = entries.map((entry) => entry.settings);
    try {
      return new FoldPath(this.engine, this.layout, fold, this.trainingSet(x, chain), solver, settings);
    } catch (error) {
      if (!(error instanceof WidemarginError && error.code === "INVALID_OPTION")) throw error;
      for (const entry of entries) entry.failure ??= error;
      return undefined;
    }
  }

  private trainingSet(x: ResidentMatrix, { fold, entries }: Chain): TrainingSet {
    const name = this.layout.data.source?.name ?? "x";
    return { ...this.layout.examples(fold, entries[0].request), x, name, kernelColumns: undefined };
  }

  /** A step's result, with its points back in the order of their rows. */
  private heldOut({ request }: Entry, { task, fold }: FoldPath, step: PathStep, common: Supervisor): HeldOut {
    const { first, end } = this.layout.heldOut(fold);
    const own = this.layout.rows.subarray(first, end);
    const order = sequence(own.length).sort((a, b) => own[a] - own[b]);
    const [width, byPoint] = [scoreCount(task), step.scores as Float64Array];
    const scores = byPoint.map((_, at) => byPoint[order[Math.floor(at / width)] * width + (at % width)]);
    const { converged, iterations } = step.supervisor;
    return {
      task,
      options: request.candidates[0].options as Model["options"],
      hasProbabilities: false,
      rows: order.map((point) => own[point]),
      scores,
      predictions: predictionsFrom(task, scores),
      converged,
      iterations,
      warnings: [...step.supervisor.warnings(), ...common.warnings()],
    };
  }
}
