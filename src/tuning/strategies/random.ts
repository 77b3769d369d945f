import { Engine } from "../../../bindings/engine";
import { Random } from "../../optimize/random";
import type { Strategy } from "../search/search";
import type { Point } from "../search/space";

const DEFAULT_TRIALS = 30;
/** A space of lists may have fewer points than are wanted. The drawing ends after this many repeats in a row. */
const MOST_REPEATS = 1000;

/** Bergstra and Bengio, "Random Search for Hyper-Parameter Optimization", 2012. */
export const random: Strategy = {
  summary: "independent uniform draws, none of them twice",
  takes: [],
  async run(search) {
    const { axes, seed, maxTrials = DEFAULT_TRIALS } = search.brief;
    const engine = new Engine();
    // The folds have stream 0.
    const draws = new Random(engine, engine.memory, seed, 1);
    const points = new Map<string, Point>();
    for (let repeats = 0; points.size < maxTrials && repeats < MOST_REPEATS;) {
      const point = Object.fromEntries(axes.map((axis) => [axis.name, axis.at(draws.uniform())]));
      const key = JSON.stringify(point);
      repeats = points.has(key) ? repeats + 1 : 0;
      points.set(key, point);
    }
    await search.evaluate([...points.values()]);
  },
};
