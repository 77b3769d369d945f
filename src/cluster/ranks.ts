import { deserialize, serialize } from "node:v8";
import { type ErrorCode, WidemarginError } from "../../bindings/errors";
import type { Collective } from "../optimize/collective";
import type { Mpi } from "./mpi";

/** An error in a form that can be sent. */
export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
}

export function failureOf(error: unknown, rank: number): Failure {
  if (error instanceof WidemarginError) return { code: error.code, message: error.message };
  const message = `Something unexpected went wrong on rank ${rank}: ${String(error)}. Please report it.`;
  return { code: "ENGINE_FAILURE", message };
}

/** An error that every rank has, so that none is left waiting for another. */
export class SharedError extends WidemarginError {}

/** Not a failure: it carries a rank whose work is done out of the command. */
export class Dismissed extends Error {}

interface Letter {
  readonly value?: unknown;
  readonly failure?: Failure | undefined;
}

/** The processes of one MPI job. */
export class Ranks implements Collective {
  readonly rank: number;
  readonly size: number;
  /** Once the ranks share an error, they exchange nothing more. */
  private failure: SharedError | undefined;
  hasEnded = false;

  constructor(private readonly mpi: Pick<Mpi, "rank" | "size" | "allReduce" | "allGather" | "finalize">) {
    this.rank = mpi.rank;
    this.size = mpi.size;
  }

  sum(values: Float64Array): void {
    this.mpi.allReduce(values, "sum");
  }

  max(values: Float64Array): void {
    this.mpi.allReduce(values, "max");
  }

  /** Every rank's value, by rank. Values are what `structuredClone` can copy. */
  gather<Value>(own: Value): Value[] {
    return this.exchange({ value: own }).map(({ value }) => value as Value);
  }

  /**
   * Does work that may fail on some ranks only, and then throws the first such error on all. The work may `gather`
   * and `agree`, where the others then learn of the error, but must not `sum`.
   */
  async agree<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    let result: Result | undefined;
    let failure: Failure | undefined;
    try {
      result = await work();
    } catch (error) {
      if (this.hasEnded) throw error;
      failure = failureOf(error, this.rank);
    }
    if (!this.hasEnded) this.exchange({ failure });
    return result as Result;
  }

  /** Ends MPI, which all ranks must do. */
  end(): void {
    if (!this.hasEnded) this.mpi.finalize();
    this.hasEnded = true;
  }

  /** For when the rest of the work is rank 0's alone. The others leave, so as not to spin while they wait. */
  dismissOthers(): void {
    this.exchange({});
    this.end();
    if (this.rank > 0) throw new Dismissed();
  }

  private exchange(own: Letter): Letter[] {
    if (this.failure) throw this.failure;
    const letters = this.mpi.allGather(serialize(own)).map((bytes) => deserialize(bytes) as Letter);
    const failure = letters.find((letter) => letter.failure)?.failure;
    if (failure) throw (this.failure = new SharedError(failure.code, failure.message));
    return letters;
  }
}
