import type { Engine } from "../../../../bindings/engine";
import { Blocking } from "../../../../bindings/generated/assembly";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import { TERM_NANOSECONDS, TILE_BYTES, triangleLength } from "../../../optimize/cholesky";
import type { NormalEquations } from "../../../optimize/normal-equations";
import { Vector } from "../../../optimize/vector";
import type { TrainingSet } from "../../definition";
import type { Plane } from "./plane";

/** How each example holds the plane. It is the same for all machines that share a factor. */
export interface Influence {
  /** 1 − h, where h is the share of its own target in an example's score. */
  readonly freedoms: Vector;
  /** With a kernel: each feature's example, and the entries of `Leverages` in assembly/linalg/leverage.ts. */
  readonly owners: Int32Array;
  readonly crossed: Vector;
  readonly variances: Vector;
}

/** From a factor over all examples, which must be in the features' space if any example owns a feature. */
export function* influenceOf(
  engine: Engine,
  scope: Scope,
  { x, z, factor, route }: NormalEquations,
  owners: Int32Array = new Int32Array(0),
): Steps<Influence> {
  const freedoms = Vector.of(engine, scope, x.examples);
  const [crossed, variances] = [Vector.of(engine, scope, owners.length), Vector.of(engine, scope, owners.length)];
  const size = route === "examples" ? x.examples : x.dimension;
  const split = {
    count: z.examples.count,
    nanosecondsEach: 3 * size + TERM_NANOSECONDS * triangleLength(size),
    multiple: Blocking.Lines,
    scratchBytes: TILE_BYTES + 2 * Blocking.Lines * 8 * size,
  };
  if (route === "examples") {
    yield [engine.split("inverseDiagonal", split, factor.block, size, freedoms.block)];
  } else {
    const owned = scope.i32({ room: owners.length && x.examples });
    owned.view.fill(-1);
    owners.forEach((example, feature) => (owned.view[example] = feature));
    const outputs = { rows: freedoms.block, crossed: crossed.block, features: variances.block };
    const leverages = scope.struct("Leverages", { ...outputs, hasOwners: owners.length > 0, owned });
    yield [engine.split("exampleLeverages", split, z.struct, factor.block, leverages)];
    freedoms.affine(-1, freedoms, 1);
  }
  return { freedoms, owners, crossed, variances };
}

/**
 * The score that each example gets from the machine fitted without it. Taking a row from the equations is an update of
 * rank one, which divides its residual by 1 − h. If the row owns a kernel feature, that weight is then held at 0.
 */
function heldOutScores(plane: Plane, influence: Influence, scope: Scope): Float64Array {
  const out = plane.targets.zeros(scope).quotient(plane.residuals, influence.freedoms);
  const scores = out.combine(1, plane.targets, -1, out).view;
  const [targets, weights, freedoms] = [plane.targets.view, plane.weights.view, influence.freedoms.view];
  influence.owners.forEach((example, feature) => {
    const root = Math.sqrt(plane.curvatures.view[example]);
    const crossed = influence.crossed.view[feature];
    const weight = weights[feature] - crossed * root * (targets[example] - scores[example]);
    const variance = influence.variances.view[feature] + crossed ** 2 / freedoms[example];
    scores[example] -= (crossed * weight) / (root * freedoms[example] * variance);
  });
  return scores;
}

/** The class that each example would get if it were left out, as the machines of one class against the rest come in. */
export class HeldOutClasses {
  private readonly bestScores: Float64Array;
  private readonly bestClasses: Uint16Array;

  constructor(private readonly data: TrainingSet) {
    // Of two classes, the earlier has no machine and scores 0.
    this.bestScores = new Float64Array(data.rows.length).fill(data.classes.length === 2 ? 0 : -Infinity);
    this.bestClasses = new Uint16Array(data.rows.length);
  }

  add(positive: number, plane: Plane, influence: Influence, scope: Scope): void {
    const { bestScores, bestClasses } = this;
    const scores = heldOutScores(plane, influence, scope);
    for (let i = 0; i < scores.length; i++) {
      if (!(scores[i] > bestScores[i])) continue;
      bestScores[i] = scores[i];
      bestClasses[i] = positive;
    }
  }

  /** Rows count by their own weights. */
  accuracy(): number {
    const { targets, rowWeights } = this.data;
    let [right, total] = [0, 0];
    for (let i = 0; i < targets.length; i++) {
      right += rowWeights[i] * Number(this.bestClasses[i] === targets[i]);
      total += rowWeights[i];
    }
    return right / total;
  }
}
