import { WidemarginError } from "../../bindings/errors";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import { FitCheckpoint, resumableSolver } from "../cluster/checkpoint/fit";
import { runJob } from "../cluster/job";
import type { Launch } from "../cluster/launcher";
import { filesMatching } from "../cluster/pattern";
import type { Ranks } from "../cluster/ranks";
import { Share, planShare } from "../cluster/shares";
import { solverOnRanks } from "../cluster/solvers";
import { trainOnRanks } from "../cluster/train";
import { sequence } from "../data/column-map";
import type { Dataset } from "../data/dataset";
import { type Features, countRows } from "../data/features";
import { invalidData } from "../data/matrix";
import { takeRows } from "../data/take-rows";
import { invalidOption } from "../methods/options/option";
import { type Candidate, type Request, checkOptions } from "../methods/options/resolve";
import { type Prepared, prepare } from "../methods/prepare";
import { alone } from "../optimize/collective";
import { readTrainingData } from "./data-flags";
import { isInLines } from "./read-share";
import { type TrainJob, type Trained, trainHere } from "./train-job";

/** In a path, it gives each rank files of its own, such as those on its machine's disk. */
const RANK_MARK = "{rank}";

interface Plan {
  readonly options: Record<string, unknown>;
  readonly request: Request;
  readonly chosen: Candidate;
}

/** Undefined if the job is one rank, and its solver is not for ranks. */
function planFit(job: TrainJob, ranks: Ranks): Plan | undefined {
  const options = job.options();
  if (ranks.size === 1 && options.method === undefined) return undefined;
  const request = checkOptions(options);
  const candidates = job.checkpoint ? [resumableSolver(request)] : request.candidates;
  const chosen = solverOnRanks({ ...request, candidates });
  if (ranks.size === 1 && (chosen instanceof WidemarginError || job.path === "-")) return undefined;
  if (chosen instanceof WidemarginError) throw chosen;
  if (job.path === "-") throw invalidOption("Ranks cannot share standard input. Give a file, or a pattern of files.");
  return { options, request, chosen };
}

/** Undefined for a table, which every rank must read whole. */
async function findShare(job: TrainJob, ranks: Ranks): Promise<Share | undefined> {
  const isOwn = job.path.includes(RANK_MARK);
  const files = await ranks.agree(() => {
    const found = filesMatching(job.path.replaceAll(RANK_MARK, String(ranks.rank)));
    if (ranks.rank === 0) job.checkOutputs(found.map(({ path }) => path));
    return found;
  });
  const listings = isOwn ? [] : ranks.gather(JSON.stringify(files));
  return ranks.agree(async () => {
    const odd = listings.findIndex((listing) => listing !== listings[0]);
    if (odd >= 0) {
      throw invalidData(
        `Rank ${odd} finds other files or sizes for ${job.path} than rank 0. Give all ranks the same files, or each its own with ${RANK_MARK} in the path.`,
      );
    }
    if (await isInLines(job, files)) return new Share(job.path, await planShare(files, isOwn ? alone : ranks));
    return undefined;
  });
}

/** A table's pipeline is fitted to all its rows, by each rank alike. */
function shareOfTable(whole: Dataset<Features>, request: Request, { rank, size }: Ranks): Prepared {
  const prepared = prepare(whole, request);
  const rows = sequence(countRows(prepared.data.x)).filter((row) => row % size === rank);
  return { ...prepared, data: takeRows(prepared.data, rows) };
}

async function fitShare(job: TrainJob, ranks: Ranks, threads: number, plan: Plan): Promise<Trained> {
  const { options, request, chosen } = plan;
  const { path, reading, checkpoint: flags, onProgress } = job;
  const share = await findShare(job, ranks);
  const guard = <Result>(work: () => Result): Promise<Result> => ranks.agree(() => share?.locating(work) ?? work());
  const engine = new ThreadedEngine(threads);
  try {
    const [table] = share ? [] : await ranks.agree(() => readTrainingData(path, reading, options, { engine }));
    const own = await ranks.agree(async () =>
      share
        ? { data: await share.read({ engine, inPlace: true }) }
        : shareOfTable(table as Dataset<Features>, request, ranks),
    );
    const checkpoint = flags && (await ranks.agree(() => FitCheckpoint.open(flags, ranks, own.data, request, chosen)));
    const fit = (): Promise<Trained> =>
      trainOnRanks({ ranks, guard, engine, request, chosen, checkpoint, onProgress }, own);
    return { ...(await (checkpoint?.during(fit) ?? fit())), sample: table };
  } finally {
    engine.close();
  }
}

/** Fits with the other ranks of an MPI job. Only rank 0 gets the result. */
export function trainWithOthers(job: TrainJob, launch: Launch): Promise<Trained | undefined> {
  return runJob(launch, async (ranks, threads) => {
    const plan = await ranks.agree(() => planFit(job, ranks));
    return plan ? fitShare(job, ranks, job.threads ?? threads, plan) : ranks.agree(() => trainHere(job));
  });
}
