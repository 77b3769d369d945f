import type { Engine } from "../../../bindings/engine";
import { WidemarginError } from "../../../bindings/errors";
import { type Steps, together } from "../../../bindings/job";
import type { ResidentMatrix } from "../../data/resident-matrix";
import type { FitContext } from "../../methods/definition";
import { sampleGram, warnOfUselessKernel } from "../../methods/kernel/diagnostics";
import { warnOfRounding } from "../../methods/kernel/precision";
import { type SmoSettings, type SmoSolver, isSmoSolver } from "../../methods/kernel/smo/solver";
import type { Request } from "../../methods/options/resolve";
import { FoldGrams, type SharedGram } from "./fold-grams";
import { FoldPath } from "./fold-path";
import { type Folds, keyWithout } from "./folds";
import type { HeldOut } from "./held-out";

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

/** Cross-validates SMO's methods on the folds' Gram matrices, which values of C always share. */
export class SharedKernel {
  private readonly grams: FoldGrams;
  private work = { done: 0, all: 1 };

  constructor(
    private readonly engine: Engine,
    private readonly folds: Folds,
    variesGamma: boolean,
    hasClasses: boolean,
  ) {
    this.grams = new FoldGrams(engine, folds, variesGamma, hasClasses);
  }

  /** How much of the current call of `validate` is done. */
  get fraction(): number {
    return Math.min(1, this.work.done / this.work.all);
  }

  /** The requests must have one `sharedKernelKey`. */
  *validate(requests: readonly Request[]): Steps<(HeldOut[] | WidemarginError)[]> {
    const { folds, grams } = this;
    const entries = requests.map((request): Entry => ({
      request,
      settings: request.candidates[0].options as SmoSettings,
      folds: [],
    }));
    this.work = { done: 0, all: entries.length * folds.count };
    const fits = grams.sets(requests[0]).map((some) => this.fitFolds(chainsOf(entries, some)));
    yield* together(fits, grams.setsSideBySide);
    return entries.map((entry) => entry.failure ?? entry.folds);
  }

  /** Fits chains that have one Gram matrix. */
  private fitFolds(chains: readonly Chain[]): Steps {
    const [{ fold, entries }] = chains;
    const fits = chains.reduce((total, chain) => total + chain.entries.length, 0);
    const left = [...chains];
    return this.grams.withGram(fold, entries[0].request, fits, (context, shared) =>
      this.attempt(context, shared, left),
    );
  }

  /** Leaves in `left` the chains for which these kernel values are too rough, and says whether there are none. */
  private *attempt(context: FitContext, shared: SharedGram, left: Chain[]): Steps<boolean> {
    const { gram } = shared;
    const chains = left.splice(0);
    const sample = yield* sampleGram(context, gram);
    const settle = (chain: Chain, path: FoldPath): void => {
      const { fold, entries } = chain;
      if (chain === chains[0]) warnOfUselessKernel(context, sample, path.steps[0].supportVectors);
      path.steps.slice(0, path.firstRough).forEach(({ supervisor, scores, scoreError }, at) => {
        warnOfRounding(supervisor, gram.space.wide ? "f64" : "f32", scoreError);
        const fit = { task: path.task, request: entries[at].request, supervisor, common: context.supervisor };
        entries[at].folds[fold] = this.grams.layout.results(fold, fit, scores as Float64Array);
      });
      if (path.firstRough < entries.length) left.push({ fold, entries: entries.slice(path.firstRough) });
    };
    yield* together(this.machines(context.data.x, chains, shared, settle), gram.concurrentFits);
    return left.length === 0;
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
      const data = this.grams.trainingSet(x, fold, entries[0].request);
      return new FoldPath(this.engine, this.grams.layout, fold, data, solver, settings);
    } catch (error) {
      if (!(error instanceof WidemarginError && error.code === "INVALID_OPTION")) throw error;
      for (const entry of entries) entry.failure ??= error;
      return undefined;
    }
  }
}
