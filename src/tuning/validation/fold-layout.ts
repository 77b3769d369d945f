import { sequence } from "../../data/column-map";
import { type Dataset, rowWeights } from "../../data/dataset";
import {
  type ClassWeights,
  type Examples,
  classExamples,
  regressionExamples,
  unlabelledExamples,
} from "../../data/examples";
import type { Features } from "../../data/features";
import type { Label } from "../../data/labels";
import type { Range } from "../../data/ranges";
import { takeRows } from "../../data/take-rows";
import type { Request } from "../../methods/options/resolve";
import type { Supervisor } from "../../methods/supervisor";
import { type Task, predictionsFrom, scoreCount } from "../../models/task";
import type { Folds } from "./folds";
import type { HeldOut } from "./held-out";

/** What stands in for a fold's model, where none is built. */
export interface FoldFit {
  readonly task: Task;
  readonly request: Request;
  readonly supervisor: Supervisor;
  /** It has the warnings about the kernel, which folds share. */
  readonly common: Supervisor;
}

/**
 * The rows sorted by fold and then by class. In the Gram matrix of these points, a fold's held-out rows are one
 * range, and each of its problems is a few ranges that the other folds' problems have too.
 */
export class FoldLayout {
  /** Per point: its row of the folds' data. */
  readonly rows: Int32Array;
  readonly data: Dataset<Features>;
  private readonly foldOf: Int32Array;
  private readonly weights: Float64Array;

  constructor({ data, foldOf }: Folds, hasClasses: boolean) {
    const weights = rowWeights(data, foldOf.length);
    const places = new Map<unknown, number>();
    const strata = sequence(foldOf.length).map((row) => {
      if (weights[row] === 0) return -1;
      const label = hasClasses && data.y?.[row];
      return places.get(label) ?? places.set(label, places.size).size - 1;
    });
    this.rows = sequence(foldOf.length).sort((a, b) => foldOf[a] - foldOf[b] || strata[a] - strata[b] || a - b);
    this.data = takeRows(data, this.rows);
    this.foldOf = this.rows.map((row) => foldOf[row]);
    this.weights = rowWeights(this.data, foldOf.length);
  }

  heldOut(fold: number): Range {
    return { first: this.foldOf.indexOf(fold), end: this.foldOf.lastIndexOf(fold) + 1 };
  }

  /** The points that the fold's model is fitted to. */
  examples(fold: number, { method, candidates }: Request): Examples {
    const { first, end } = this.heldOut(fold);
    const data = { ...this.data, weights: this.weights.slice().fill(0, first, end) } as Dataset;
    const count = this.rows.length;
    if (method.task === "classification")
      return classExamples(data, count, candidates[0].options.classWeights as ClassWeights | undefined);
    return (method.task === "novelty" ? unlabelledExamples : regressionExamples)(data, count);
  }

  /** The points of these classes that these folds hold out. */
  heldOutExamples(folds: readonly number[], classes: readonly Label[]): Examples {
    const [wanted, known] = [new Set(folds), new Set<unknown>(classes)];
    const weights = this.weights.map((weight, point) =>
      wanted.has(this.foldOf[point]) && known.has(this.data.y?.[point]) ? weight : 0,
    );
    return classExamples({ ...this.data, weights } as Dataset, this.rows.length, undefined, classes);
  }

  /** From `scoreCount` scores for each of the fold's points, which go back into the order of their rows. */
  results(fold: number, { task, request, supervisor, common }: FoldFit, byPoint: Float64Array): HeldOut {
    const { first, end } = this.heldOut(fold);
    const own = this.rows.subarray(first, end);
    const order = sequence(own.length).sort((a, b) => own[a] - own[b]);
    const width = scoreCount(task);
    const scores = byPoint.map((_, at) => byPoint[order[Math.floor(at / width)] * width + (at % width)]);
    return {
      task,
      options: request.candidates[0].options as HeldOut["options"],
      hasProbabilities: false,
      rows: order.map((point) => own[point]),
      scores,
      predictions: predictionsFrom(task, scores),
      converged: supervisor.converged,
      iterations: supervisor.iterations,
      warnings: [...supervisor.warnings(), ...common.warnings()],
    };
  }

  /** The listed points as ranges, none of which spans two folds. */
  rangesOf(points: Int32Array): Range[] {
    const ranges: Range[] = [];
    for (let start = 0, at = 1; at <= points.length; at++) {
      const last = points[at - 1];
      if (at < points.length && points[at] === last + 1 && this.foldOf[last] === this.foldOf[last + 1]) continue;
      ranges.push({ first: points[start], end: last + 1 });
      start = at;
    }
    return ranges;
  }
}
