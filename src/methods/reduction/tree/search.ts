import type { Steps } from "../../../../bindings/job";
import { sequence } from "../../../data/column-map";
import { sum } from "../../../data/column-statistics";
import { counted } from "../../../data/describe";
import { invalidData } from "../../../data/matrix";
import { scoreRows } from "../../../models/scoring";
import { machineCount, predictionsFrom } from "../../../models/task";
import { treeScorer } from "../../../models/tree-scorer";
import { Random } from "../../../optimize/random";
import type { FitContext, TrainingSet } from "../../definition";
import { setUpKernel } from "../../kernel/setup";
import { Supervisor } from "../../supervisor";
import { subsetOf } from "../subset";
import { growTree } from "./grow";
import { type TreeFit, fitLeaves } from "./leaves";
import { DEFAULT_GAMMA_FACTORS, type LeafOptions } from "./options";

const CEILING_GROWTH = 4;
/** A larger ceiling must add this much accuracy. */
const LEAST_IMPROVEMENT = 0.005;
/** Of maxSeconds. The rest is for the final fit. */
const TIME_SHARE = 0.5;

type Choice = Pick<LeafOptions, "C" | "gamma" | "ceiling">;

interface Trial {
  readonly choice: Choice;
  readonly accuracy: number;
}

/** Holds a random share of each class out. Every class keeps a row to train on. */
function divide({ engine, data }: FitContext, { holdOut, seed }: LeafOptions): [kept: TrainingSet, held: TrainingSet] {
  const scope = engine.scope();
  const random = new Random(engine, scope, seed);
  const all = sequence(data.rows.length);
  const shuffled = scope.i32(all);
  const isHeld = new Uint8Array(all.length);
  data.classes.forEach((_, place) => {
    const own = shuffled.subarray(data.classStarts[place], data.classStarts[place + 1]);
    const count = Math.floor(holdOut * own.length);
    random.shuffle(own, count);
    for (const example of own.view.subarray(0, count)) isHeld[example] = 1;
  });
  scope.release();
  if (!isHeld.includes(1)) {
    throw invalidData(
      `${data.name} has ${counted(all.length, "row")}, too few for the search to hold any out. Raise holdOut, or leave search out.`,
    );
  }
  const part = (held: number): TrainingSet =>
    subsetOf(
      data,
      all.filter((example) => isHeld[example] === held),
    );
  return [part(0), part(1)];
}

/** The share of the held-out weight that a fit gets right. */
function* accuracyOf({ engine }: FitContext, { task, parts }: TreeFit, held: TrainingSet): Steps<number> {
  const scope = engine.scope();
  const x = held.x.takeRows(held.rows);
  const model = { task, input: { columns: x.columns, indexBase: null }, bias: new Float64Array(machineCount(task)) };
  const scorer = yield* treeScorer(engine, scope, parts, model);
  const predictions = predictionsFrom(task, yield* scoreRows(engine, model, scorer, x));
  scope.release();
  return sum(held.weights.filter((_, i) => predictions[i] === held.classes[held.targets[i]])) / sum(held.weights);
}

function* gridOf(context: FitContext, options: LeafOptions): Steps<Choice[]> {
  const { gamma, kind } = (yield* setUpKernel(context, options)).kernel;
  const gammaFactors = kind === "linear" ? [1] : [options.gammaFactors ?? DEFAULT_GAMMA_FACTORS].flat();
  return [options.costFactors].flat().flatMap((costFactor) =>
    gammaFactors.map((factor) => ({
      C: options.C * costFactor,
      gamma: typeof gamma === "number" ? gamma * factor : gamma.map((value) => value * factor),
      ceiling: options.ceiling,
    })),
  );
}

/**
 * The staged search of Chang, Guo, Lin and Lu. Every pair of C and gamma is tried at the first ceiling. The best few
 * go on to ceilings four times as large, each for as long as that pays. Ties go to the pair that was tried first.
 */
export function* searchSettings(context: FitContext, options: LeafOptions): Steps<Choice> {
  const [kept, held] = divide(context, options);
  const grid = yield* gridOf(context, options);
  // The trials' warnings and failures to converge say nothing about the final model.
  const supervisor = new Supervisor(TIME_SHARE * (options.maxSeconds ?? Infinity));
  const trialContext = { engine: context.engine, data: kept, supervisor };
  const tree = yield* growTree(trialContext, options.ceiling);
  context.supervisor.expect(1);
  const progress = context.supervisor.monitor({ tolerance: 0, maxIterations: Infinity });

  function* attempt(choice: Choice): Steps<Trial> {
    if (supervisor.isOutOfTime) return { choice, accuracy: -Infinity };
    const fit = yield* fitLeaves(trialContext, tree, { ...options, ...choice });
    progress.fraction += (1 - progress.fraction) / (grid.length + options.finalists);
    return { choice, accuracy: yield* accuracyOf(trialContext, fit, held) };
  }

  function* enlarge(trial: Trial): Steps<Trial> {
    while (trial.choice.ceiling < kept.rows.length) {
      const next = yield* attempt({ ...trial.choice, ceiling: CEILING_GROWTH * trial.choice.ceiling });
      if (!(next.accuracy - trial.accuracy >= LEAST_IMPROVEMENT)) break;
      trial = next;
    }
    return trial;
  }

  const ranked = (trials: Trial[]): Trial[] => trials.sort((a, b) => b.accuracy - a.accuracy || 0);
  const [entrants, finalists]: Trial[][] = [[], []];
  for (const choice of grid) entrants.push(yield* attempt(choice));
  for (const trial of ranked(entrants).slice(0, options.finalists)) finalists.push(yield* enlarge(trial));
  if (supervisor.isOutOfTime)
    context.supervisor.warn("The search ran out of time and took the best settings so far. Raise maxSeconds.");
  const { choice } = ranked(finalists)[0];
  // A ceiling that left the rows of the trials whole must leave all rows whole.
  return choice.ceiling < kept.rows.length
    ? choice
    : { ...choice, ceiling: Math.max(choice.ceiling, context.data.rows.length) };
}
