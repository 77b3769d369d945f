import type { F64s, I32s } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import { ExampleShape } from "../../../bindings/generated/assembly";
import type { Steps } from "../../../bindings/job";
import { counted } from "../../data/describe";
import { invalidData } from "../../data/matrix";
import { Random } from "../../optimize/random";
import type { Certificate } from "../definition";
import { type Monitor, type Supervisor, relativeGap } from "../supervisor";
import { type CacheBounds, ExampleCache, type Formulation } from "./cache";
import { evict, prune } from "./evict";
import { defaultSweeps, optimise } from "./optimise";
import type { StreamSettings } from "./options";
import { outgrownWarning, shortfallWarning } from "./warnings";
import type { StreamWeights } from "./weights";

/** The bounds have parted when new examples have added this share of the cached objective to the gap. */
const PARTING_SHARE = 0.25;
/** A source that offers every constraint depends less on fresh weights. */
const EXHAUSTIVE_PARTING_SHARE = 1;
/** Within a pass, more examples are about to move the optimum, so it is not worth finding exactly. */
const PASSING_TOLERANCE = 0.02;
const PASSING_SWEEPS = 10;
/** In later passes, examples that came back only to be evicted as they were would stall the fit. So their gap is cut to this share. */
const REVISITING_SHARE = 0.1;
/** At the end of a pass the cache's gap is brought to this share of the gap that the pass saw, or of the tolerance. */
const GAP_SHARE = 0.1;
const TOLERANCE_SHARE = 0.5;
const PASSES_IN_MEMORY = 1000;

/** What a source says of itself. */
export interface SourceTraits extends Formulation {
  /** Whether it offers all of an example's constraints, and not just the worst. */
  readonly isExhaustive: boolean;
}

/** For a source that calls `offer`. */
export const WORST_OFFENDERS: SourceTraits = { shape: ExampleShape.Listed, isExhaustive: false };

/** w·x ≥ margin − slack. x has the first `length` values; an index may repeat, and its values then add up. */
export interface Constraint {
  readonly margin: number;
  readonly indices: I32s;
  readonly values: F64s;
  readonly length: number;
}

export interface StreamSolution extends Certificate {
  /** As `weights.all`. */
  readonly weights: Float64Array;
}

/**
 * Minimises R(w) + Σ_i cost_i·max(0, max_j (l_ij − w·x_ij)) over examples i that it meets one at a time. It caches
 * their constraints, and optimises over the cache whenever the bounds part.
 * Ramanan, "Dual Coordinate Solvers for Large-Scale Structural SVMs", 2013, Algorithm 2.
 *
 * A source offers the same examples in the same order in every pass:
 *
 *     const solver = new StreamSolver(context, WORST_OFFENDERS, settings);
 *     solver.weights.grow(1, dimension);
 *     solver.weights.setPrior((_, { signs }) => signs.fill(1, first, end)); // only for signs or a prior
 *     do {
 *       for (const example of examples) {
 *         if (solver.isOutOfTime()) break;
 *         yield* solver.offer(cost, worstOffender(example, solver.weights.all));
 *       }
 *     } while (yield* solver.endPass());
 *     const { weights, objective, lowerBound } = solver.finish();
 *
 * For a structured output y, x is φ(truth) − φ(y) and the margin is y's loss. The weights may grow between offers, and
 * any offer may change them. The solver takes one monitor, and gives all the warnings. The objective is null unless it
 * was measured, for the weights returned, over all the examples.
 */
export class StreamSolver {
  readonly cache: ExampleCache;
  readonly weights: StreamWeights;
  /** Those that have ended. */
  passes = 0;
  /** Whether time ran out in the middle of a pass. */
  isCutShort = false;
  private readonly isExhaustive: boolean;
  private readonly supervisor: Supervisor;
  private readonly random: Random;
  private readonly mostPasses: number;
  private monitor: Monitor | undefined;
  private examplesPerPass = 0;
  private lowerBound = -Infinity;
  private best: { readonly objective: number; readonly weights: Float64Array } | undefined;
  /** A pass that holds the weights still measures their objective. The last one is for nothing else. */
  private purpose: "learning" | "measuring" | "verifying" = "learning";
  private hasMoved = false;
  private offers = 0;

