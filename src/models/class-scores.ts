import type { F64s } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import { type Calibration, couplingSlack, logOdds, logarithmsOfShares } from "./calibration";
import { type Task, isVoted, machineCount, scoreCount, tieOrder } from "./task";

/** Turns the scores of some rows' machines into the rows' own: votes, calibrated logarithms, or those very scores. */
export function* classScores(
  engine: Engine,
  scope: Scope,
  { task, calibration }: { readonly task: Task; readonly calibration?: Calibration | undefined },
  machineScores: F64s,
): Steps<Float64Array> {
  const [machines, classes] = [machineCount(task), scoreCount(task)];
  const paired = isVoted(task);
  if (!calibration && !paired) return machineScores.view;
  if (calibration && machines === 1) return logOdds(calibration, machineScores.view);

  const count = machineScores.length / machines;
  const out = scope.f64(count * classes);
  const order = scope.i32(tieOrder(task));
  if (!calibration) {
    const split = { count, nanosecondsEach: 2 * machines };
    if ("order" in task) yield [engine.split("countVotesInOrder", split, machineScores, classes, order, out)];
    else yield [engine.split("countVotes", split, machineScores, classes, out)];
    return out.view;
  }
  const [slopes, offsets] = [scope.f64(calibration.slopes), scope.f64(calibration.offsets)];
  const byPairs = calibration.scheme === "pairs";
  const slack = couplingSlack(task);
  const sigmoids = scope.struct("Sigmoids", { classes, machines, byPairs, paired, slopes, offsets, order, slack });
  const split = { count, nanosecondsEach: 40 * slopes.length, scratchBytes: byPairs ? 8 * (classes + 1) ** 2 : 0 };
  yield [engine.split("classShares", split, sigmoids, machineScores, out)];
  return logarithmsOfShares(out.view, classes);
}
