import type { F64s } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import { Tile } from "../../../bindings/generated/assembly";
import type { Job, Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { ResidentMatrix } from "../../data/resident-matrix";
import type { Gram } from "../../kernel/gram";
import { Panel, type Targets, paddedCount } from "../../kernel/panel";
import { weightsByColumn } from "../../kernel/product-weights";
import { PRODUCT_WIDTH } from "../../kernel/streamed-view";
import { Vector } from "../../optimize/vector";
import type { Terms } from "./terms";

const NANOSECONDS_PER_LOG = 1.5;
/** The moments of so many points are kept at a time. */
const MOMENT_ROWS = 1024;

/** The job on one panel of some terms, given their points and weights from the panel's first on. */
type PanelJob = (panel: Panel, weights: F64s, first: number, count: number) => Job;

/** Products with an RBF Gram matrix, and the sum of the derivatives of some of them by the logarithm of gamma. */
export class KernelSums {
  byGamma = 0;
  /** Per compact column: the derivative by its own gamma, not by the logarithm. Undefined unless it is wanted. */
  readonly byFeatureGamma: Float64Array | undefined;
  private readonly engine: Engine;

  constructor(
    private readonly gram: Gram,
    /** Its rows are the Gram matrix's points. */
    private readonly x: ResidentMatrix,
    hasFeatureGammas: boolean,
  ) {
    this.engine = gram.space.engine;
    this.byFeatureGamma = hasFeatureGammas ? new Float64Array(x.columns) : undefined;
  }

  /** K[points, terms]·terms. */
  *times(points: Int32Array, terms: Terms): Steps<Float64Array> {
    const scope = this.engine.scope();
    const [targets, negated] = [this.targets(scope, points), Vector.of(this.engine, scope, points.length)];
    yield* this.overPanels(terms, (panel, weights) => panel.subtractProduct(targets, weights, negated.block));
    const sums = negated.scale(-1).toArray();
    scope.release();
    return sums;
  }

  /** Adds the derivatives of leftᵀ·K·right, and returns K·left at the points of `right`. */
  *differentiate(left: Terms, right: Terms): Steps<Float64Array> {
    const { engine, gram } = this;
    const scope = engine.scope();
    const targets = this.targets(scope, right.points);
    const [sums, slopes] = [scope.f64(targets.list.length), scope.f64(targets.list.length)];
    yield* this.overPanels(left, (panel, weights, _, count) => {
      const split = {
        count: sums.length,
        nanosecondsEach: count * (gram.space.nanosecondsPerValue + NANOSECONDS_PER_LOG),
        multiple: Tile.StripRows,
        scratchBytes: Tile.StripRows * paddedCount(count) * gram.space.valueBytes,
      };
      return engine.split("addBlockSlopes", split, panel.against(targets), weights, sums, slopes);
    });
    this.byGamma += engine.call.vectorDot(scope.f64(right.weights), slopes, slopes.length);
    const result = sums.copy();
    scope.release();
    if (this.byFeatureGamma) yield* this.differentiateByFeature(left, right, result, this.byFeatureGamma);
    return result;
  }

  /** Subtracts Σ left[i]·right[j]·K[i][j]·(x[i] − x[j])², with the square written out so that it takes one matrix product. */
  private *differentiateByFeature(left: Terms, right: Terms, leftSums: Float64Array, out: Float64Array): Steps {
    const { engine, x } = this;
    const { columns } = x;
    const [scope, batch, brief] = [engine.scope(), engine.scope(), engine.scope()];
    const spreads = scope.f64(columns);
    const add = (terms: Terms, sums: Float64Array, moments?: F64s): void => {
      const [points, weights, own] = [brief.i32(terms.points), brief.f64(terms.weights), brief.f64(sums)];
      const width = moments ? columns : 0;
      engine.call.addFeatureSpreads(x.struct, points, weights, own, points.length, moments ?? own, width, spreads);
      brief.release();
    };
    add(right, leftSums);
    const rightPoints = scope.i32(right.points);
    for (let start = 0; start < left.points.length; start += MOMENT_ROWS) {
      const end = start + MOMENT_ROWS;
      const some = { points: left.points.subarray(start, end), weights: left.weights.subarray(start, end) };
      const [targets, moments] = [this.targets(batch, some.points), batch.f64(some.points.length * columns)];
      yield* this.overPanels(right, (panel, weights, first, count) => {
        brief.release();
        const weighted = brief.f64(count * columns);
        engine.call.weighRows(x.struct, rightPoints.subarray(first), weights, count, columns, weighted);
        return panel.addScores(targets, weightsByColumn(engine, brief, weighted, count, columns, 1), moments);
      });
      add(some, yield* this.times(some.points, right), moments);
      batch.release();
    }
    spreads.view.forEach((spread, column) => (out[column] -= spread));
    scope.release();
  }

  private targets(scope: Scope, points: Int32Array): Targets {
    return { points: this.gram.points, list: scope.i32(points) };
  }

  private *overPanels(terms: Terms, job: PanelJob): Steps {
    const scope = this.engine.scope();
    const [points, weights] = [scope.i32(terms.points), scope.f64(terms.weights)];
    const panel = new Panel(this.gram.space, scope, this.gram.points, PRODUCT_WIDTH);
    for (let first = 0; first < points.length; first += PRODUCT_WIDTH) {
      const count = Math.min(PRODUCT_WIDTH, points.length - first);
      yield* panel.pack(points.subarray(first), count);
      yield [job(panel, weights.subarray(first), first, count)];
    }
    scope.release();
  }
}
