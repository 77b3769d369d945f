import type { Steps } from "../../../../bindings/job";
import type { Random } from "../../../optimize/random";
import { invalidOption } from "../../options/option";
import { LinearProgram, entriesFrom } from "../highs";
import { MOST_PIVOTS } from "../simplex";
import type { Region } from "./regions";

/** Points are drawn from a box this much larger than the region, so that some fall on its faces and corners. */
const OVERSHOOT = 0.15;
/** Another region touches if it holds a point of this depth. */
const TOUCHING_DEPTH = 1.05;

export interface Box {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

/** How many points to take from each region, and how far out from its centre: at depth 1 they reach its faces. */
export interface Draw {
  readonly count: number;
  readonly depth: number;
  /** The depth in a region that one of another label touches. */
  readonly crowdedDepth: number;
}

/** The smallest box that holds the points. */
export function boxAround(points: readonly Float64Array[]): Box {
  const end = (pick: (a: number, b: number) => number): Float64Array =>
    points[0].map((first, i) => points.reduce((most, point) => pick(most, point[i]), first));
  return { low: end(Math.min), high: end(Math.max) };
}

function programOf({ faces, limits }: Region, box?: Box): LinearProgram {
  const zeros = new Float64Array(faces[0].length);
  const program = new LinearProgram(
    zeros,
    box?.low ?? zeros.map(() => -Infinity),
    box?.high ?? zeros.map(() => Infinity),
  );
  program.add(faces.map((face, at) => ({ lower: -Infinity, upper: limits[at], ...entriesFrom(0, face) })));
  return program;
}

/** Farkas's lemma holds only for a set with a point in it: an empty one would be met by any model. */
export function checkInhabited(region: Region, at: number): void {
  const program = programOf(region);
  const outcome = program.run(MOST_PIVOTS);
  program.dispose();
  if (outcome === "infeasible")
    throw invalidOption(
      `knowledge[${at}] is empty: no point meets all its conditions. Loosen one, or leave the set out.`,
    );
}

/** A point of the region, and those that go furthest each way along each axis where it ends. */
export function* extremePoints(region: Region, box?: Box): Steps<Float64Array[]> {
  const program = programOf(region, box);
  const points = [];
  const costs = new Float64Array(region.faces[0].length);
  for (let turn = -1; turn < 2 * costs.length; turn++) {
    program.setCosts(costs.map((_, axis) => (axis === turn >> 1 ? (-1) ** turn : 0)));
    if (program.run(MOST_PIVOTS) === "optimal") points.push(program.solution.colValue);
    yield [];
  }
  program.dispose();
  return points;
}

export function dot(a: Float64Array, b: Float64Array): number {
  return a.reduce((total, value, i) => total + value * b[i], 0);
}

function holds({ faces, limits }: Region, point: Float64Array): boolean {
  return faces.every((face, at) => dot(face, point) <= limits[at] + 1e-9 * (1 + Math.abs(limits[at])));
}

/** Random points of the part of a region that `corners` span. `rivals` are the regions of other labels. */
export function drawPoints(
  { faces, limits }: Region,
  corners: readonly Float64Array[],
  rivals: readonly Region[],
  { count, depth, crowdedDepth }: Draw,
  random: Random,
): Float64Array[] {
  const { low, high } = boxAround(corners);
  const centre = low.map((_, i) => corners.reduce((total, corner) => total + corner[i], 0) / corners.length);
  const room = faces.map((face, at) => Math.max(0, limits[at] - dot(face, centre)));
  const within = (): number => Math.min(1, Math.max(0, (1 + 2 * OVERSHOOT) * random.uniform() - OVERSHOOT));

  function drawOffset(): Float64Array {
    const ray = centre.map((middle, i) => low[i] + within() * (high[i] - low[i]) - middle);
    const reach = faces.reduce((least, face, at) => {
      const speed = dot(face, ray);
      return speed * least > room[at] ? room[at] / speed : least;
    }, 1);
    if (reach > 1e-6) return ray.map((length) => reach * length);
    // A flat region stops every ray at once.
    const [corner, share] = [corners[random.below(corners.length)], random.uniform()];
    return centre.map((middle, i) => share * (corner[i] - middle));
  }

  const offsets = Array.from({ length: count }, drawOffset);
  const pointsAt = (scale: number): Float64Array[] =>
    offsets.map((offset) => centre.map((middle, i) => middle + scale * offset[i]));
  const isCrowded = pointsAt(TOUCHING_DEPTH).some((point) => rivals.some((rival) => holds(rival, point)));
  return pointsAt(isCrowded ? crowdedDepth : depth);
}
