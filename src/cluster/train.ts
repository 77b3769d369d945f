import { drive } from "../../bindings/driver";
import { Engine } from "../../bindings/engine";
import type { Dataset } from "../data/dataset";
import type { ClassWeights } from "../data/examples";
import { shapeOf } from "../data/matrix";
import type { Pipeline } from "../data/pipeline";
import type { Checkpoint } from "../methods/checkpoint";
import type { TrainingSet } from "../methods/definition";
import { conclude } from "../methods/fit";
import type { Candidate, Request } from "../methods/options/resolve";
import type { Prepared } from "../methods/prepare";
import { type Progress, Supervisor } from "../methods/supervisor";
import type { Model } from "../models/load";
import { totals } from "../optimize/collective";
import { type Guard, agreedScaling, loadShare, shareOfClasses, shareOfNumbers } from "./agreement";
import type { Ranks } from "./ranks";
import { fitOnRanks } from "./solvers";

/** Clocks differ, and a rank that stopped alone would leave the others waiting. So time is up when it is for any. */
class SharedSupervisor extends Supervisor {
  constructor(
    private readonly ranks: Ranks,
    private readonly limit: number | undefined,
  ) {
    super(limit);
  }

  override get isOutOfTime(): boolean {
    return this.limit !== undefined && totals(this.ranks, Number(super.isOutOfTime))[0] > 0;
  }
}

/** One rank's part in a fit. */
export interface RankFit {
  readonly ranks: Ranks;
  readonly guard: Guard;
  readonly engine: Engine;
  readonly request: Request;
  readonly chosen: Candidate;
  readonly checkpoint?: Checkpoint | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

async function scaled({ ranks, chosen }: RankFit, data: Dataset): Promise<{ data: Dataset; pipeline?: Pipeline }> {
  const { scale } = chosen.options;
  if (scale !== "standard" && scale !== "minmax") return { data };
  const engine = new Engine();
  const pipeline = await agreedScaling(ranks, engine, data, scale);
  return { data: { ...data, x: await ranks.agree(() => pipeline.apply(engine, data.x)) }, pipeline };
}

/** Fits one model to all the ranks' shares, and gives it to each. A share with a pipeline is scaled already. */
export async function trainOnRanks(fit: RankFit, share: Prepared): Promise<{ model: Model; rows: number }> {
  const { ranks, guard, engine, request, chosen, checkpoint, onProgress } = fit;
  const supervisor = new SharedSupervisor(ranks, chosen.options.maxSeconds as number | undefined);
  for (const warning of share.warnings ?? []) supervisor.warn(warning);
  const { data: own, pipeline } = share.pipeline ? share : await scaled(fit, share.data);
  const x = await loadShare(ranks, engine, engine.memory, own);
  const examples = await (request.method.task === "classification"
    ? shareOfClasses(ranks, guard, own, chosen.options.classWeights as ClassWeights | undefined)
    : guard(() => shareOfNumbers(own)));
  const data: TrainingSet = { ...examples, x, name: own.source?.name ?? "x", kernelColumns: undefined };
  const steps = fitOnRanks({ engine, data, pipeline, supervisor, ranks, checkpoint }, chosen);
  const solved = await drive(engine, steps, { onPause: () => onProgress?.(supervisor.progress()) });
  const input = { columns: x.shape.columns, indexBase: x.shape.indexBase };
  const outcome = await ranks.agree(() => conclude(request, chosen, supervisor, solved.certificates));
  const [rows] = totals(ranks, shapeOf(own.x).rows);
  return { model: solved.build({ task: solved.task, input, pipeline, ...outcome }), rows };
}
