import type { Dataset } from "../../data/dataset";
import type { Checkpoint, SolverState } from "../../methods/checkpoint";
import { optionsOf } from "../../methods/definition";
import { isSmoSolver } from "../../methods/kernel/smo/solver";
import { invalidOption } from "../../methods/options/option";
import { type Candidate, type Request, effectiveOptions } from "../../methods/options/resolve";
import type { Collective } from "../../optimize/collective";
import { refusal } from "./file";
import { fingerprint } from "./fingerprint";
import { CheckpointStore } from "./store";

/** By default, the next save comes after a tenth of the time so far, within these bounds. */
const [LEAST_SECONDS, MOST_SECONDS] = [0.5, 60];
const TIME_SHARE = 0.1;
/** They say when to stop, or how to use memory, and leave the problem as it is. */
const FREE_OPTIONS = ["maxSeconds", "maxIterations", "cacheMB"];

export interface CheckpointFlags {
  readonly folder: string;
  /** Between saves. */
  readonly seconds?: number | undefined;
  tell(this: void, message: string): void;
}

/** The first solver for these options that can keep a checkpoint. */
export function resumableSolver({ methodName, candidates }: Request): Candidate {
  const chosen = candidates.find(({ name, solver }) => name === "bqo" || isSmoSolver(solver));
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
  private readonly start = performance.now();
  private nextSave = 0;

  private constructor(
    private readonly store: CheckpointStore,
    private readonly seconds: number | undefined,
  ) {
    this.arrays = new Map(store.found.arrays);
    this.schedule();
  }

  static async open(
    { folder, seconds, tell }: CheckpointFlags,
    { rank, size }: Collective,
    data: Dataset,
    { method, methodName }: Request,
    { name, solver, options: values }: Candidate,
  ): Promise<FitCheckpoint> {
    const own = Object.entries(effectiveOptions(optionsOf(method, solver), values));
    const binding = Object.fromEntries(own.filter(([option]) => !FREE_OPTIONS.includes(option)));
    const options = { method: methodName, solver: name, ...binding };
    const identity = { command: "train", ranks: size, data: fingerprint(data), options } as const;
    return new FitCheckpoint(await CheckpointStore.open(folder, rank, identity, tell), seconds);
  }

  get isDue(): boolean {
    return performance.now() >= this.nextSave;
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
    this.schedule();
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

  private schedule(): void {
    const now = performance.now();
    const usual = Math.min(MOST_SECONDS, Math.max(LEAST_SECONDS, (TIME_SHARE * (now - this.start)) / 1000));
    this.nextSave = now + 1000 * (this.seconds ?? usual);
  }
}