  constructor(
    { engine, supervisor }: { readonly engine: Engine; readonly supervisor: Supervisor },
    { isExhaustive, ...formulation }: SourceTraits,
    private readonly settings: StreamSettings,
  ) {
    this.isExhaustive = isExhaustive;
    this.supervisor = supervisor;
    this.cache = new ExampleCache(engine, formulation, Math.floor(settings.cacheMB * 2 ** 20));
    this.weights = this.cache.weights;
    this.random = new Random(engine, engine.memory, settings.seed);
    this.mostPasses = settings.passes ?? PASSES_IN_MEMORY;
  }

  /** Once this has said true, the pass counts as unfinished, and the source should end it. */
  isOutOfTime(): boolean {
    return (this.isCutShort ||= this.supervisor.isOutOfTime && this.cache.struct.get("position") > 0);
  }

  /** Offers the next example by its most violated constraint, or by one of length 0 and margin 0 if none is violated. */
  *offer(cost: number, { margin, indices, values, length }: Constraint): Steps {
    const { engine, struct } = this.cache;
    while (!engine.call.offerOffender(struct, cost, margin, indices, values, length)) yield* this.attend();
    yield* this.attend();
    if (++this.offers % 16 === 0) yield [];
  }

  /** Does what the last offer calls for: makes the room that it wanted, or optimises if the bounds have parted. */
  *attend(): Steps {
    const { struct } = this.cache;
    if (struct.get("wantedBytes") > 0) yield* this.makeRoom(struct.get("wantedBytes"));
    else if (struct.get("addedGap") > struct.get("allowedGap")) yield* this.optimiseInPassing();
  }

  *makeRoom(bytes: number): Steps {
    const { cache } = this;
    if (cache.usedBytes + bytes > cache.limit && cache.examples > 0) {
      if (this.purpose !== "learning") yield* cache.assess();
      else yield* this.optimiseInPassing(this.passes > 0 && this.hasOutgrown ? REVISITING_SHARE : 1);
      yield* evict(cache, bytes, this.mostPasses > 1);
    }
    if (cache.usedBytes + bytes > cache.capacity) cache.grow(bytes);
  }

  /** Ends a pass, and says whether another is wanted. */
  *endPass(): Steps<boolean> {
    const { cache, settings } = this;
    const { tolerance, maxIterations = defaultSweeps(cache.examples) } = settings;
    const monitor = (this.monitor ??= this.supervisor.monitor({ tolerance, maxIterations }));
    if (this.isCutShort) {
      if (this.passes === 0) yield* this.optimiseInPassing();
      return monitor.allows(Infinity);
    }
    this.countExamples();
    const objective = this.weights.values().penalty + cache.pass.get("loss");
    const isMeasured = ++this.passes > 1 && !this.hasMoved;
    if (isMeasured) this.record(objective);
    if (this.purpose === "verifying" || this.gap <= tolerance) return false;
    const seenGap = cache.pass.get("gap") / objective;
    // What is left of the gap then lies with frozen multipliers, out of reach.
    if (isMeasured && this.isStuck(seenGap)) return false;

    const isLast = this.isComplete || this.passes >= this.mostPasses;
    const goal = Math.max(TOLERANCE_SHARE * tolerance, isLast ? 0 : Math.min(PASSING_TOLERANCE, GAP_SHARE * seenGap));
    yield* this.optimiseAtEnd(monitor, this.isComplete ? tolerance : goal);
    if (this.isComplete || monitor.stop === "time") return false;
    if (isLast || monitor.stop) {
      if (settings.verify === false) return this.preferLatest();
      this.purpose = "verifying";
    } else this.purpose = seenGap <= tolerance && !isMeasured ? "measuring" : "learning";

    if (!this.isExhaustive) yield* prune(cache);
    cache.rewind();
    if (this.purpose !== "learning") cache.struct.set({ allowedGap: Infinity });
    this.hasMoved = false;
    return true;
  }

