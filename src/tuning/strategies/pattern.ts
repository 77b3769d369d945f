import type { Json } from "../../models/model";
import type { Search, Strategy } from "../search/search";
import { type Axis, isLogarithmic } from "../search/space";

const LINEAR_VALUES = 17;
const FEWEST_VALUES = 9;
const MOST_VALUES = 65;
/** A restart looks at no more of the lattice's nodes than this, evenly spread. */
const MOST_SCANNED_NODES = 20_000;
/** For the progress alone. */
const USUAL_TRIALS_PER_AXIS = 10;

/** A place on each axis. */
type Node = readonly number[];

/** On a logarithmic interval, neighbours are about a factor of two apart. */
function latticeValues(axis: Axis): readonly Json[] {
  const { interval } = axis;
  if (!interval || !isLogarithmic(interval)) return axis.values(LINEAR_VALUES);
  const count = Math.round(Math.log2(interval.max / interval.min)) + 1;
  return axis.values(count >= FEWEST_VALUES - 2 ? Math.min(count, MOST_VALUES) : FEWEST_VALUES);
}

/**
 * Strack, "Geometric Approach to Support Vector Machines Learning for Large Datasets", 2013, section 5.7: move to the
 * best node of a pattern, and halve the pattern when its centre is best. Each axis has a step of its own here, so
 * that a short list does not hold a long one back.
 */
class PatternSearch {
  private readonly values: readonly (readonly Json[])[];
  private readonly tried: Node[] = [];

  constructor(private readonly search: Search) {
    this.values = search.brief.axes.map(latticeValues);
  }

  get centre(): Node {
    return this.values.map(({ length }) => (length - 1) >> 1);
  }

  async descend(start: Node): Promise<void> {
    const { search } = this;
    let centre = start;
    // The paper starts at half of each axis, where the whole pattern lies off the lattice or on its dear edges.
    let steps = this.values.map(({ length }) => Math.ceil(length / 4));
    while (!search.isSpent) {
      const nodes = [centre, ...this.pattern(centre, steps)];
      this.tried.push(...nodes);
      const { axes } = search.brief;
      const trials = await search.evaluate(
        nodes.map((node) => Object.fromEntries(axes.map(({ name }, axis) => [name, this.values[axis][node[axis]]]))),
      );
      const best = trials.reduce((leader, trial, at) => (search.isBetter(trial, trials[leader]) ? at : leader), 0);
      if (best > 0) centre = nodes[best];
      else if (steps.every((step) => step === 1)) return;
      else steps = steps.map((step) => Math.max(1, step >> 1));
    }
  }

  /** The node that is furthest, by steps along the axes, from all that were tried; undefined if none is left. */
  leastKnown(): Node | undefined {
    const size = this.values.reduce((product, { length }) => product * length, 1);
    let [furthest, reach]: [Node | undefined, number] = [undefined, 0];
    for (let number = 0; number < size; number += Math.ceil(size / MOST_SCANNED_NODES)) {
      let rest = number;
      const node = this.values.map(({ length }) => {
        const place = rest % length;
        rest = Math.floor(rest / length);
        return place;
      });
      const distance = (other: Node): number =>
        node.reduce((total, place, axis) => total + Math.abs(place - other[axis]), 0);
      const nearest = this.tried.reduce((least, other) => Math.min(least, distance(other)), Infinity);
      if (nearest > reach) [furthest, reach] = [node, nearest];
    }
    return furthest;
  }

  /**
   * The paper's cross. Words have no order, so all of a list of them are neighbours. Good values of C and gamma lie
   * along a ridge on which one falls as the other rises, and a cross alone stalls on it: so C joins gamma's steps.
   */
  private pattern(centre: Node, steps: Node): Node[] {
    const moved = (node: Node, axis: number, place: number): Node =>
      node.map((own, at) => (at === axis ? Math.min(this.values[axis].length - 1, Math.max(0, place)) : own));
    const [cost, gamma] = ["C", "gamma"].map((name) => this.search.brief.axes.findIndex((axis) => axis.name === name));
    return this.values.flatMap((values, axis) => {
      if (values.some((value) => typeof value !== "number"))
        return values.map((_, place) => moved(centre, axis, place));
      return [-1, 1].flatMap((sign) => {
        const node = moved(centre, axis, centre[axis] + sign * steps[axis]);
        return axis === gamma && cost >= 0 ? [node, moved(node, cost, centre[cost] - sign * steps[cost])] : [node];
      });
    });
  }
}

export const pattern: Strategy = {
  summary: "from the middle of the space to the best of its neighbours, in ever shorter steps",
  takes: ["restarts"],
  async run(search) {
    const { axes, restarts = 0 } = search.brief;
    search.expectedTrials = USUAL_TRIALS_PER_AXIS * axes.length * (restarts + 1);
    const walk = new PatternSearch(search);
    let start: Node | undefined = walk.centre;
    for (let run = 0; start && !search.isSpent; run++) {
      await walk.descend(start);
      start = run < restarts ? walk.leastKnown() : undefined;
    }
  },
};
