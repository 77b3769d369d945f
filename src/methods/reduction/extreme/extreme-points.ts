import type { Bytes, F64s, I32s, Reals } from "../../../../bindings/block";
import { KeySort } from "../../../../bindings/generated/assembly";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { Struct } from "../../../../bindings/struct";
import type { Gram } from "../../../kernel/gram";
import { Panel, paddedCount } from "../../../kernel/panel";

/** Finds the approximate extreme points of one subset after another, of at most `capacity` points each. */
export class ExtremePoints {
  private readonly panel: Panel;
  private readonly block: Reals;
  private readonly hull: Struct<"SubsetHull">;
  private readonly weights: F64s;
  private readonly sortRoom: Bytes;

  constructor(
    private readonly gram: Gram,
    scope: Scope,
    capacity: number,
    epsilon: number,
  ) {
    const { wide } = gram.space;
    const [line, square] = [{ room: capacity + 1 }, { room: capacity * paddedCount(capacity) }];
    this.panel = new Panel(gram.space, scope, gram.points, capacity);
    this.block = scope.reals(wide, square);
    this.weights = scope.f64(line);
    this.sortRoom = scope.bytes({ room: KeySort.FixedBytes + KeySort.BytesPerItem * capacity });
    this.hull = scope.struct("SubsetHull", {
      wide,
      epsilon,
      gram: this.block,
      simplex: scope.struct("SimplexPoint", {
        weights: scope.f64(line),
        gradient: scope.f64(line),
        diagonal: scope.f64(line),
        scores: scope.f64(line),
      }),
      vertices: scope.i32(line),
      vertexGram: scope.reals(wide, square),
      products: scope.f64(line),
      order: scope.i32(line),
      places: scope.i32(line),
    });
  }

  /** Moves the subset's entries of `weights`, which has one for each point, onto its extreme points. */
  *concentrate(subset: I32s, weights: Float64Array): Steps {
    const { space, points } = this.gram;
    const { engine } = space;
    const { hull, panel } = this;
    hull.set({ size: subset.length, stride: paddedCount(subset.length) });
    yield* panel.pack(subset, subset.length);
    yield [panel.store({ points, list: subset }, this.block)];
    yield* engine.run("seedWithSphere", hull, this.sortRoom);
    yield* engine.run("collectCandidates", hull);
    yield* engine.run("pruneCandidates", hull);
    const [members, own] = [subset.view, this.weights.view];
    for (let i = 0; i < members.length; i++) own[i] = weights[members[i]];
    yield* engine.run("weighExtremePoints", hull, this.weights);
    // Other subsets' work may have grown the memory meanwhile, so the views are taken again.
    const [same, moved] = [subset.view, this.weights.view];
    for (let i = 0; i < same.length; i++) weights[same[i]] = moved[i];
  }
}
