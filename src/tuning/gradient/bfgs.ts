/** The first step is this long, and none is longer than the next, in any coordinate. A step of 1 is a factor of e. */
const FIRST_STEP = 1;
const LONGEST_STEP = 2;
const GROWTH = 1.4;
/** A model hardly changes over a shorter one. */
const SHORTEST_STEP = 0.08;
/** The paper's (27): reaching the minimum more closely gains nothing on new data. */
const SETTLED = 1e-3;
const LEAST_DECREASE = 1e-4;
const MOST_BACKTRACKS = 1;

export interface Sample {
  readonly place: readonly number[];
  readonly value: number;
  readonly gradient: readonly number[];
}

/** Undefined ends the search. `startsAnew` is for a place that no step has led to. */
export type Probe = (place: readonly number[], startsAnew?: boolean) => Promise<Sample | undefined>;

export interface Box {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

type Numbers = readonly number[];

const dot = (a: Numbers, b: Numbers): number => a.reduce((total, value, at) => total + value * b[at], 0);
const plus = (a: Numbers, factor: number, b: Numbers): number[] => a.map((value, at) => value + factor * b[at]);
const longest = (a: Numbers): number => a.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function inside({ low, high }: Box, place: Numbers): Numbers {
  return place.map((own, at) => Math.min(high[at], Math.max(low[at], own)));
}

/** The inverse Hessian of BFGS, kept as the steps that built it. */
class Curvature {
  private readonly pairs: { step: Numbers; change: Numbers; product: number }[] = [];

  get isKnown(): boolean {
    return this.pairs.length > 0;
  }

  /** Says whether the function curved upwards between the two. */
  learn(from: Sample, to: Sample): boolean {
    const [step, change] = [plus(to.place, -1, from.place), plus(to.gradient, -1, from.gradient)];
    const product = dot(step, change);
    const isConvex = product > 1e-3 * Math.sqrt(dot(step, step) * dot(change, change));
    if (isConvex) this.pairs.push({ step, change, product });
    return isConvex;
  }

  forget(): void {
    this.pairs.length = 0;
  }

  times(gradient: Numbers): Numbers {
    const { pairs } = this;
    let result = gradient;
    const shares = pairs.toReversed().map(({ step, change, product }) => {
      const share = dot(step, result) / product;
      result = plus(result, -share, change);
      return share;
    });
    const { step, product } = pairs[pairs.length - 1];
    result = result.map((value) => (value * dot(step, step)) / product);
    for (const { step, change, product } of pairs)
      result = plus(result, (shares.pop() as number) - dot(change, result) / product, step);
    return result;
  }
}

/** The share of a step that failed at which the parabola through its ends is least. */
function backtrack(from: Sample, to: Sample, slope: number): number {
  return Math.min(0.5, Math.max(0.2, -slope / (2 * (to.value - from.value - slope))));
}

/** Descends from a sample by BFGS inside a box, and returns the lowest that it met. */
async function minimise(probe: Probe, start: Sample, box: Box): Promise<Sample> {
  const { low, high } = box;
  const curvature = new Curvature();
  let [here, reach] = [start, FIRST_STEP];

  /** Moves along one direction, and returns the share of the value that it gained; undefined if the probe ends the search. */
  async function searchLine(): Promise<number | undefined> {
    const { place, gradient, value } = here;
    const isHeld = (at: number): boolean => place[at] === (gradient[at] > 0 ? low[at] : high[at]);
    const free = (vector: Numbers): Numbers => vector.map((own, at) => (isHeld(at) ? 0 : own));
    const ascent = curvature.isKnown ? free(curvature.times(free(gradient))) : free(gradient);
    let length = Math.min(curvature.isKnown ? 1 : Infinity, reach / longest(ascent));
    for (let backtracks = 0; backtracks <= MOST_BACKTRACKS; backtracks++) {
      const next = inside(box, plus(place, -length, ascent));
      const step = plus(next, -1, place);
      const slope = dot(gradient, step);
      if (!(longest(step) >= SHORTEST_STEP && slope < 0)) break;
      const there = await probe(next);
      if (!there) return undefined;
      const isConvex = curvature.learn(here, there);
      if (there.value < value + LEAST_DECREASE * slope) {
        if (!isConvex) curvature.forget();
        reach = backtracks ? FIRST_STEP / 2 : Math.min(LONGEST_STEP, Math.max(reach, GROWTH * longest(step)));
        here = there;
        return 1 - there.value / value;
      }
      length *= backtrack(here, there, slope);
    }
    curvature.forget();
    reach = FIRST_STEP / 4;
    return 0;
  }

  // The function has kinks wherever a support vector comes or goes, so one idle direction does not show a minimum.
  for (let idle = 0; idle < 2;) {
    const gain = await searchLine();
    if (gain === undefined) break;
    idle = gain > SETTLED ? 0 : idle + 1;
  }
  return here;
}

/** From each minimum it tries these leaps, and descends again from the first that lands lower. */
export async function minimiseWithLeaps(
  probe: Probe,
  start: Sample,
  box: Box,
  leaps: readonly Numbers[],
): Promise<Sample> {
  const least = await minimise(probe, start, box);
  for (const leap of leaps) {
    const place = inside(box, plus(least.place, 1, leap));
    if (longest(plus(place, -1, least.place)) < FIRST_STEP) continue;
    const there = await probe(place, true);
    if (there && there.value < least.value) return minimiseWithLeaps(probe, there, box, leaps);
  }
  return least;
}
