import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { StoppingRule } from "./stopping";
import type { Vector } from "./vector";

/** The residual to reach, as a share of the right side. */
const ACCURACY = 1e-10;
const MOST_PRODUCTS = 2000;

/** values = A⁻¹·values, for a positive definite A that `times` multiplies by. Limits may cut it short. */
export function* conjugateGradients(
  times: (direction: Vector, product: Vector) => Steps,
  values: Vector,
  scope: Scope,
  rule: Pick<StoppingRule, "allows"> | undefined,
  accuracy = ACCURACY,
): Steps {
  const [residual, direction, product] = Array.from({ length: 3 }, () => values.zeros(scope).assign(values));
  let energy = residual.squaredNorm();
  const enough = accuracy ** 2 * energy;
  values.fill(0);
  for (let products = 0; energy > enough && products < MOST_PRODUCTS; products++) {
    yield* times(direction, product);
    const length = energy / direction.dot(product);
    values.addScaled(length, direction);
    const next = residual.addScaled(-length, product).squaredNorm();
    direction.combine(1, residual, next / energy, direction);
    energy = next;
    if (rule && !rule.allows(Infinity)) return;
  }
}
