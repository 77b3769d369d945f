import type { ThreadedEngine } from "../../bindings/threaded-engine";
import { FitCheckpoint, resumableSolver } from "../cluster/checkpoint/fit";
import type { CheckpointFlags } from "../cluster/checkpoint/store";
import type { Dataset } from "../data/dataset";
import type { Features } from "../data/features";
import { checkOptions } from "../methods/options/resolve";
import { type TrainRuntime, trainIn } from "../methods/train";
import type { Model } from "../models/load";
import { alone } from "../optimize/collective";

export function checkResumable(options: object): void {
  resumableSolver(checkOptions(options));
}

/** `train` in one process, with `--checkpoint`. */
export async function trainResumably(
  engine: ThreadedEngine,
  data: Dataset<Features>,
  options: object,
  flags: CheckpointFlags,
  onProgress: TrainRuntime["onProgress"],
): Promise<Model> {
  const request = checkOptions(options);
  const chosen = resumableSolver(request);
  const checkpoint = await FitCheckpoint.open(flags, alone, data, request, chosen);
  return checkpoint.during(() =>
    trainIn(engine, data, { ...options, solver: chosen.name }, { onProgress }, { checkpoint }),
  );
}
