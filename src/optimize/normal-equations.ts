import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import { counted } from "../data/describe";
import { ensureRoomFor, factorNanoseconds, factorRoom, factorShifted, solveFactored, triangleLength } from "./cholesky";
import { conjugateGradients } from "./conjugate-gradients";
import type { DesignMatrix } from "./design-matrix";
import { ScaledDesign } from "./scaled-design";
import type { StoppingRule } from "./stopping";
import { Vector } from "./vector";

/** Sparse systems of up to this size are always factorised. */
const SMALL_SIZE = 1500;
/** The passes over the matrix that conjugate gradients are expected to take. */
const USUAL_PASSES = 1000;

/** How a system is solved: by a factor in one of the two spaces, or by conjugate gradients. */
export type Route = "features" | "examples" | "iterative";

export interface NormalSettings {
  /** The sentence that ends the refusal of a system that cannot fit. */
  readonly cure: string;
  /** Factorise in the features' space, whatever the shape. */
  readonly staysInFeatures?: boolean;
  /** Lets a fit's limits end conjugate gradients early. */
  readonly rule?: Pick<StoppingRule, "allows">;
}

/**
 * The two regularised systems of a matrix X, with diagonal weights D on its examples and E on its features:
 * E⁻¹ + XᵀDX and D⁻¹ + X·E·Xᵀ. With Z = √D·X·√E they are I + ZᵀZ and I + ZZᵀ, and the identity of Sherman, Morrison and
 * Woodbury solves either through the other, so only the smaller is factorised. An example or feature of weight 0
 * costs nothing, and is 0 in every solution.
 */
export class NormalEquations {
  readonly z: ScaledDesign;
  route: Route = "features";
  /** The Cholesky factor, at the front, unless the route is iterative. */
  factor: Vector;
  private readonly perExample: Vector;
  private readonly perFeature: Vector;
  private readonly selectedExamples: Vector;
  private readonly selectedFeatures: Vector;

  constructor(
    private readonly engine: Engine,
    private readonly scope: Scope,
    readonly x: DesignMatrix,
    private readonly settings: NormalSettings,
  ) {
    const room = (length: number): Vector => Vector.of(engine, scope, { room: length });
    this.z = new ScaledDesign(engine, scope, x);
    this.factor = room(0);
    [this.perExample, this.selectedExamples] = [room(x.examples), room(x.examples)];
    [this.perFeature, this.selectedFeatures] = [room(x.dimension), room(x.dimension)];
  }

  /** Sets D, and E if it is to change; E starts at 1. Weights are from 0 up. It refuses a factor that cannot fit. */
  *factorise(exampleWeights: Vector, featureWeights?: Vector): Steps {
    const { engine, z, settings } = this;
    yield* z.examples.select(exampleWeights);
    if (featureWeights) yield* z.features.select(featureWeights);
    const isTall = settings.staysInFeatures || z.features.count <= z.examples.count;
    const size = isTall ? z.features.count : z.examples.count;
    this.route = this.prefersIterating(isTall, size) ? "iterative" : isTall ? "features" : "examples";
    if (this.route === "iterative") return;
    this.reserve(size);
    yield* isTall ? z.featureGram(this.factor) : z.exampleGram(this.factor);
    yield* factorShifted(engine, this.factor, size);
  }

  /** values = (E⁻¹ + XᵀDX)⁻¹·values, with an entry for each feature. */
  *solveForFeatures(values: Vector): Steps {
    const own = this.z.features.gather(values, this.selectedFeatures);
    yield* this.solveSelected("features", own);
    this.z.features.scatter(own, values);
  }

  /** values = (D⁻¹ + X·E·Xᵀ)⁻¹·values, with an entry for each example. */
  *solveForExamples(values: Vector): Steps {
    const own = this.z.examples.gather(values, this.selectedExamples);
    yield* this.solveSelected("examples", own);
    this.z.examples.scatter(own, values);
  }

  /** The weights that minimise ½wᵀE⁻¹w + ½Σ D·(target − x·w)². Neither route subtracts, so none loses digits. */
  *leastSquares(targets: Vector, weights: Vector): Steps {
    const { examples, features } = this.z;
    const scaled = examples.gather(targets, this.selectedExamples);
    const solution = this.selectedFeatures.subarray(0, features.count);
    if (this.route === "examples") yield* this.solveSelected("examples", scaled);
    yield* this.across("examples", scaled, solution);
    if (this.route !== "examples") yield* this.solveSelected("features", solution);
    features.scatter(solution, weights);
  }

  /** values = (I + ZᵀZ)⁻¹·values, or (I + ZZᵀ)⁻¹·values. */
  private *solveSelected(space: "features" | "examples", values: Vector): Steps {
    if (this.route === space) return yield* solveFactored(this.engine, this.factor, values);
    const other = space === "features" ? "examples" : "features";
    const scope = this.engine.scope();
    const between = Vector.of(this.engine, scope, { room: this.z[other].count });
    if (this.route === "iterative") {
      const times = (direction: Vector, product: Vector): Steps => this.systemTimes(space, direction, between, product);
      yield* conjugateGradients(times, values, scope, this.settings.rule);
    } else {
      const correction = values.zeros(scope);
      yield* this.across(space, values, between);
      yield* solveFactored(this.engine, this.factor, between);
      yield* this.across(other, between, correction);
      values.addScaled(-1, correction);
    }
    scope.release();
  }

  private *systemTimes(space: "features" | "examples", direction: Vector, between: Vector, product: Vector): Steps {
    yield* this.across(space, direction, between);
    yield* this.across(space === "features" ? "examples" : "features", between, product);
    product.addScaled(1, direction);
  }

  /** From the features, out = Z·values; from the examples, out = Zᵀ·values. */
  private *across(from: "features" | "examples", values: Vector, out: Vector): Steps {
    const { x, z, perExample, perFeature } = this;
    if (from === "features") {
      yield* x.times(z.features.scatter(values, perFeature), perExample);
      z.examples.gather(perExample, out);
    } else {
      yield* x.transposeTimes(z.examples.scatter(values, perExample), perFeature);
      z.features.gather(perFeature, out);
    }
  }

  private prefersIterating(isTall: boolean, size: number): boolean {
    const { x, z, engine } = this;
    if (!x.storage.isSparse || size <= SMALL_SIZE || this.settings.staysInFeatures) return false;
    const gram = isTall ? z.examples.count * z.outerProductNanoseconds : triangleLength(size) * x.rowNanoseconds;
    const fits = triangleLength(size) <= this.factor.length || 16 * triangleLength(size) < engine.available;
    return !fits || gram + factorNanoseconds(size) > USUAL_PASSES * x.examples * x.rowNanoseconds;
  }

  /** Room that is outgrown stays until the scope goes, so it grows in large steps. */
  private reserve(size: number): void {
    const { engine, x } = this;
    if (triangleLength(size) <= this.factor.length) return;
    const what = `Factorising ${counted(x.examples, "row")} of ${counted(x.features, "feature")}`;
    ensureRoomFor(engine, factorRoom(size), what, this.settings.cure);
    const roomy = Math.min(4 * this.factor.length, triangleLength(Math.min(x.examples, x.dimension)));
    const room = Math.max(triangleLength(size), Math.min(roomy, Math.floor(engine.available / 16)));
    this.factor = Vector.of(engine, this.scope, { room });
  }
}
