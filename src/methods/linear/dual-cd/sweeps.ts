import type { Scope } from "../../../../bindings/scope";
import type { Struct } from "../../../../bindings/struct";
import { sequence } from "../../../data/column-map";
import type { DesignMatrix } from "../../../optimize/design-matrix";
import type { LossTerms } from "../../../optimize/loss";
import type { Random } from "../../../optimize/random";
import type { Vector } from "../../../optimize/vector";

const CALL_NANOSECONDS = 1_000_000;
const VISIT_NANOSECONDS = 30;

interface Swept {
  readonly x: DesignMatrix;
  readonly terms: LossTerms;
  readonly random: Random;
  readonly norms: Vector;
  readonly beta: Vector;
  readonly weights: Vector;
}

/** What the routine `sweepDual` works on, with every example in play. */
export function dualSweeps(scope: Scope, { x, terms, random, norms, beta, weights }: Swept): Struct<"DualAscent"> {
  return scope.struct("DualAscent", {
    x: x.struct,
    terms: terms.struct,
    random: random.struct,
    norms: norms.block,
    beta: beta.block,
    weights: weights.block,
    listed: scope.i32(sequence(x.examples)),
    isAside: scope.bytes(x.examples),
    order: scope.i32({ room: x.examples }),
    runs: scope.i32({ room: x.examples }),
    active: x.examples,
    threshold: Infinity,
  });
}

export function visitsPerCall(x: DesignMatrix): number {
  return Math.ceil(CALL_NANOSECONDS / (VISIT_NANOSECONDS + 2 * x.rowNanoseconds));
}
