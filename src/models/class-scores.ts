import type { F64s } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import { sequence } from "../data/column-map";
import type { Calibration } from "./calibration";
import { type Task, machineCount, scoreCount } from "./task";

/** Keeps the logarithm finite. */
const LEAST_PROBABILITY = 1e-300;
/** Where LIBSVM ends the coupling. Its models keep to that, and so give its probabilities to the last digit. */
const LIBSVM_COUPLING_SLACK = 0.005;

/** Turns the scores of some rows' machines into the rows' own: votes, calibrated logarithms, or those very scores. */
export function* classScores(
  engine: Engine,
  scope: Scope,
  { task, calibration }: { readonly task: Task; readonly calibration?: Calibration | undefined },
  machineScores: F64s,
): Steps<Float64Array> {
  const [machines, classes] = [machineCount(task), scoreCount(task)];
  const paired = task.kind === "classification" && task.scheme === "ovo" && machines > 1;
  if (!calibration && !paired) return machineScores.view;
  if (calibration && machines === 1)
    return machineScores.view.map((score) => calibration.slopes[0] * score + calibration.offsets[0]);

  const count = machineScores.length / machines;
  const out = scope.f64(count * classes);
  const listed = "order" in task && task.order;
  const order = scope.i32(listed ? Int32Array.from(listed) : sequence(classes));
  if (!calibration) {
    const split = { count, nanosecondsEach: 2 * machines };
    if (listed) yield [engine.split("countVotesInOrder", split, machineScores, classes, order, out)];
    else yield [engine.split("countVotes", split, machineScores, classes, out)];
    return out.view;
  }
  const [slopes, offsets] = [scope.f64(calibration.slopes), scope.f64(calibration.offsets)];
  const byPairs = calibration.scheme === "pairs";
  const slack = listed ? LIBSVM_COUPLING_SLACK / classes : 0;
  const sigmoids = scope.struct("Sigmoids", { classes, machines, byPairs, paired, slopes, offsets, order, slack });
  const split = { count, nanosecondsEach: 40 * slopes.length, scratchBytes: byPairs ? 8 * (classes + 1) ** 2 : 0 };
  yield [engine.split("classShares", split, sigmoids, machineScores, out)];
  const { view } = out;
  for (let first = 0; first < view.length; first += classes) {
    const shares = view.subarray(first, first + classes);
    const total = shares.reduce((a, b) => a + b);
    shares.forEach((share, place) => (shares[place] = Math.log(Math.max(share / total, LEAST_PROBABILITY))));
  }
  return view;
}