  /** The best weights that were measured, or else the latest. It frees the solver's memory. */
  finish(): StreamSolution {
    const { monitor, supervisor, settings, best, gap } = this;
    const weights = new Float64Array(this.weights.all.length);
    weights.set(best?.weights ?? this.weights.all.view);
    if (monitor && best) monitor.error = gap;
    if (monitor && gap <= settings.tolerance) monitor.continues(gap);
    else if (monitor && !monitor.stop) {
      // The monitor is for the cached problem, which was solved.
      monitor.continues(0);
      const lacksRoom = this.isExhaustive || this.hasOutgrown;
      supervisor.doubt(shortfallWarning(this.passes - Number(this.purpose === "verifying"), gap, settings, lacksRoom));
    }
    if (this.hasOutgrown) supervisor.warn(outgrownWarning(settings, gap <= settings.tolerance));
    this.cache.release();
    return { weights, objective: best?.objective ?? null, lowerBound: best ? this.lowerBound : null };
  }

  /** Whether the cached problem is the whole problem. */
  private get isComplete(): boolean {
    return this.isExhaustive && this.cache.struct.get("dropped") === 0;
  }

  private get hasOutgrown(): boolean {
    return this.cache.struct.get("frozen") > 0;
  }

  private get gap(): number {
    return this.best ? relativeGap(this.best.objective, this.lowerBound) : Infinity;
  }

  private isStuck(seenGap: number): boolean {
    return this.hasOutgrown && seenGap <= Math.min(this.settings.tolerance, GAP_SHARE * this.gap);
  }

  private preferLatest(): false {
    this.best = undefined;
    return false;
  }

  private record(objective: number): void {
    if (!this.best || objective < this.best.objective) this.best = { objective, weights: this.weights.all.copy() };
  }

  private countExamples(): void {
    const examples = this.cache.struct.get("position");
    if (this.passes === 0) this.examplesPerPass = examples;
    if (examples === this.examplesPerPass) return;
    throw invalidData(
      `Pass ${this.passes + 1} over the data had ${counted(examples, "example")}, but the first had ${counted(this.examplesPerPass, "example")}. Give the same rows in the same order each time.`,
    );
  }

  private *optimiseInPassing(gapShare = 1): Steps {
    let wanted: number | undefined;
    const goal = ({ objective, gap }: CacheBounds): number =>
      Math.min(PASSING_TOLERANCE * objective, (wanted ??= gapShare * gap));
    const allows = (_: CacheBounds, sweeps: number): boolean => {
      this.hasMoved ||= sweeps > 0;
      return sweeps === 0 || !this.supervisor.isOutOfTime;
    };
    this.resume(yield* optimise(this.cache, this.random, { goal, sweeps: PASSING_SWEEPS, allows }));
  }

  private *optimiseAtEnd(monitor: Monitor, tolerance: number): Steps {
    // The lower bound counts the frozen examples too.
    const goal = ({ objective, lowerBound }: CacheBounds): number => tolerance * Math.max(objective, lowerBound);
    const allows = ({ objective, lowerBound, gap }: CacheBounds, sweeps: number): boolean => {
      monitor.iterations += sweeps;
      this.lowerBound = Math.max(this.lowerBound, lowerBound);
      if (this.isComplete) this.record(objective);
      return monitor.allows(this.best ? this.gap : gap / objective);
    };
    this.resume(yield* optimise(this.cache, this.random, { goal, sweeps: monitor.iterationsLeft, allows }));
  }

  private resume({ objective }: CacheBounds): void {
    if (!Number.isFinite(objective))
      throw invalidData(
        "The fit overflowed: its objective is not a finite number. Scale the features and labels down, or lower C.",
      );
    const share = this.isExhaustive ? EXHAUSTIVE_PARTING_SHARE : PARTING_SHARE;
    this.cache.struct.set({ addedGap: 0, allowedGap: share * objective });
  }
}
