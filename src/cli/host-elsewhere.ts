import { fingerprint } from "../cluster/checkpoint/fingerprint";
import { SearchCheckpoint, recalling } from "../cluster/checkpoint/search";
import type { CheckpointFlags } from "../cluster/checkpoint/store";
import { runJob } from "../cluster/job";
import type { Launch } from "../cluster/launcher";
import type { Ranks } from "../cluster/ranks";
import { onRanks } from "../cluster/trials";
import { invalidData } from "../data/matrix";
import { invalidOption } from "../methods/options/option";
import { checkOptions } from "../methods/options/resolve";
import { here } from "../tuning/venue";
import type { Host } from "./host";

interface Occasion {
  readonly path: string;
  readonly threads: number | undefined;
  readonly launch: Launch | undefined;
  readonly checkpoint: CheckpointFlags | undefined;
}

type Command = (host: Host) => Promise<void>;

function checkSameData(path: string, fingerprints: readonly string[]): void {
  const odd = fingerprints.findIndex((own) => own !== fingerprints[0]);
  if (odd >= 0) throw invalidData(`Rank ${odd} finds other rows in ${path} than rank 0. Give all ranks the same file.`);
}

async function host(occasion: Occasion, command: Command, ranks?: Ranks, fairThreads?: number): Promise<void> {
  const { path, threads, checkpoint: flags } = occasion;
  if (ranks && ranks.size > 1 && path === "-") throw invalidOption("Ranks cannot share standard input. Give a file.");
  const leads = !ranks?.rank;
  let checkpoint: SearchCheckpoint | undefined;
  const venue: Host["venue"] = async (data, options, settings = {}) => {
    if (ranks) checkSameData(path, ranks.gather(fingerprint(data, checkOptions(options))));
    if (flags && leads) checkpoint = await SearchCheckpoint.open(flags, data, options, settings);
    const trials = checkpoint?.trials ?? [];
    const plain = ranks ? recalling(onRanks(ranks, threads), ranks.gather(trials)[0]) : recalling(here, trials);
    return checkpoint?.keeping(plain) ?? plain;
  };
  try {
    await command({ threads: threads ?? fairThreads, leads, venue });
  } finally {
    await checkpoint?.flush();
  }
}

/** `hosted`, for a run that has a launcher or a checkpoint. */
export async function hostElsewhere(occasion: Occasion, command: Command): Promise<void> {
  if (!occasion.launch) return host(occasion, command);
  await runJob(occasion.launch, (ranks, threads) => ranks.agree(() => host(occasion, command, ranks, threads)));
}
