import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import { ascendingOrder } from "../../optimize/order";

/**
 * The bias with the least weight of training errors, halfway between two scores or beyond them all.
 * Ito, Takeda and Toh, section 4.4.2.
 */
export function* leastErrorBias(
  engine: Engine,
  scores: Float64Array,
  y: Float64Array,
  weights: Float64Array,
): Steps<number> {
  const order = yield* ascendingOrder(engine, scores);
  const [lowest, highest] = [scores[order[0]], scores[order[order.length - 1]]];
  const beyond = (highest - lowest) / 2 || Math.abs(highest) || 1;
  let threshold = lowest - beyond;
  // Errors are counted from those of calling every row positive.
  let [errors, fewest] = [0, 0];
  for (let place = 0; place < order.length; place++) {
    const row = order[place];
    errors += y[row] * weights[row];
    const next = place + 1 < order.length ? scores[order[place + 1]] : highest + 2 * beyond;
    if (next > scores[row] && errors < fewest) [fewest, threshold] = [errors, (scores[row] + next) / 2];
  }
  return -threshold;
}
