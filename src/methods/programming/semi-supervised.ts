import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { sequence } from "../../data/column-map";
import { sum } from "../../data/column-statistics";
import { type Dataset, rowWeights } from "../../data/dataset";
import { type ClassWeights, type Examples, classExamples } from "../../data/examples";
import { invalidData } from "../../data/matrix";
import { takeRanges } from "../../data/ranges";
import { FUNG } from "../algebra/citation";
import { type Features, featuresOf } from "../algebra/kernel-features";
import { type FitContext, defineMethod, defineSolver } from "../definition";
import { type Resolved, nonNegative, option } from "../options/option";
import { multiclass } from "../options/shared";
import { type Problem, labelsOf, twoClassProblems } from "../problems";
import { type ProgramSettings, type Solution, fitInTurn, programOptions } from "./frame";
import { loadHighs } from "./highs";
import { HingeProblem } from "./hinge-problem";
import { successiveOptions, successivePrograms } from "./successive";

/** Fewer unlabelled rows may well be of one class. */
const FEWEST_ROWS_TO_JUDGE = 20;

const options = {
  ...programOptions,
  // Against the rest, every unlabelled row belongs to one of the two sides.
  multiclass: multiclass("ovr"),
  unlabelledWeight: option(nonNegative, {
    summary: "what multiplies C for the rows that have no label",
    default: undefined,
    defaultText: "what makes them weigh as much in all as the labelled rows, but at most 1",
  }),
};

type Settings = ProgramSettings & Resolved<typeof options & typeof successiveOptions>;

/** The labelled rows by class, and after the last class the others, whose target is −1. */
function examples(data: Dataset, rowCount: number, settings: Readonly<Record<string, unknown>>): Examples {
  const classWeights = settings.classWeights as ClassWeights | undefined;
  if (data.y === undefined) return classExamples(data, rowCount, classWeights);
  const [y, given] = [Array.from(data.y), rowWeights(data, rowCount)];
  const anyLabel = y.find((label) => label !== null);
  if (anyLabel === undefined) {
    throw invalidData(
      `${data.source?.name ?? "y"} has no labelled row. Label a few of each class: selectForLabelling, or \`widemargin select\`, says which.`,
    );
  }
  const weights = given.map((weight, row) => (y[row] === null ? 0 : weight));
  const filled = y.map((label) => (label === null ? anyLabel : label));
  const labelled = classExamples({ ...data, y: filled, weights }, rowCount, classWeights);
  const others = sequence(rowCount).filter((row) => y[row] === null && given[row] > 0);
  const extended = (list: Float64Array, entry: (row: number) => number): Float64Array =>
    Float64Array.from([...list, ...Array.from(others, entry)]);
  return {
    ...labelled,
    rows: Int32Array.from([...labelled.rows, ...others]),
    targets: extended(labelled.targets, () => -1),
    weights: extended(labelled.weights, (row) => given[row]),
    rowWeights: extended(labelled.rowWeights, (row) => given[row]),
  };
}

/**
 * An unlabelled row is in the program twice, once for each class. Its loss is the smaller of the two, and the
 * tangent of that gives its whole cost to the side that it is on; the first program gives half to each (5.5).
 */
function* solve(
  context: FitContext,
  settings: Settings,
  { x }: Features,
  problem: Problem,
  scope: Scope,
): Steps<Solution> {
  const { engine, data, supervisor } = context;
  const rest = { first: data.classStarts[data.classes.length], end: data.rows.length };
  const own = problem.ranges.map(({ first, end }) => ({ first, end: Math.min(end, rest.first) }));
  const labels = labelsOf({ ...problem, ranges: own }, data);
  const [known, unknown] = [takeRanges(data.weights, own), takeRanges(data.weights, [rest])];
  const share = settings.unlabelledWeight ?? Math.min(1, sum(known) / sum(unknown));
  const [first, count] = [known.length, unknown.length];

  const y = new Float64Array(first + 2 * count).fill(1).fill(-1, first + count);
  y.set(labels);
  const costs = y.map((_, i) => settings.C * (i < first ? known[i] : (share * unknown[(i - first) % count]) / 2));
  const hinges = new HingeProblem(engine, scope, x.subset(scope, [...own, rest, rest]), y, costs);
  const solution = yield* successivePrograms(context, settings, hinges, function* (weights) {
    yield* hinges.objective(weights);
    const [losses, tangent] = [hinges.losses.view, hinges.costs.view];
    for (let up = first, down = first + count; up < first + count; up++, down++) {
      const side = Math.sign(losses[down] - losses[up]);
      [tangent[up], tangent[down]] = [costs[up] * (1 + side), costs[down] * (1 - side)];
    }
    return yield* hinges.objective(weights);
  });

  yield* hinges.objective(solution.weights);
  const losses = hinges.losses.view.subarray(first, first + count);
  if (share > 0 && count >= FEWEST_ROWS_TO_JUDGE && new Set(Array.from(losses, (loss) => loss < 1)).size === 1)
    supervisor.warn(`For ${problem.title}, all unlabelled rows fall on one side. Raise C, or lower unlabelledWeight.`);
  return solution;
}

const sla = defineSolver(options, {
  summary: "successive linear programs on HiGHS, to a stationary point",
  citation: `${FUNG}, chapter 5`,
  options: successiveOptions,
  prepare: loadHighs,
  *fit(context, settings) {
    const features = yield* featuresOf(context, settings, true);
    const reduction = twoClassProblems(context.data, settings.multiclass);
    return yield* fitInTurn(context, features, reduction, (problem, scope) =>
      solve(context, settings, features, problem, scope),
    );
  },
});

export const semiSupervised = defineMethod({
  summary: "classification from a few labelled rows, with a boundary that avoids the rows whose label is null",
  objective: "‖w‖₁ + C·Σ max(0, 1 − y·f) + C·unlabelledWeight·Σ max(0, 1 − |f|), the last over the unlabelled rows",
  task: "classification",
  options,
  solvers: { sla },
  examples,
});
