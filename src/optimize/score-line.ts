import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import { alone, totals } from "./collective";
import type { Parabola } from "./line-search";
import type { LossTerms } from "./loss";
import type { Vector } from "./vector";

const MOST_SEARCH_STEPS = 40;

/** Loss terms at the scores start + step·change. Its user fills in those two, which start as zeros. */
export class ScoreLine {
  readonly start: Vector;
  readonly change: Vector;
  private readonly scores: Vector;
  private readonly blockSlopes: Vector;
  private readonly blockCurvatures: Vector;
  private readonly struct: Struct<"ScoreLine">;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    private readonly terms: LossTerms,
    /** Whose terms `minimiseSmooth` counts as well. */
    private readonly ranks = alone,
  ) {
    [this.start, this.change, this.scores] = Array.from({ length: 3 }, () => terms.costs.zeros(scope));
    const perBlock = terms.costs.subarray(0, terms.split.count);
    [this.blockSlopes, this.blockCurvatures] = [perBlock.zeros(scope), perBlock.zeros(scope)];
    this.struct = scope.struct("ScoreLine", {
      terms: terms.struct,
      start: this.start.block,
      change: this.change.block,
      blockSlopes: this.blockSlopes.block,
      blockCurvatures: this.blockCurvatures.block,
    });
  }

  /** As `LossTerms.total`. */
  total(step: number, slopes?: Vector, curvatures?: Vector): Steps<number> {
    return this.terms.total(this.scores.combine(1, this.start, step, this.change), slopes, curvatures);
  }

  advance(step: number): void {
    this.start.addScaled(step, this.change);
  }

  /** For the hinge loss: the step ≥ 0 that minimises the parabola plus the terms. It overwrites `spare`. */
  *minimiseHinges({ curvature, slope }: Parabola, spare: Vector): Steps<number> {
    const { engine, scores } = this;
    const count = yield* engine.run("listHingeKinks", this.struct, scores.block, spare.block);
    return yield* engine.run(
      "minimiseOverKinks",
      scores.block,
      spare.block,
      count,
      curvature,
      slope + this.blockSlopes.view[0],
    );
  }

  /** For a smooth loss: the same to a relative accuracy, by Newton's method from 1 inside a shrinking bracket. */
  *minimiseSmooth(regulariser: Parabola, accuracy: number): Steps<number> {
    let [low, high, step] = [0, Infinity, 1];
    for (let tries = 0; tries < MOST_SEARCH_STEPS; tries++) {
      yield [this.engine.split("sumLineDerivatives", this.terms.split, this.struct, step)];
      const [termSlope, termCurvature] = totals(this.ranks, this.blockSlopes.sum(), this.blockCurvatures.sum());
      const slope = regulariser.slope + regulariser.curvature * step + termSlope;
      if (slope === 0) break;
      if (slope < 0) low = step;
      else high = step;
      const next = step - slope / (regulariser.curvature + termCurvature);
      if (Math.abs(next - step) <= accuracy * step) return next;
      const fallback = high === Infinity ? 2 * step : low === 0 ? high / 4 : (low + high) / 2;
      step = next > low && next < high ? next : fallback;
    }
    return step;
  }
}
