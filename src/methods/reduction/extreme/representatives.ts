import type { I32s } from "../../../../bindings/block";
import { type Steps, together } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import { sequence } from "../../../data/column-map";
import { gramDiagonal } from "../../../kernel/diagonal";
import type { Gram } from "../../../kernel/gram";
import type { KernelFunction } from "../../../kernel/kernel-function";
import type { FitContext, TrainingSet } from "../../definition";
import { withKernel } from "../../kernel/kernel-fit";
import { subsetOf } from "../subset";
import { ExtremePoints } from "./extreme-points";
import type { ExtremeOptions } from "./options";
import { Segregator } from "./segregate";

/** Parts, and then subsets, that are worked on side by side. The result does not depend on it. */
const LANES = 8;

export interface Representatives {
  /** Each row weighs as much as the rows that it stands for. */
  readonly data: TrainingSet;
  /** With gamma as all the rows decided it. */
  readonly kernel: KernelFunction;
}

/** Lets the tools take the items in turn, side by side. */
function* shareOut<Tool, Item>(
  items: readonly Item[],
  makeTool: () => Tool,
  work: (tool: Tool, item: Item) => Steps,
): Steps {
  let next = 0;
  function* lane(): Steps {
    const tool = makeTool();
    while (next < items.length) yield* work(tool, items[next++]);
  }
  yield* together(Array.from({ length: Math.min(LANES, items.length) }, lane), LANES);
}

/** Both levels of segregation: each class into parts, and each part into subsets of neighbours. */
function* segregate({ data }: FitContext, scope: Scope, gram: Gram, options: ExtremeOptions): Steps<I32s[]> {
  const diagonal = scope.f64(yield* gramDiagonal(gram));
  const makeSegregator = (): Segregator => new Segregator(gram, scope, diagonal);
  const all = scope.i32(sequence(data.rows.length));
  const classes = data.classes.map((_, place) => all.subarray(data.classStarts[place], data.classStarts[place + 1]));
  const [parts, subsets]: I32s[][][] = [[], []];
  yield* shareOut(classes, makeSegregator, function* (segregator, list) {
    const { firstSplit, partSize } = options;
    parts.push(
      firstSplit === "position" ? Segregator.byPosition(list, partSize) : yield* segregator.byDistance(list, partSize),
    );
  });
  yield* shareOut(parts.flat(), makeSegregator, function* (segregator, part) {
    subsets.push(yield* segregator.intoSubsets(part, options.subsetSize));
  });
  return subsets.flat();
}

function reweighed(data: TrainingSet, rowWeights: Float64Array): TrainingSet {
  const [weights, kept] = [new Float64Array(rowWeights.length), new Int32Array(rowWeights.length)];
  let count = 0;
  for (let example = 0; example < rowWeights.length; example++) {
    if (!(rowWeights[example] > 0)) continue;
    weights[example] = (rowWeights[example] * data.weights[example]) / data.rowWeights[example];
    kept[count++] = example;
  }
  return subsetOf({ ...data, weights, rowWeights }, kept.subarray(0, count));
}

/**
 * The paper's DeriveRS. It counts as the first of `stages` in the progress. Subsets that there is no time left for
 * stay whole.
 */
export function findRepresentatives(
  context: FitContext,
  options: ExtremeOptions,
  stages: number,
): Steps<Representatives> {
  const { engine, data, supervisor } = context;
  const { epsilon } = options;
  return withKernel(context, { ...options, cacheMB: 0, tolerance: epsilon }, function* ({ gram }) {
    const scope = engine.scope();
    supervisor.expect(stages);
    const progress = supervisor.monitor({ tolerance: 0, maxIterations: Infinity });
    const subsets = yield* segregate(context, scope, gram, options);
    const capacity = subsets.reduce((most, { length }) => Math.max(most, length), 0);
    const weights = data.rowWeights.slice();
    yield* shareOut(
      subsets,
      () => new ExtremePoints(gram, scope, capacity, epsilon),
      function* (extremePoints, subset) {
        if (!supervisor.isOutOfTime) yield* extremePoints.concentrate(subset, weights);
        progress.fraction += subset.length / weights.length;
      },
    );
    scope.release();
    return { data: reweighed(data, weights), kernel: gram.space.kernelFunction };
  });
}
