import { cuttingPlanes } from "../../../optimize/cutting-planes";
import { Vector } from "../../../optimize/vector";
import { defineMethod, defineSolver } from "../../definition";
import { gapTolerance, maxIterations } from "../../options/shared";
import { defaultPasses, sdmSpec, sequentialDual } from "../sdm";
import { WorkingSets } from "../working-sets";
import { tokenExamples } from "./examples";
import { fitChains } from "./fit";
import { MistakeSlopes, suitsMistakes } from "./mistake-slopes";
import { sequenceOptions } from "./options";
import { stochasticSubgradient } from "./sgd";
import { sequenceStream } from "./stream";

const DEFAULT_PLANES = 10_000;

const sdm = defineSolver(sequenceOptions, {
  ...sdmSpec,
  fit: (context, options) =>
    fitChains(context, options.C, (chains) => {
      const { engine, data, supervisor } = context;
      const { tolerance, maxIterations = defaultPasses(data.rows.length) } = options;
      const { caps, dimension, struct, firstTransition } = chains;
      const firstSigned = options.nonNegativeTransitions ? firstTransition : undefined;
      const sets = new WorkingSets(engine, engine.memory, { caps, dimension, chains: struct, firstSigned });
      const monitor = supervisor.monitor({ tolerance, maxIterations });
      return sequentialDual(engine, engine.memory, sets, chains, options.seed, monitor);
    }),
});

const cpa = defineSolver(sequenceOptions, {
  summary: "cutting planes with one slack for all the sequences",
  citation: 'Joachims, Finley and Yu, "Cutting-Plane Training of Structural SVMs", 2009',
  options: { tolerance: gapTolerance(1e-2), maxIterations: maxIterations("the most planes to cut", "10,000") },
  refuses: ({ nonNegativeTransitions }) =>
    nonNegativeTransitions ? "cannot keep transitions non-negative" : undefined,
  fit: (context, { C, tolerance, maxIterations = DEFAULT_PLANES }) =>
    fitChains(context, C, function* (chains) {
      const { engine, supervisor } = context;
      const point = Vector.of(engine, engine.memory, chains.dimension);
      const monitor = supervisor.monitor({ tolerance, maxIterations });
      const slopes = suitsMistakes(chains) ? new MistakeSlopes(engine, chains) : undefined;
      return { point, ...(yield* cuttingPlanes(engine, engine.memory, chains, point, monitor, slopes)) };
    }),
});

const sgd = defineSolver(sequenceOptions, {
  summary: "stochastic subgradient steps, a sequence at a time, with averaging",
  citation: 'Ratliff, Bagnell and Zinkevich, "(Online) Subgradient Methods for Structured Prediction", 2007',
  options: {
    tolerance: gapTolerance(1e-2),
    maxIterations: maxIterations("the most passes over the sequences", "1,000, or as many as visit 2,000,000 rows"),
  },
  fit: (context, options) =>
    fitChains(context, options.C, (chains) => {
      const { engine, data, supervisor } = context;
      const { tolerance, maxIterations = defaultPasses(data.rows.length) } = options;
      return stochasticSubgradient(engine, chains, options, supervisor.monitor({ tolerance, maxIterations }));
    }),
});

export const sequence = defineMethod({
  summary: "labels each run of rows of one group as a whole, with a weight for each pair of neighbouring labels",
  objective: "½‖E‖² + ½‖T‖² + CΣ max_y (Hamming(y) + S(y) − S(truth)), S(y) = Σ E[y_t]·x_t + Σ T[y_t−1][y_t]",
  task: "sequence",
  options: sequenceOptions,
  examples: tokenExamples,
  solvers: { sdm, stream: sequenceStream, cpa, sgd },
});
