import type { Steps } from "../../../../bindings/job";
import { sum } from "../../../data/column-statistics";
import type { Problem } from "../../../methods/problems";
import type { Vector } from "../../../optimize/vector";
import { type HeldOutTable, rowsOf } from "./table";

/** Each positive row meets at most this many negative ones, which keeps the time linear in the rows. */
const MOST_PARTNERS = 512;

/** The mean over the machines of the smoothed share of their pairs that are out of order. Turns `odds` into its derivatives. */
export function* aucLoss(table: HeldOutTable, problems: readonly Problem[], odds: readonly Vector[]): Steps<number> {
  const { engine } = table;
  const [below, above, scope] = [table.zeros(), table.zeros(), engine.scope()];
  let loss = 0;
  for (const [machine, problem] of problems.entries()) {
    table.sides(problem, below, above);
    const [negatives, positives] = [rowsOf(below), rowsOf(above)];
    const weights = [...negatives.map((row) => below.view[row]), ...positives.map((row) => above.view[row])];
    if (negatives.length % 2) weights.splice(negatives.push(negatives[0]) - 1, 0, 0);
    const rows = [...negatives, ...positives];
    const window = Math.min(MOST_PARTNERS, negatives.length);
    const pairs = (sum(weights.slice(negatives.length)) * below.sum() * window) / negatives.length;
    const [own, slopes] = [scope.f64(rows.map((row) => odds[machine].view[row])), scope.f64(rows.length)];
    const share = pairs > 0 ? 1 / (pairs * problems.length) : 0;
    loss +=
      share *
      (yield* engine.run("sumPairSigmoids", own, scope.f64(weights), negatives.length, rows.length, window, slopes));
    const { view } = odds[machine].fill(0);
    rows.forEach((row, at) => (view[row] += share * slopes.view[at]));
    scope.release();
  }
  return loss;
}
