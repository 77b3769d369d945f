import type { I32s } from "../../../../bindings/block";
import type { Steps } from "../../../../bindings/job";
import { sequence } from "../../../data/column-map";
import type { GramView } from "../../../kernel/gram-view";
import { Dual } from "../dual/dual";
import type { DualTask } from "../dual/fit-duals";
import { PairSolver } from "./pair-solver";
import { WorkingSets } from "./working-sets";

/** A working set is solved until its violation is this share of the whole problem's, or for so many steps a member. */
const WORKING_SET_GOAL = 0.1;
const STEPS_PER_MEMBER = 10;
/** The variables that can still move become a problem of their own once they are this share of all. */
const SHRUNK_SHARE = 0.5;
/** That problem is solved until its violation is this share of what it was. */
const SHRUNK_GOAL = 0.01;
/** Where every member costs a row, a problem is still taken whole up to this size. */
const LARGEST_WHOLE_BLOCK = 128;
/** A problem that is taken whole comes back for a look at its rounding after so many steps a variable. */
const STEPS_PER_LOOK = 100;
/** Rounds that may pass with nothing moved before the fit counts as stalled. */
const MOST_IDLE_ROUNDS = 5;

/**
 * Solves a dual problem by parts. A round takes a working set of the worst violators, runs SMO inside it, and
 * updates all residuals in one product. Shrinking is the same step a level up: the variables that can still
 * move become a problem of their own, and the others hear of the outcome only once, at its end.
 */
export class Decomposition {
  private readonly capacity: number;
  private readonly working: Dual;
  private readonly pairs: PairSolver;
  /** The shrunk problems under way, each a part of the one before. */
  private readonly shrunk: { readonly members: I32s; readonly part: Dual }[] = [];

  constructor(
    private readonly task: DualTask,
    private readonly shrinking: boolean,
  ) {
    const { engine, scope, dual, gram } = task;
    this.capacity = Math.min(dual.size, gram.largestBlock);
    this.working = new Dual(engine, scope, dual.form, this.capacity);
    this.pairs = new PairSolver(task, this.capacity);
  }

  solve(): Steps {
    return this.reduce(this.task.dual, this.task.gram, this.task.monitor.limits.tolerance);
  }

  /** A copy of β, with the moves that shrunk problems have not yet handed back. */
  currentBeta(): Float64Array {
    const levels = [this.task.dual, ...this.shrunk.map(({ part }) => part)].map(({ beta }) => beta.copy());
    for (let level = this.shrunk.length; level > 0; level--) {
      const members = this.shrunk[level - 1].members.view;
      levels[level].forEach((value, at) => (levels[level - 1][members[at]] = value));
    }
    return levels[0];
  }

  /** Works on a problem until its violation is at most `goal`, or the fit must end. */
  private reduce(dual: Dual, gram: GramView, goal: number): Steps {
    const isWhole = dual.size <= this.capacity && (gram.rowSource !== undefined || dual.size <= LARGEST_WHOLE_BLOCK);
    return isWhole ? this.reduceWhole(dual, gram, goal) : this.reduceByParts(dual, gram, goal);
  }

  private *reduceWhole(dual: Dual, gram: GramView, goal: number): Steps {
    const scope = this.task.engine.scope();
    const all = scope.i32(sequence(dual.size));
    while (this.goesOn(dual, this.task.engine.call.measureViolation(dual.struct), goal)) {
      yield* this.pairs.reduce(dual, gram, all, dual.size, goal, STEPS_PER_LOOK * dual.size);
    }
    scope.release();
  }

  private *reduceByParts(dual: Dual, gram: GramView, goal: number): Steps {
    const { engine, monitor } = this.task;
    const scope = engine.scope();
    const sets = new WorkingSets(engine, scope, dual, gram, this.capacity, dual === this.task.dual);
    const violators = scope.i32({ room: dual.size });
    for (let idleRounds = 0; ;) {
      const violation = yield* dual.violation();
      if (!this.goesOn(dual, violation, goal)) break;
      const movable =
        this.shrinking && gram.shrinkingPays ? engine.call.listViolators(dual.struct, violators) : dual.size;
      const moved =
        movable <= SHRUNK_SHARE * dual.size
          ? yield* this.reduceShrunk(dual, gram, violators, movable, Math.max(goal, SHRUNK_GOAL * violation))
          : yield* this.reduceWorkingSet(dual, gram, sets, Math.max(goal / 2, WORKING_SET_GOAL * violation));
      idleRounds = moved ? 0 : idleRounds + 1;
      if (idleRounds > MOST_IDLE_ROUNDS) monitor.stall();
    }
    scope.release();
  }

  private goesOn(dual: Dual, violation: number, goal: number): boolean {
    const { monitor, isAbandoned } = this.task;
    return dual === this.task.dual
      ? monitor.continues(violation) && !isAbandoned()
      : violation > goal && monitor.allows(violation);
  }

  private *reduceWorkingSet(dual: Dual, gram: GramView, sets: WorkingSets, goal: number): Steps<number> {
    const count = yield* sets.next();
    dual.restrict(sets.members, count, this.working);
    if (count > 1) yield* this.pairs.reduce(this.working, gram, sets.members, count, goal, STEPS_PER_MEMBER * count);
    const moved = yield* dual.absorb(sets.members, this.working, gram);
    sets.record(moved);
    return moved;
  }

  private *reduceShrunk(dual: Dual, gram: GramView, members: I32s, count: number, goal: number): Steps<number> {
    const { engine } = this.task;
    const scope = engine.scope();
    const part = new Dual(engine, scope, dual.form, count);
    dual.restrict(members, count, part);
    this.shrunk.push({ members, part });
    yield* this.reduce(part, gram.restrict(scope, members, count), goal);
    this.shrunk.pop();
    const moved = yield* dual.absorb(members, part, gram);
    scope.release();
    return moved;
  }
}
