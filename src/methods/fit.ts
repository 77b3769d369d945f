import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import { checkDataset } from "../data/dataset";
import { rounded } from "../data/describe";
import { invalidData } from "../data/matrix";
import type { Calibration } from "../models/calibration";
import type { Model } from "../models/load";
import type { Report } from "../models/report";
import { type Certificate, type FitContext, type TrainingSet, optionsOf } from "./definition";
import { type Candidate, type Request, effectiveOptions } from "./options/resolve";
import type { Prepared } from "./prepare";
import { type Supervisor, relativeGap } from "./supervisor";
import { loadTrainingSet } from "./training-set";

/** A solver whose tolerance is absolute can meet it with a gap this large, if the problem's numbers are tiny. */
const USELESS_GAP = 0.9;
const SURROUNDED_ORIGIN =
  "The rows surround the origin, so the best weights are zero and the predictions mean little. Use the rbf kernel, or do not centre the features.";

/** A fit whose data has been checked and copied into its engine, and whose solver is chosen. */
export interface LoadedFit {
  readonly data: TrainingSet;
  readonly chosen: Candidate;
  /** To be run once, after `chosen.solver.prepare`. */
  steps(calibration?: Calibration, details?: FitDetails): Steps<Model>;
}

/** What the commands that stand in for LIBSVM's and LIBLINEAR's need of a fit, beyond its usual model; and `--checkpoint`. */
export interface FitDetails extends Pick<FitContext, "keepsSupportVectors" | "checkpoint"> {
  onSolved?(this: void, certificates: readonly Certificate[]): void;
}

function chooseSolver({ method, candidates }: Request, data: TrainingSet): Candidate {
  const preferred = method.prefer?.(data, candidates[0].options) ?? [];
  return preferred.flatMap((name) => candidates.filter((candidate) => candidate.name === name))[0] ?? candidates[0];
}

function total(values: readonly (number | null)[]): number | null {
  return values.reduce((sum, value) => (sum === null || value === null ? null : sum + value), 0);
}

export function certify(certificates: readonly Certificate[]): Pick<Report, "objective" | "gap"> {
  const objective = total(certificates.map((certificate) => certificate.objective));
  const lowerBound = total(certificates.map((certificate) => certificate.lowerBound));
  if (objective !== null && !Number.isFinite(objective)) {
    throw invalidData(
      "The fit overflowed: its objective is not a finite number. Scale the features and labels down, or lower C.",
    );
  }
  if (objective === null || lowerBound === null || !Number.isFinite(lowerBound)) return { objective, gap: null };
  return { objective, gap: relativeGap(objective, lowerBound) };
}

/** The report of a fit that has ended, and the options that its model keeps. */
export function conclude(
  { method, methodName }: Request,
  { name, solver, options }: Candidate,
  supervisor: Supervisor,
  certificates: readonly Certificate[],
): Pick<Model, "report" | "options"> {
  const names = { method: methodName, solver: name };
  const { objective, gap } = certify(certificates);
  const { iterations, converged, seconds } = supervisor;
  if (converged && gap !== null && gap > Math.max(USELESS_GAP, Number(options.tolerance))) {
    // Unless its numbers are tiny, a one-class fit has such a gap only at an optimum of 0, where no relative gap closes.
    supervisor.warn(
      method.task === "novelty" && supervisor.startedFarOff
        ? SURROUNDED_ORIGIN
        : `The fit met its tolerance with a gap of ${rounded(gap, 2)}, so it may be far from the optimum. Lower tolerance, or bring the labels and weights nearer to 1.`,
    );
  }
  return {
    report: { ...names, objective, gap, iterations, converged, seconds, warnings: supervisor.warnings() },
    options: { ...names, ...effectiveOptions(optionsOf(method, solver), options) },
  };
}

/** From its return on, the caller is free to change the data. Some solvers leave memory behind in the engine. */
export function loadFit(engine: Engine, prepared: Prepared, request: Request, supervisor: Supervisor): LoadedFit {
  const { pipeline, warnings = [] } = prepared;
  for (const warning of warnings) supervisor.warn(warning);
  const shape = checkDataset(prepared.data);
  const [data, input] = loadTrainingSet(engine, prepared.data, shape, request.method, request.candidates[0].options);
  const chosen = chooseSolver(request, data);
  return {
    data,
    chosen,
    *steps(calibration, { onSolved, ...details } = {}) {
      const fit = yield* chosen.solver.fit({ engine, data, pipeline, supervisor, ...details }, chosen.options);
      onSolved?.(fit.certificates);
      const outcome = conclude(request, chosen, supervisor, fit.certificates);
      return fit.build({ task: fit.task, input, pipeline, calibration, ...outcome });
    },
  };
}
