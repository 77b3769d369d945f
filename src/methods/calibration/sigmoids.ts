import type { Engine } from "../../../bindings/engine";
import { LAYOUTS } from "../../../bindings/generated/assembly";
import type { Steps } from "../../../bindings/job";
import type { Examples } from "../../data/examples";
import type { Calibration } from "../../models/calibration";
import { type Task, machineCount } from "../../models/task";

/** Coupling takes classes² steps a row, as one-against-one voting does. Past this, a sigmoid for each class has to do. */
const MOST_COUPLED_CLASSES = 200;

export interface HeldOut {
  readonly task: Task;
  readonly examples: Examples;
  /** The examples of each fold, and for each of them its machines' scores. */
  readonly folds: { members: Int32Array; scores: Float64Array }[];
}

/** A sigmoid for each pair of classes, or for each class, fitted to held-out scores. */
export function* fitSigmoids(engine: Engine, { task, examples, folds }: HeldOut): Steps<Calibration> {
  const classes = examples.classes.length;
  const [machines, weights] = [machineCount(task), examples.rowWeights];
  const isPaired = classes === 2 || (task.kind === "classification" && task.scheme === "ovo");
  const scheme = isPaired || classes <= MOST_COUPLED_CLASSES ? "pairs" : "classes";
  // A pair's sigmoid reads only its own two classes' rows, so each row keeps just a score against every class.
  const scope = engine.scope();
  const table = scope.f64(examples.rows.length * classes);
  const { view } = table;
  for (const { members, scores } of folds) {
    members.forEach((example, member) => {
      const [own, first] = [examples.targets[example], member * machines];
      for (let other = 0; other < classes; other++) {
        const [earlier, later] = own < other ? [own, other] : [other, own];
        view[example * classes + other] =
          scheme === "classes"
            ? scores[first + other]
            : isPaired
              ? scores[first + (earlier * (2 * classes - earlier - 3)) / 2 + later - 1]
              : scores[first + later] - scores[first + earlier];
      }
    });
  }

  const count = scheme === "pairs" ? (classes * (classes - 1)) / 2 : classes;
  const [slopes, offsets] = [scope.f64(count), scope.f64(count)];
  const held = scope.struct("HeldOutScores", {
    classes,
    byPairs: scheme === "pairs",
    classStarts: scope.i32(examples.classStarts),
    weights: scope.f64(weights),
    scores: table,
  });
  const rowsEach = scheme === "pairs" ? (2 * weights.length) / classes : weights.length;
  const split = { count, nanosecondsEach: 400 * rowsEach, scratchBytes: LAYOUTS.SigmoidSums.bytes };
  yield [engine.split("fitSigmoids", split, held, slopes, offsets)];
  const calibration = { scheme, slopes: slopes.copy(), offsets: offsets.copy() } as const;
  scope.release();
  return calibration;
}
