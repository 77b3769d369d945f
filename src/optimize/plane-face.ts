import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import { factorShifted, solveFactored, triangleLength } from "./cholesky";
import { Vector } from "./vector";

/** Added to the face's Hessian, as a share of its diagonal. Where that is singular, the step runs to the boundary. */
const RIDGE = 1e-13;

/** Maximise offsets·α − ½αᵀ·gram·α on the simplex. `heights` is the gradient. */
export interface PlaneDual {
  readonly gram: Vector;
  readonly stride: number;
  readonly alpha: Vector;
  readonly heights: Vector;
}

/**
 * Moves α towards the best point of the face that the members span, as far as the simplex allows, and says whether
 * it got there. It is the minor cycle of Wolfe, "Finding the Nearest Point in a Polytope", 1976.
 */
export function* stepOnFace(engine: Engine, dual: PlaneDual, members: readonly number[]): Steps<boolean> {
  const { stride } = dual;
  // The heaviest member takes up whatever the others gain or lose.
  const base = members.reduce((most, plane) => (dual.alpha.view[plane] > dual.alpha.view[most] ? plane : most));
  const others = members.filter((plane) => plane !== base);
  if (others.length === 0) return true;
  const scope = engine.scope();
  const [system, moves] = [triangleLength(others.length), others.length].map((room) =>
    Vector.of(engine, scope, { room }),
  );

  const [gram, heights, triangle] = [dual.gram.view, dual.heights.view, system.view];
  const curvature = (a: number, b: number): number =>
    gram[a * stride + b] - gram[base * stride + a] - gram[base * stride + b] + gram[base * stride + base];
  const sizeOf = (plane: number): number => gram[plane * stride + plane] + gram[base * stride + base] || 1;
  const scales = others.map((plane) => 1 / Math.sqrt(RIDGE * sizeOf(plane)));
  for (let i = 0, at = 0; i < others.length; i++) {
    for (let j = 0; j <= i; j++) triangle[at++] = curvature(others[i], others[j]) * scales[i] * scales[j];
    moves.view[i] = (heights[others[i]] - heights[base]) * scales[i];
  }
  yield* factorShifted(engine, system, others.length);
  yield* solveFactored(engine, system, moves);

  const direction = scales.map((scale, i) => scale * moves.view[i]);
  scope.release();
  direction.push(-direction.reduce((total, move) => total + move));
  if (!direction.every(Number.isFinite)) return true;
  const [alpha, moved] = [dual.alpha.view, [...others, base]];
  const limits = moved.map((plane, i) => (direction[i] < 0 ? alpha[plane] / -direction[i] : Infinity));
  const length = Math.min(1, ...limits);
  moved.forEach(
    (plane, i) => (alpha[plane] = limits[i] <= length ? 0 : Math.max(0, alpha[plane] + length * direction[i])),
  );
  return length === 1;
}
