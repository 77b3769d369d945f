// The sum over a sorted group's pairs, without the pairs. Item 2g is group g's rows as the worse of their pairs, and
// item 2g + 1 as the better, so that even one group keeps two threads busy. Each side writes its own half of an
// output, which has two entries for each example.
import { F64s } from "../span";
import { GradedGroups } from "./groups";
import { PairLossKind } from "./loss";
import { sumOverPartners } from "./partners";

/** Three lists by place, and then the tree. */
function roomOfSide(groups: GradedGroups, item: i32, size: i32): F64s {
  return groups.roomOf(item >> 1).from((item & 1) * (5 * size + 16));
}

/** The Huber loss is a squared hinge with margin 1, less one with margin 0. */
function leastMargin(groups: GradedGroups): i32 {
  return <i32>(groups.kind != PairLossKind.Huber);
}

/** Writes each item's share of the loss, and of its first and second derivatives by each score. */
export function sweepPairLosses(
  first: i32,
  end: i32,
  groups: GradedGroups,
  values: F64s,
  slopes: F64s,
  curvatures: F64s,
): void {
  for (let item = first; item < end; item++) {
    const half = (item & 1) * groups.examples;
    values[item] = 0;
    for (let margin = 1; margin >= leastMargin(groups); margin--)
      values[item] += sweepHinge(groups, item, margin, slopes.from(half), curvatures.from(half));
  }
}

/** A pair's shortfall is the sum of margin/2 + sign·score over its two rows, which splits its loss between them. */
function sweepHinge(groups: GradedGroups, item: i32, margin: f64, slopes: F64s, curvatures: F64s): f64 {
  const group = item >> 1;
  const sign = 1 - 2 * (item & 1);
  const start = groups.starts[group];
  const size = groups.starts[group + 1] - start;
  const scores = groups.placedScores.from(start);
  const weights = groups.placedWeights.from(start);
  const terms = roomOfSide(groups, item, size);
  const partnerWeights = terms.from(size);
  const partnerScores = terms.from(2 * size);
  const isSquared = groups.kind != PairLossKind.Hinge;
  sumOverPartners(groups, group, sign, margin, weights, partnerWeights, terms.from(3 * size));
  if (isSquared) {
    for (let place = 0; place < size; place++) terms[place] = weights[place] * scores[place];
    sumOverPartners(groups, group, sign, margin, terms, partnerScores, terms.from(3 * size));
  }

  const direction = <f64>sign;
  const isFirst = margin > 0;
  let value = 0.0;
  for (let place = 0; place < size; place++) {
    const example = groups.order[start + place];
    const cost = (isFirst ? groups.C : -groups.C) * weights[place];
    const weight = partnerWeights[place];
    const pull = isSquared ? margin * weight + direction * (scores[place] * weight - partnerScores[place]) : weight;
    value += cost * pull * (margin / 2 + direction * scores[place]);
    slopes[example] = (isFirst ? 0 : slopes[example]) + (isSquared ? 2 : 1) * direction * cost * pull;
    if (isSquared) curvatures[example] = (isFirst ? 0 : curvatures[example]) + 2 * cost * weight;
  }
  return value;
}

/** Writes each item's share of Hessian·change, without the Hessian's diagonal. */
export function sweepPairProducts(first: i32, end: i32, groups: GradedGroups, change: F64s, products: F64s): void {
  for (let item = first; item < end; item++) {
    const group = item >> 1;
    const start = groups.starts[group];
    const size = groups.starts[group + 1] - start;
    const order = groups.order.from(start);
    const weights = groups.placedWeights.from(start);
    const out = products.from((item & 1) * groups.examples);
    const terms = roomOfSide(groups, item, size);
    const sums = terms.from(size);
    for (let place = 0; place < size; place++) terms[place] = weights[place] * change[order[place]];
    for (let margin = 1; margin >= leastMargin(groups); margin--) {
      sumOverPartners(groups, group, 1 - 2 * (item & 1), margin, terms, sums, terms.from(3 * size));
      const factor = 2 * groups.C;
      if (margin > 0)
        for (let place = 0; place < size; place++) out[order[place]] = -factor * weights[place] * sums[place];
      else for (let place = 0; place < size; place++) out[order[place]] += factor * weights[place] * sums[place];
    }
  }
}
