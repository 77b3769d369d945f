import { drive } from "../../../bindings/driver";
import type { Steps } from "../../../bindings/job";
import type { ThreadedEngine } from "../../../bindings/threaded-engine";
import { sequence } from "../../data/column-map";
import { counted } from "../../data/describe";
import { countRows } from "../../data/features";
import { assignFolds } from "../../data/folds";
import { takeFeatures, takeRows } from "../../data/take-rows";
import type { Calibration } from "../../models/calibration";
import { scoreMachines } from "../../models/scoring";
import type { TrainingSet } from "../definition";
import { type LoadedFit, loadFit } from "../fit";
import type { Request } from "../options/resolve";
import type { Prepared } from "../prepare";
import { Supervisor } from "../supervisor";
import { type HeldOut, fitSigmoids } from "./sigmoids";

const FOLDS = 5;
/** Of a calibrated fit's progress, and of its maxSeconds, this much goes to the folds. */
export const CALIBRATION_SHARE = 0.75;

interface Watchers {
  readonly signal: AbortSignal | undefined;
  show(this: void, fraction: number): void;
}

type Calibrate = (request: Request, fit: LoadedFit, supervisor: Supervisor, watchers: Watchers) => Promise<Calibration>;

function isAlone({ classStarts, targets }: TrainingSet, example: number): boolean {
  return classStarts[targets[example] + 1] - classStarts[targets[example]] === 1;
}

/**
 * Platt scaling, on the scores that each row gets from a model that did not see it. Platt, "Probabilistic Outputs
 * for Support Vector Machines", 1999. It copies the data at once, and gives the function that does the work.
 */
export function planCalibration({ data: given, pipeline }: Prepared, newEngine: () => ThreadedEngine): Calibrate {
  const rowCount = countRows(given.x);
  const data = takeRows(given, sequence(rowCount));

  return async (request, { data: examples, chosen }, supervisor, { signal, show }) => {
    const { rows, targets } = examples;
    const foldOf = assignFolds(rows.length, { folds: FOLDS, seed: chosen.options.seed as number, strata: targets });
    const seconds = (CALIBRATION_SHARE * ((chosen.options.maxSeconds as number | undefined) ?? Infinity)) / FOLDS;
    const folds = Math.min(FOLDS, rows.length);
    let heldOut: HeldOut | undefined;
    let unfinished = 0;

    function* scoreFold(engine: ThreadedEngine, fold: number, watcher: Supervisor): Steps {
      const members = sequence(rows.length).filter((example) => foldOf[example] === fold);
      // Weight 0 leaves a row out without renumbering the others, which a precomputed kernel relies on.
      const weights = data.weights ? Float64Array.from(data.weights) : new Float64Array(rowCount).fill(1);
      // The only row of a class stays in, so that every fold has the same machines.
      for (const example of members) if (!isAlone(examples, example)) weights[rows[example]] = 0;
      const prepared = { data: { ...data, weights }, pipeline };
      const model = yield* loadFit(engine, prepared, { ...request, candidates: [chosen] }, watcher).steps();
      unfinished += Number(!model.report.converged);
      const x = takeFeatures(
        data.x,
        members.map((example) => rows[example]),
      );
      const scores = yield* scoreMachines(engine, model, yield* model.scorer(engine), x);
      heldOut ??= { task: model.task, examples, folds: [] };
      heldOut.folds.push({ members, scores });
    }

    for (let fold = 0; fold < folds; fold++) {
      const [engine, watcher] = [newEngine(), new Supervisor(seconds)];
      const onPause = (): void => show((CALIBRATION_SHARE * (fold + watcher.progress().fraction)) / folds);
      await drive(engine, scoreFold(engine, fold, watcher), { signal, onPause }).finally(() => engine.close());
    }
    if (unfinished) {
      supervisor.warn(
        `Of the fits that calibrate the probabilities, ${counted(unfinished, "fit")} did not converge. Raise maxIterations or maxSeconds.`,
      );
    }
    const engine = newEngine();
    return drive(engine, fitSigmoids(engine, heldOut as HeldOut), { signal }).finally(() => engine.close());
  };
}
