import { availableParallelism, cpus, hostname } from "node:os";
import { WidemarginError } from "../../bindings/errors";
import { defaultThreads } from "../../bindings/pool";
import type { Launch } from "./launcher";
import { startMpi } from "./mpi";
import { Ranks, SharedError, failureOf } from "./ranks";

/** An error in the midst of a fit is often the same on all ranks. The others give rank 0 this long to report it. */
const HEAD_START_MS = 2000;

/** The ranks on one machine share its cores. */
function fairThreads(ranks: Ranks): number {
  const neighbours = ranks.gather(hostname()).filter((name) => name === hostname()).length;
  return Math.max(1, Math.min(defaultThreads(), Math.floor((cpus().length || availableParallelism()) / neighbours)));
}

/** Keeps a rank from repeating rank 0's notes and warnings. Returns the function that gives it its voice back. */
function silence(): () => void {
  const write = process.stderr.write.bind(process.stderr);
  process.stderr.write = () => true;
  return () => (process.stderr.write = write);
}

/**
 * Does `work` on every rank, between the start and the end of MPI. Rank 0 gets its result or the ranks' shared error;
 * the others get undefined. Any other error ends the whole job once this process has reported it.
 */
export async function runJob<Result>(
  launch: Launch,
  work: (ranks: Ranks, threads: number) => Promise<Result>,
): Promise<Result | undefined> {
  const mpi = await startMpi(launch);
  const ranks = new Ranks(mpi);
  const speakAgain = ranks.rank > 0 ? silence() : undefined;
  try {
    const result = await work(ranks, fairThreads(ranks));
    ranks.end();
    return ranks.rank === 0 ? result : undefined;
  } catch (error) {
    if (error instanceof SharedError || ranks.hasEnded) {
      ranks.end();
      // If the others failed too, the launcher might end rank 0 before it had said why.
      if (ranks.rank > 0) return undefined;
      throw error;
    }
    process.once("exit", (status) => mpi.abort(status || 1));
    if (ranks.rank === 0) throw error;
    await new Promise((resolve) => setTimeout(resolve, HEAD_START_MS));
    const { code, message } = failureOf(error, ranks.rank);
    throw new WidemarginError(code, `Rank ${ranks.rank}: ${message}`);
  } finally {
    speakAgain?.();
  }
}
