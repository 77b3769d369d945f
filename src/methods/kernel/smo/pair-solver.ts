import type { I32s, Reals } from "../../../../bindings/block";
import type { Steps } from "../../../../bindings/job";
import type { Struct } from "../../../../bindings/struct";
import type { GramView } from "../../../kernel/gram-view";
import { paddedCount } from "../../../kernel/panel";
import type { Dual } from "../dual/dual";
import type { DualTask } from "../dual/fit-duals";

/** Values that one call sweeps, which keeps it to a few milliseconds. */
const VALUES_PER_CALL = 2 ** 21;
/** One call lowers the violation by at most this factor: its f32 sweeps cannot see further. */
const DEEPEST_REDUCTION = 1e-4;
/** Calls that may pass with no gain before the fit counts as stalled. */
const MOST_IDLE_CALLS = 20;

/** SMO proper, on duals small enough to have their whole Gram matrix. */
export class PairSolver {
  private readonly block: Reals;
  private readonly struct: Struct<"PairSolver">;
  private idleCalls = 0;
  private hasOwnRows = false;

  constructor(
    private readonly task: DualTask,
    capacity: number,
  ) {
    const { scope, gram } = task;
    const room = paddedCount(capacity);
    const reals = (length: number): Reals => scope.reals(gram.wide, { room: length });
    this.block = reals(capacity * room);
    this.struct = scope.struct("PairSolver", {
      wide: gram.wide,
      gram: this.block,
      rows: scope.i32({ room }),
      halfDiagonal: reals(room),
      residuals: reals(room),
      offsets: reals(4 * room),
      changes: scope.f64({ room }),
      changedRows: scope.i32({ room }),
    });
  }

  /** Works on `dual`, whose variables are these members of `gram`, until its violation is at most `goal`. */
  *reduce(dual: Dual, gram: GramView, members: I32s, count: number, goal: number, mostSteps: number): Steps {
    const { engine, monitor } = this.task;
    const { struct } = this;
    // The task's own dual always has the same members, so the rows from its last turn still hold.
    if (!(dual === this.task.dual && this.hasOwnRows)) {
      if (gram.rowSource) struct.set({ source: yield* gram.rowSource(members, count) });
      else yield* gram.block(members, count, this.block);
      engine.call.preparePairs(struct.set({ dual: dual.struct, lazy: gram.rowSource !== undefined }));
    }
    this.hasOwnRows = dual === this.task.dual && gram.rowSource !== undefined;

    for (let left = mostSteps; left > 0;) {
      const violation = engine.call.measureViolation(dual.struct);
      if (violation <= goal || !monitor.allows(dual === this.task.dual ? violation : Infinity)) return;
      const allowed = Math.min(left, monitor.iterationsLeft, Math.ceil(VALUES_PER_CALL / count));
      const decrease = struct.get("decrease");
      // A little past the goal, so that rounding does not call for another turn.
      const steps = yield* engine.run(
        "optimizePairs",
        struct,
        Math.max(0.99 * goal, DEEPEST_REDUCTION * violation),
        allowed,
      );
      monitor.iterations += steps;
      left -= steps;
      this.idleCalls = struct.get("decrease") > decrease ? 0 : this.idleCalls + 1;
      if (this.idleCalls > MOST_IDLE_CALLS) monitor.stall();
    }
  }
}
