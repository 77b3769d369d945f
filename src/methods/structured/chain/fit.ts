import type { Steps } from "../../../../bindings/job";
import { runStarts } from "../../../data/conll/runs";
import type { Label } from "../../../data/labels";
import { ChainModel, type ChainParts } from "../../../models/chain-model";
import { type NonZeroWeights, storedWeights } from "../../../models/stored-weights";
import { DesignMatrix } from "../../../optimize/design-matrix";
import type { Bounds } from "../../../optimize/stopping";
import type { Vector } from "../../../optimize/vector";
import type { Certificate, Fit, FitContext } from "../../definition";
import { Chains } from "./chains";

export interface ChainSolution extends Bounds {
  readonly point: Vector;
}

/** Each class's emissions that are not zero, in two sweeps over weights laid out [feature][class]. */
function emissionsByClass(weights: Float64Array, features: number, classes: number): NonZeroWeights[] {
  const counts = new Int32Array(classes);
  for (let feature = 0, at = 0; feature < features; feature++)
    for (let own = 0; own < classes; own++) if (weights[at++] !== 0) counts[own]++;
  const lists = Array.from(counts, (count) => ({ places: new Int32Array(count), values: new Float64Array(count) }));
  counts.fill(0);
  for (let feature = 0, at = 0; feature < features; feature++) {
    for (let own = 0; own < classes; own++, at++) {
      if (weights[at] === 0) continue;
      lists[own].places[counts[own]] = feature;
      lists[own].values[counts[own]++] = weights[at];
    }
  }
  return lists;
}

/** From weights over the compact columns `used`, laid out as `Chains` has them. */
export function chainParts(weights: Float64Array, used: Int32Array, columns: number, classes: number): ChainParts {
  return {
    emissions: storedWeights(emissionsByClass(weights, used.length, classes), used, columns),
    transitions: { rows: classes, columns: classes, values: weights.slice(used.length * classes) },
  };
}

export function chainFit(classes: readonly Label[], parts: ChainParts, { objective, lowerBound }: Certificate): Fit {
  return {
    task: { kind: "sequence", classes },
    certificates: [{ objective, lowerBound }],
    build: (header) => new ChainModel(header, parts),
  };
}

/** Sets the sequences up for a solver, and makes a model of its solution. */
export function* fitChains(
  context: FitContext,
  C: number,
  solve: (chains: Chains) => Steps<ChainSolution>,
): Steps<Fit> {
  const { engine, data } = context;
  const { classes, x } = data;
  const design = yield* DesignMatrix.of(engine, engine.memory, data, false);
  const tokens = { ...data, groupStarts: runStarts(data.rows.length, data.groups) };
  const solution = yield* solve(new Chains(engine, engine.memory, design, tokens, classes.length, C));
  return chainFit(
    classes,
    chainParts(solution.point.view, x.columnMap.used, x.shape.columns, classes.length),
    solution,
  );
}
