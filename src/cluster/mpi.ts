import { WidemarginError } from "../../bindings/errors";
import type { Launch } from "./launcher";
import { openLibrary } from "./library";

/** MPI_THREAD_FUNNELED: the process has threads, and only this one calls MPI. */
const FUNNELED = 1;

/** The few calls of MPI that training needs, on all the ranks of the job. They block. */
export interface Mpi {
  readonly rank: number;
  readonly size: number;
  /** In place, which may be in WebAssembly memory. */
  allReduce(values: Float64Array, operation: "sum" | "max"): void;
  /** Every rank's bytes, by rank. */
  allGather(bytes: Uint8Array): Uint8Array[];
  finalize(): void;
  /** Ends every rank. */
  abort(status: number): void;
}

export async function startMpi(launch: Launch): Promise<Mpi> {
  const { name: libraryName, library, abi } = await openLibrary(launch);
  const { handleType: handle, world } = abi;
  function bind(name: string, ...parameters: string[]): (...args: unknown[]) => void {
    const call = library.func(name, "int", parameters) as (...args: unknown[]) => number;
    return (...args) => {
      const status = call(...args);
      if (status === 0) return;
      const message = `${name} failed with the code ${status} in ${libraryName}. Check that all machines can reach each other.`;
      throw new WidemarginError("ENGINE_FAILURE", message);
    };
  }
  const answer = new Int32Array(1);
  bind("MPI_Init_thread", "void *", "void *", "int", "void *")(null, null, FUNNELED, answer);
  const [rank, size] = ["MPI_Comm_rank", "MPI_Comm_size"].map((name) => {
    bind(name, handle, "void *")(world, answer);
    return answer[0];
  });
  const finalize = bind("MPI_Finalize");
  if (size !== (launch.size ?? size)) {
    finalize();
    throw new WidemarginError(
      "UNSUPPORTED",
      `The launcher started ${launch.size} ranks, but ${libraryName} sees ${size}, so the two are of different MPIs. ` +
        "Set WIDEMARGIN_MPI to the path of the launcher's own libmpi.",
    );
  }
  const reduce = bind("MPI_Allreduce", "intptr_t", "void *", "int", handle, handle, handle);
  const gather = bind("MPI_Allgatherv", "void *", "int", handle, "void *", "void *", "void *", handle, handle);
  const allReduce: Mpi["allReduce"] = (values, operation) => {
    if (values.length > 0) reduce(abi.inPlace, values, values.length, abi.double, abi[operation], world);
  };
  return {
    rank,
    size,
    allReduce,
    allGather(bytes) {
      const lengths = new Float64Array(size).fill(bytes.length, rank, rank + 1);
      allReduce(lengths, "sum");
      let total = 0;
      const starts = Int32Array.from(lengths, (length) => (total += length) - length);
      if (total >= 2 ** 31)
        throw new WidemarginError("LIMIT_EXCEEDED", "The ranks would exchange over 2 GiB at once. Use fewer ranks.");
      const all = new Uint8Array(total);
      gather(bytes, bytes.length, abi.byte, all, Int32Array.from(lengths), starts, abi.byte, world);
      return Array.from(starts, (start, at) => all.subarray(start, start + lengths[at]));
    },
    finalize,
    abort: (status) => bind("MPI_Abort", handle, "int")(world, status),
  };
}
