import { drive, throwIfAborted } from "../../../../bindings/driver";
import { Engine } from "../../../../bindings/engine";
import { WidemarginError } from "../../../../bindings/errors";
import type { Steps } from "../../../../bindings/job";
import { rowWeights } from "../../../data/dataset";
import { counted, describe } from "../../../data/describe";
import { noWeight } from "../../../data/examples";
import { invalidData, isList } from "../../../data/matrix";
import type { Report } from "../../../models/report";
import { certify } from "../../fit";
import { invalidOption } from "../../options/option";
import { Supervisor } from "../../supervisor";
import { type TrainRuntime, checkTrainRuntime } from "../../train";
import { alternate } from "./latent";
import { type StructuredOptions, checkStructuredOptions } from "./options";
import { Oracle, type StructuredExample } from "./oracle";
import type { StructuredData, StructuredProblem } from "./problem";
import { type StructuredSolution, solveBySdm, solveByStream } from "./solvers";

/** An objective that is below its lower bound by more than this share cannot be due to rounding. */
const BOUND_SLACK = 1e-8;

/** The weights are all that there is to save: the problem's own `predict` takes them as they are. */
export interface StructuredModel<X, Y> {
  readonly weights: Float64Array;
  readonly report: Report;
  /** The best output for each input, by the problem's `predict`. */
  predict(inputs: ArrayLike<X>): Y[];
}

function checkProblem(problem: unknown): void {
  const fields = Object(problem) as Record<string, unknown>;
  for (const name of ["features", "loss", "mostViolating", "predict", "complete"]) {
    const isOptional = name === "predict" || name === "complete";
    if (typeof fields[name] === "function" || (isOptional && fields[name] === undefined)) continue;
    throw invalidOption(
      `The problem's "${name}" must be a function, but it is ${describe(fields[name])}. ` +
        "Call trainStructured(data, { dimension, features, loss, mostViolating }, options).",
    );
  }
  const { dimension } = fields;
  if (!Number.isInteger(dimension) || (dimension as number) < 1)
    throw invalidOption(`The problem's "dimension" must be its number of weights, but it is ${describe(dimension)}.`);
}

function examplesOf<X, Y>(data: StructuredData<X, Y>, C: number): StructuredExample<X, Y>[] {
  const { x, y, weights } = Object(data) as Partial<StructuredData<X, Y>>;
  if (!isList(x) || x.length === 0)
    throw invalidData(`The data must be { x, y } with at least one input in x, but x is ${describe(x)}.`);
  for (const [name, list] of Object.entries({ y, weights: weights ?? x })) {
    if (isList(list) && list.length === x.length) continue;
    throw invalidData(`x has ${counted(x.length, "input")} but ${name} is ${describe(list)}. Give an entry for each.`);
  }
  const examples = Array.from(rowWeights({ x, weights }, x.length), (weight, row) => {
    return { row, x: x[row], truth: data.y[row], cap: C * weight };
  }).filter(({ cap }) => cap > 0);
  if (examples.length === 0) throw noWeight();
  return examples;
}

function checkLosses<X, Y>(problem: StructuredProblem<X, Y>, examples: readonly StructuredExample<X, Y>[]): void {
  for (const { row, truth } of examples) {
    const loss = problem.loss(truth, truth);
    if (loss !== 0)
      throw invalidData(`Example ${row}: loss returned ${describe(loss)} for the truth itself. Return 0.`);
  }
}

function modelOf<X, Y>(problem: StructuredProblem<X, Y>, weights: Float64Array, report: Report): StructuredModel<X, Y> {
  const predict = (inputs: ArrayLike<X>): Y[] => {
    const infer = problem.predict?.bind(problem);
    if (!infer) throw new WidemarginError("UNSUPPORTED", 'The problem has no function "predict". Give it one.');
    if (!isList(inputs))
      throw invalidData(`predict takes an array of inputs, but got ${describe(inputs)}. For one, write [input].`);
    return Array.from(inputs, (x) => infer(weights, x));
  };
  return Object.freeze({ weights, report, predict });
}

/**
 * Fits a structural SVM for any kind of output: it minimises ½‖w‖² + CΣ max over y of (loss(truth, y) + w·f(x, y) −
 * w·f(x, truth)). The problem's functions run on the calling thread. Leave the inputs and outputs unchanged until it settles.
 */
export async function trainStructured<X, Y>(
  data: StructuredData<X, Y>,
  problem: StructuredProblem<X, Y>,
  options: StructuredOptions = {},
  runtime: TrainRuntime = {},
): Promise<StructuredModel<X, Y>> {
  checkProblem(problem);
  const isLatent = problem.complete !== undefined;
  const settings = checkStructuredOptions(options, isLatent);
  checkTrainRuntime(runtime);
  const { signal, onProgress } = runtime;
  const examples = examplesOf(data, settings.C);
  checkLosses(problem, examples);

  const [engine, supervisor] = [new Engine(), new Supervisor(settings.maxSeconds)];
  const context = { engine, supervisor, oracle: new Oracle(engine, problem, examples) };
  const solve = (): Steps<StructuredSolution> =>
    settings.solver === "sdm" ? solveBySdm(context, settings) : solveByStream(context, settings);
  const onPause = (): void => onProgress?.(supervisor.progress());
  onPause();
  const solution = await drive(engine, isLatent ? alternate(context, solve, settings) : solve(), { signal, onPause });

  const { objective, lowerBound } = solution;
  const isInexact = objective !== null && lowerBound !== null && lowerBound - objective > BOUND_SLACK * lowerBound;
  if (isInexact) {
    supervisor.doubt(
      "mostViolating missed outputs that it had found before, so the objective is too low and the gap is unknown. " +
        "Check that it maximises the loss plus the score.",
    );
  }
  const certified = certify([isInexact ? { objective, lowerBound: null } : solution]);
  const { iterations, converged, seconds } = supervisor;
  const names = { method: "structured", solver: settings.solver };
  const report = { ...names, ...certified, iterations, converged, seconds, warnings: supervisor.warnings() };
  onProgress?.({ ...supervisor.progress(), fraction: 1 });
  throwIfAborted(signal);
  return modelOf(problem, solution.weights, report);
}
