// Figures of a soft confusion matrix: section 5.1 of Keerthi, Sindhwani and Chapelle, and their (60) for many classes.
import type { Steps } from "../../../../bindings/job";
import { sum } from "../../../data/column-statistics";
import type { Problem } from "../../../methods/problems";
import { Vector } from "../../../optimize/vector";
import type { HeldOutTable } from "./table";

/** Of one class: the weight of its rows, the part of it that is predicted right, and all that is predicted to be it. */
interface Counts {
  readonly size: number;
  readonly hits: number;
  readonly claimed: number;
}

/** A class's part in a score that is a weighted mean over the classes, and its derivatives. */
type ClassScore = (counts: Counts) => { weight: number; score: number; byHits: number; byClaimed: number };

const recall = ({ size, hits }: Counts, weight: number): ReturnType<ClassScore> => ({
  weight,
  score: hits / size,
  byHits: 1 / size,
  byClaimed: 0,
});

const f1: ClassScore = ({ size, hits, claimed }) => {
  const byHits = 2 / (size + claimed);
  return { weight: 1, score: hits * byHits, byHits, byClaimed: (-hits * byHits) / (size + claimed) };
};

const CLASS_SCORES = {
  accuracy: (counts: Counts) => recall(counts, counts.size),
  balancedAccuracy: (counts: Counts) => recall(counts, 1),
  macroF1: f1,
  f1,
};

export type ClassMetric = keyof typeof CLASS_SCORES | "logLoss";

/** Returns the loss, and sets its derivatives by each class's shares. */
function lossOfShares(table: HeldOutTable, metric: ClassMetric, shares: Vector[], derivatives: Vector[]): number {
  const { weights, weightsByClass } = table;
  if (metric === "logLoss") {
    const total = weights.sum();
    const losses = weightsByClass.map((own, place) => -own.dot(table.log(derivatives[place], shares[place])));
    weightsByClass.forEach((own, place) => derivatives[place].quotient(own, shares[place]).scale(-1 / total));
    return sum(losses) / total;
  }
  const parts = weightsByClass.map((own, place) => {
    const counts = { size: own.sum(), hits: own.dot(shares[place]), claimed: weights.dot(shares[place]) };
    const isLeftOut = counts.size === 0 || (metric === "f1" && shares.length === 2 && place === 0);
    return isLeftOut ? { weight: 0, score: 0, byHits: 0, byClaimed: 0 } : CLASS_SCORES[metric](counts);
  });
  const total = sum(parts.map(({ weight }) => weight)) || 1;
  parts.forEach(({ weight, byHits, byClaimed }, place) =>
    derivatives[place].combine(byHits, weightsByClass[place], byClaimed, weights).scale(-weight / total),
  );
  return sum(parts.map(({ weight, score }) => weight * (1 - score))) / total;
}

/**
 * Each row is shared out among the classes by a softmax. Against the rest, a class's logit is its machine's odds; in
 * pairs, it is the logarithm of its chance to win them all. Returns the loss, and turns `odds` into its derivatives.
 */
export function* classLoss(
  table: HeldOutTable,
  metric: ClassMetric,
  problems: readonly Problem[],
  odds: readonly Vector[],
): Steps<number> {
  const { engine, scope, weights, weightsByClass } = table;
  const [classes, rows] = [weightsByClass.length, weights.length];
  const logits = Vector.of(engine, scope, classes * rows);
  const shares = weightsByClass.map((_, place) => logits.subarray(place * rows, (place + 1) * rows));
  const [derivatives, work, mean] = [shares.map(() => table.zeros()), table.zeros(), table.zeros()];
  for (const [machine, { positive, negative }] of problems.entries()) {
    shares[positive].addScaled(1, odds[machine]);
    if (negative === undefined) continue;
    table.log(work, table.logistic(work, -1, odds[machine]));
    for (const place of [positive, negative]) shares[place].addScaled(1, work);
    yield [];
  }
  yield* engine.run("softmaxOfRows", logits.block, classes, rows);
  const loss = lossOfShares(table, metric, shares, derivatives);

  derivatives.forEach((own, place) => mean.addScaled(1, own.product(own, shares[place])));
  derivatives.forEach((own, place) => own.addScaled(-1, work.product(shares[place], mean)));
  for (const [machine, { positive, negative }] of problems.entries()) {
    if (negative === undefined) work.fill(0);
    else
      work
        .combine(1, derivatives[positive], 1, derivatives[negative])
        .product(work, table.logistic(mean, 1, odds[machine]));
    odds[machine].combine(1, derivatives[positive], -1, work);
    yield [];
  }
  return loss;
}
