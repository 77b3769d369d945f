import type { Dataset } from "../../data/dataset";
import type { Features } from "../../data/features";
import { checkOptions } from "../../methods/options/resolve";
import { isRecord } from "../../models/file/guards";
import { alone } from "../../optimize/collective";
import type { KeptTrial, Venue } from "../../tuning/venue";
import { refusal } from "./file";
import { fingerprint } from "./fingerprint";
import { FitCheckpoint, isResumable } from "./fit";
import { Schedule } from "./schedule";
import { type CheckpointFlags, CheckpointStore } from "./store";

/** They say when to stop, or how to use the machine, and leave each trial as it is. */
const FREE_SETTINGS = ["maxSeconds", "maxTrials", "cacheMB", "threads"];

function isKeptTrial(kept: unknown): kept is KeptTrial {
  if (!isRecord(kept) || !isRecord(kept.trial)) return false;
  const { options, foldScores, warnings } = kept.trial;
  return isRecord(options) && [foldScores, warnings, kept.gradient ?? []].every(Array.isArray);
}

/** A venue that does not fit these points again. A search is a function of its trials, so it retraces its steps. */
export function recalling(venue: Venue, trials: readonly KeptTrial[]): Venue {
  const byPoint = new Map(trials.map((kept) => [JSON.stringify(kept.trial.options), kept]));
  return { ...venue, recall: (point) => byPoint.get(JSON.stringify(point)) };
}

/** The checkpoint of a search: its trials, and in a second file the fit that follows them. One process keeps it. */
export class SearchCheckpoint {
  private readonly schedule: Schedule;
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly flags: CheckpointFlags,
    private readonly store: CheckpointStore,
    readonly trials: KeptTrial[],
  ) {
    this.schedule = new Schedule(flags.seconds);
  }

  static async open(
    flags: CheckpointFlags,
    data: Dataset<Features>,
    given: object,
    settings: object,
  ): Promise<SearchCheckpoint> {
    const binding = Object.entries({ ...given, ...settings }).filter(([name]) => !FREE_SETTINGS.includes(name));
    const options = Object.fromEntries(binding);
    const identity = { command: "tune", ranks: 1, data: fingerprint(data, checkOptions(given)), options } as const;
    const store = await CheckpointStore.open(flags, "rank-0", identity);
    const { trials } = store.found;
    if (!trials.every(isKeptTrial)) throw refusal(store.path, "its trials are incomplete");
    return new SearchCheckpoint(flags, store, [...trials]);
  }

  /** A venue that saves to this checkpoint. */
  keeping(venue: Venue): Venue {
    return {
      ...venue,
      keep: (kept) => {
        this.trials.push(kept);
        // The next trial may take long, so the save does not wait for it.
        this.timer ??= setTimeout(() => this.save(), Math.min(this.schedule.millisecondsLeft, 2 ** 31 - 1));
      },
      refit: async (data, options, runtime) => {
        await this.flush();
        const request = checkOptions(options);
        const chosen = request.candidates[0];
        if (!isResumable(chosen)) return venue.refit(data, options, runtime);
        // A longer search may well end with other options, and the earlier refit is then of no use.
        const flags = { ...this.flags, isDisposable: true };
        const checkpoint = await FitCheckpoint.open(flags, alone, data, request, chosen, "refit");
        return checkpoint.during(() => venue.refit(data, options, runtime, { checkpoint }));
      },
    };
  }

  /** Resolves when every trial so far is written. */
  flush(): Promise<void> {
    if (this.timer) this.save();
    return this.store.flush();
  }

  private save(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.store.write({ trials: [...this.trials] });
    this.schedule.postpone();
  }
}
