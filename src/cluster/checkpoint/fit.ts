import type { Dataset } from "../../data/dataset";
import type { Features } from "../../data/features";
import type { Checkpoint, SolverState } from "../../methods/checkpoint";
import { optionsOf } from "../../methods/definition";
import { isSmoSolver } from "../../methods/kernel/smo/solver";
import { invalidOption } from "../../methods/options/option";
import { type Candidate, type Request, effectiveOptions } from "../../methods/options/resolve";
import type { Collective } from "../../optimize/collective";
import { refusal } from "./file";
import { fingerprint } from "./fingerprint";
import { Schedule } from "./schedule";
import { type CheckpointFlags, CheckpointStore } from "./store";

/** They say when to stop, or how to use memory, and leave the problem as it is. */
const FREE_OPTIONS = ["maxSeconds", "maxIterations", "cacheMB"];

export function isResumable({ name, solver }: Candidate): boolean {
  return name === "bqo" || isSmoSolver(solver);
}

/** The first solver for these options that can keep a checkpoint. */
export function resumableSolver({ methodName, candidates }: Request): Candidate {
  const chosen = candidates.find(isResumable);
  if (chosen) return chosen;
  throw invalidOption(
    `Method "${methodName}" with solver "${candidates[0].name}" cannot keep a checkpoint. ` +
      'Leave --checkpoint out, or use solver "bqo" of "linear", or "smo" of "svc" and its kin.',
  );
}

/** The checkpoint of one fit on one rank. */
export class FitCheckpoint implements Checkpoint {
  /** With the earlier run's problems that this one has not come to yet. */
  private readonly arrays: Map<string, Float64Array>;
  private readonly followed = new Map<string, () => SolverState>();

  private constructor(
    private readonly store: CheckpointStore,
    private readonly schedule: Schedule,
  ) {
    this.arrays = new Map(store.found.arrays);
  }

  static async open(
    flags: CheckpointFlags,
    { rank, size }: Collective,
    data: Dataset<Features>,
    request: Request,
    { name, solver, options: values }: Candidate,
    stem = `rank-${rank}`,
  ): Promise<FitCheckpoint> {
    const table = optionsOf(request.method, solver);
    const own = Object.entries(effectiveOptions(table, values)).filter(([option]) => !FREE_OPTIONS.includes(option));
    const options = { method: request.methodName, solver: name, ...Object.fromEntries(own) };
    const atDefault = own.filter(([option, value]) => value === table[option].default).map(([option]) => option);
    const identity = { command: "train", ranks: size, data: fingerprint(data, request), options, atDefault } as const;
    return new FitCheckpoint(await CheckpointStore.open(flags, stem, identity), new Schedule(flags.seconds));
  }

  get isDue(): boolean {
    return this.schedule.millisecondsLeft === 0;
  }

  restore<Field extends string>(
    problem: string,
    lengths: Readonly<Record<Field, number>>,
  ): SolverState<Field> | undefined {
    const { found, path } = this.store;
    const fields = Object.keys(lengths) as Field[];
    const arrays = fields.map((field) => found.arrays.get(`${problem}.${field}`));
    if (arrays.every((values) => values === undefined)) return undefined;
    if (arrays.some((values, at) => values?.length !== lengths[fields[at]] || !values.every(Number.isFinite)))
      throw refusal(path, `its state of ${problem} does not fit the data`);
    return Object.fromEntries(fields.map((field, at) => [field, arrays[at]])) as SolverState<Field>;
  }

  follow(problem: string, state: () => SolverState): () => void {
    this.followed.set(problem, state);
    return () => {
      this.followed.delete(problem);
      this.take(problem, state());
    };
  }

  save(): void {
    for (const [problem, state] of this.followed) this.take(problem, state());
    this.store.write({ arrays: new Map(this.arrays) });
    this.schedule.postpone();
  }

  /** Keeps the end of the fit too: one that a limit stopped can go on, and a model that was not written is not lost. */
  async during<Result>(fit: () => Promise<Result>): Promise<Result> {
    try {
      const result = await fit();
      this.save();
      return result;
    } finally {
      await this.store.flush();
    }
  }

  private take(problem: string, state: SolverState): void {
    for (const [field, values] of Object.entries(state)) this.arrays.set(`${problem}.${field}`, values);
  }
}
