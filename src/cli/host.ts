// Where `cv` and `tune` run: in this process or on MPI ranks, with a checkpoint or without.
import { findLaunch } from "../cluster/launcher";
import type { Dataset } from "../data/dataset";
import type { Features } from "../data/features";
import { type Venue, here } from "../tuning/venue";
import { type CheckpointArguments, checkpointOf } from "./checkpoint-flags";

export interface Host {
  readonly threads: number | undefined;
  /** Whether this is the process that prints and writes. */
  readonly leads: boolean;
  /** `settings` are a search's. */
  venue(data: Dataset<Features>, options: object, settings?: object): Promise<Venue>;
}

export interface HostFlags extends CheckpointArguments {
  readonly threads?: number | undefined;
}

/** On all ranks but the first, `command` ends where its venue adjourns. */
export async function hosted(path: string, flags: HostFlags, command: (host: Host) => Promise<void>): Promise<void> {
  const [launch, checkpoint, { threads }] = [findLaunch(), checkpointOf(flags), flags];
  if (!launch && !checkpoint) return command({ threads, leads: true, venue: () => Promise.resolve(here) });
  return (await import("./host-elsewhere")).hostElsewhere({ path, threads, launch, checkpoint }, command);
}
