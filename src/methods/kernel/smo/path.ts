import type { F64s } from "../../../../bindings/block";
import type { Steps } from "../../../../bindings/job";
import type { Monitor } from "../../supervisor";
import type { LoadedDual } from "../dual/fit-duals";
import { Decomposition } from "./decomposition";

/**
 * Solves one dual at rising values of C, each from the solution before it. C multiplies the box, and any sum that
 * β must keep.
 */
export class CostPath {
  private readonly task: LoadedDual & { monitor: Monitor };
  private readonly decomposition: Decomposition;

  constructor(loaded: LoadedDual, monitor: Monitor, shrinking: boolean) {
    this.task = { ...loaded, monitor };
    this.decomposition = new Decomposition(this.task, shrinking);
  }

  solve(): Steps {
    return this.decomposition.solve();
  }

  /** Multiplies C by `ratio`, which is at least 1, and returns what that has multiplied β by. */
  raise(ratio: number, monitor: Monitor): number {
    const { engine, dual, targets, posed } = this.task;
    const factor = posed.start || this.growthPays(ratio, targets) ? ratio : 1;
    engine.call.rescaleDual(dual.struct, targets, ratio, factor);
    this.task.monitor = monitor;
    return factor;
  }

  /** Whether ratio·β has a lower objective than β. It does while most support vectors are at their bounds. */
  private growthPays(ratio: number, targets: F64s): boolean {
    const { engine, dual } = this.task;
    return (
      (ratio + 1) * engine.call.halfSquaredNorm(dual.struct, targets) < engine.call.dualReward(dual.struct, targets)
    );
  }
}
