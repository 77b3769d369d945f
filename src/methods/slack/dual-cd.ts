import { ExampleShape } from "../../../bindings/generated/assembly";
import { Random } from "../../optimize/random";
import { defineSolver } from "../definition";
import { gapTolerance, maxIterations } from "../options/shared";
import { type CacheBounds, ExampleCache } from "../stream/cache";
import { StreamLayout } from "../stream/layout";
import { Machines } from "../stream/machines";
import { defaultSweeps, optimise } from "../stream/optimise";
import { STREAM_CITATION } from "../stream/options";
import { wholePart } from "../stream/parts";
import { offerSome } from "../stream/row-fit";
import { relativeGap } from "../supervisor";
import { checkPriors, slackOptions } from "./options";

/** The paper's batch algorithm: every constraint is in the cache before the first step. */
export const slackDualCd = defineSolver(slackOptions, {
  summary: "dual coordinate descent on one multiplier, or on two that share a slack",
  citation: STREAM_CITATION,
  options: {
    tolerance: gapTolerance(1e-3),
    maxIterations: maxIterations("the most passes' worth of updates", "1,000, or 100,000,000 updates"),
  },
  *fit(context, settings) {
    const { engine, data, supervisor } = context;
    checkPriors(settings, data);
    const layout = new StreamLayout();
    const part = wholePart(context, layout, settings.seed);
    const machines = new Machines(layout, settings);
    const cache = new ExampleCache(engine, { shape: ExampleShape.Listed });
    machines.update(cache.weights);
    cache.struct.set({ allowedGap: Infinity });
    const offered = machines.offered(engine.memory, part);
    for (let next = 0; next < part.groupStarts.length - 1;) {
      next = offerSome(cache, offered, part, next);
      if (cache.struct.get("wantedBytes") > 0) cache.grow(cache.struct.get("wantedBytes"));
      yield [];
    }

    const { tolerance, maxIterations = defaultSweeps(cache.examples) } = settings;
    const monitor = supervisor.monitor({ tolerance, maxIterations });
    let best = { objective: Infinity, weights: cache.weights.all.copy() };
    const allows = ({ objective, lowerBound }: CacheBounds, sweeps: number): boolean => {
      monitor.iterations += sweeps;
      if (objective < best.objective) best = { objective, weights: cache.weights.all.copy() };
      return monitor.continues(relativeGap(best.objective, lowerBound));
    };
    const goal = ({ objective }: CacheBounds): number => tolerance * objective;
    const random = new Random(engine, engine.memory, settings.seed);
    const { lowerBound } = yield* optimise(cache, random, { goal, sweeps: maxIterations, allows });
    cache.release();
    return machines.fit({ kind: "constraints" }, best.weights, { objective: best.objective, lowerBound });
  },
});
