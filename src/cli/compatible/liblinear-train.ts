import { ThreadedEngine } from "../../../bindings/threaded-engine";
import { MOST_CLASSES } from "../../data/labels";
import { invalidData } from "../../data/matrix";
import { SOLVER_TYPES, type SolverType, isRegression, machinesIn } from "../../models/exchange/liblinear/file";
import { writeLiblinearFile } from "../../models/exchange/liblinear/write";
import { writeAtomically } from "../../node/files";
import { print, warn } from "../io";
import { type LiblinearFit, type LiblinearSettings, fitLiblinear, isOneFit } from "./liblinear-fit";
import { liblinearPredictor } from "./liblinear-predict";
import { type Validate, search } from "./liblinear-search";
import {
  ANY,
  type Flags,
  NON_NEGATIVE,
  POSITIVE,
  QUIET_FLAG,
  THREADS_FLAG,
  WEIGHT_FLAG,
  among,
  asCommand,
  badUsage,
  wholeFrom,
} from "./tool";
import {
  Fitter,
  type Labelled,
  TRAINING_FILES,
  modelPathOf,
  readLabelled,
  warnOfUnusedWeights,
  withWholeLabels,
} from "./training";
import { drawFolds, predictHeldOut, printValidation } from "./validation";

const SEARCHED_TYPES = [0, 2, 11];
const SEARCH_FOLDS = 5;
/** These report the dual's objective as a minimum, which is minus the primal's. */
const DUAL_TYPES = [1, 3, 4, 7, 12, 13];

function settingsOf(flags: Flags): LiblinearSettings {
  const searches = flags.has("-C");
  const number = flags.number("-s", among(SOLVER_TYPES.map((type) => type.number))) ?? (searches ? 2 : 1);
  if (searches && !SEARCHED_TYPES.includes(number))
    throw badUsage("-C works with -s 0, 2 and 11. Choose one of those.");
  const solver = SOLVER_TYPES.find((type) => type.number === number) as SolverType;
  return {
    solver,
    C: flags.number("-c", POSITIVE) ?? 1,
    epsilon: flags.number("-p", NON_NEGATIVE) ?? 0.1,
    bias: flags.number("-B", ANY) ?? -1,
    tolerance: flags.number("-e", POSITIVE),
    classWeights: isRegression(solver) ? new Map() : flags.classWeights,
  };
}

function validator(fitter: Fitter, data: Labelled, count: number): Validate {
  const folds = drawFolds(data, count, false);
  return async (settings) => {
    const weights: Float64Array[] = [];
    const predictions = await predictHeldOut(data, folds, async (training, held) => {
      const { file } = await fitLiblinear(fitter, training, settings);
      weights.push(file.weights);
      return (await liblinearPredictor(file, false).predict(held, fitter.threads)).values;
    });
    return { predictions, weights };
  };
}

function* summaryLines({ file, outcomes }: LiblinearFit): Generator<string> {
  const { solver, weights } = file;
  const machines = machinesIn(file);
  for (const [machine, { objective, iterations }] of outcomes.entries()) {
    yield `optimization finished, #iter = ${iterations}`;
    yield `Objective value = ${(DUAL_TYPES.includes(solver.number) ? -objective : objective).toFixed(6)}`;
    if (solver.options.penalty !== "l1") continue;
    let kept = 0;
    for (let at = machine; at < weights.length; at += machines) kept += Number(weights[at] !== 0);
    yield `#nonzeros/#features = ${kept}/${weights.length / machines}`;
  }
}

async function run(flags: Flags, files: readonly string[]): Promise<void> {
  const [settings, fitter, searches] = [settingsOf(flags), new Fitter(flags), flags.has("-C")];
  const folds = flags.number("-v", wholeFrom(2)) ?? (searches ? SEARCH_FOLDS : 0);
  const modelPath = folds ? "" : modelPathOf(files);
  const home = !folds && isOneFit(settings) ? new ThreadedEngine(fitter.threads) : undefined;
  const read = await readLabelled(files[0], fitter.threads, home);
  if (read.x.indexBase === 0)
    throw invalidData(
      `${read.source?.name} has an index 0, which a LIBLINEAR model has no place for. Number the features from 1.`,
    );
  const data = isRegression(settings.solver) ? read : withWholeLabels(read, MOST_CLASSES);
  warnOfUnusedWeights(data, settings.classWeights);
  if (searches) {
    print(`Doing parameter search with ${folds}-fold cross validation.`);
    return search(flags, read, settings, validator(fitter, data, folds));
  }
  if (folds) {
    const { predictions } = await validator(fitter, data, folds)(settings);
    return printValidation(predictions, read.y, isRegression(settings.solver));
  }

  const fit = await fitLiblinear(fitter, data, settings, home);
  await writeAtomically(modelPath, writeLiblinearFile(fit.file));
  if (fit.outcomes.length === 0)
    warn(`There is only one class, so the model predicts ${fit.file.labels[0]} for every row.`);
  for (const line of summaryLines(fit)) flags.inform(line);
}

export const { addCommand, prepareArguments } = asCommand({
  name: "liblinear-train",
  summary: "train as LIBLINEAR's train does",
  files: TRAINING_FILES,
  flags: {
    "-s type": [
      "0, 7    logistic loss, l2 penalty",
      "1, 2    squared hinge loss, l2 penalty (default 1)",
      "3       hinge loss, l2 penalty",
      "4       Crammer and Singer's machine for all classes",
      "5       squared hinge loss, l1 penalty",
      "6       logistic loss, l1 penalty",
      "11, 12  regression, with the square of the error past epsilon",
      "13      regression, with the error past epsilon",
    ],
    "-c C": "the cost of a unit of loss (default 1)",
    "-p epsilon": "errors up to this size cost nothing, in regression (default 0.1)",
    "-e tolerance": "smaller is nearer the optimum (default 0.01 for -s 0, 2, 5 and 6, 0.0001 for 11, else 0.1)",
    "-B value": "add a constant feature of this value, unless it is negative (default -1)",
    [`${WEIGHT_FLAG} weight`]: "multiplies C for the rows with that label, as in -w-1 5",
    "-v folds": "cross-validate and print the result; no model is written",
    "-C": "search for the best C, from -c up, for -s 0, 2 (default) and 11; for 11, the best epsilon too",
    ...QUIET_FLAG,
    ...THREADS_FLAG,
  },
  run,
});
