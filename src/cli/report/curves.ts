import type { Series } from "./charts";

const MOST_POINTS = 400;
const BINS = 10;

/** A row's score or probability for some class, and whether it is of that class. */
export interface Verdict {
  readonly value: number;
  readonly isHit: boolean;
  readonly weight: number;
}

function weightOf(verdicts: readonly Verdict[], isHit: boolean): number {
  return verdicts.reduce((total, verdict) => total + (verdict.isHit === isHit ? verdict.weight : 0), 0);
}

/** The shares of the other rows and of the class's own that lie above each threshold. Empty if either side has none. */
export function rocCurve(verdicts: readonly Verdict[]): Series["points"] {
  const [hits, misses] = [weightOf(verdicts, true), weightOf(verdicts, false)];
  if (hits === 0 || misses === 0) return [];
  const sorted = verdicts.toSorted((a, b) => b.value - a.value);
  const points: [number, number][] = [[0, 0]];
  let [x, y] = [0, 0];
  sorted.forEach(({ value, isHit, weight }, at) => {
    if (isHit) y += weight / hits;
    else x += weight / misses;
    const [lastX, lastY] = points[points.length - 1];
    if (value !== sorted[at + 1]?.value && x + y - lastX - lastY > 2 / MOST_POINTS) points.push([x, y]);
  });
  return [...points, [1, 1]];
}

/** For each tenth of the range of probabilities: their mean, and the share of them that came true. */
export function reliabilityCurve(verdicts: readonly Verdict[]): Series["points"] {
  const bins = Array.from({ length: BINS }, () => ({ weight: 0, claimed: 0, found: 0 }));
  for (const { value, isHit, weight } of verdicts) {
    const bin = bins[Math.min(BINS - 1, Math.floor(value * BINS))];
    bin.weight += weight;
    bin.claimed += weight * value;
    bin.found += isHit ? weight : 0;
  }
  return bins
    .filter(({ weight }) => weight > 0)
    .map(({ weight, claimed, found }) => [claimed / weight, found / weight]);
}
