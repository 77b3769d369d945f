// Finding the system's MPI library, and the handles of its binary interface.
import type { LibraryHandle, load } from "koffi";
import { WidemarginError } from "../../bindings/errors";
import type { Launch } from "./launcher";

const OPEN_MPI = ["libmpi.so.40", "libmpi.40.dylib"];
const MPICH = ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"];
const UNVERSIONED = ["libmpi.so", "libmpi.dylib"];
const LIBRARIES = { openmpi: OPEN_MPI, pmi: MPICH, pmix: [...OPEN_MPI, ...MPICH] };

/** The standard fixes names and leaves their values open. Open MPI's are addresses, and MPICH's are integers. */
export interface Abi {
  readonly handleType: "void *" | "int";
  readonly world: unknown;
  readonly double: unknown;
  readonly byte: unknown;
  readonly sum: unknown;
  readonly max: unknown;
  /** MPI_IN_PLACE, as an address. */
  readonly inPlace: number;
}

const MPICH_ABI: Abi = {
  handleType: "int",
  world: 0x44000000,
  double: 0x4c00080b,
  byte: 0x4c00010d,
  sum: 0x58000003,
  max: 0x58000001,
  inPlace: -1,
};

function symbolIn(library: LibraryHandle, name: string): unknown {
  try {
    return library.symbol(name);
  } catch {
    return undefined;
  }
}

function abiOf(library: LibraryHandle): Abi {
  const names = ["comm_world", "double", "byte", "op_sum", "op_max"];
  const [world, double, byte, sum, max] = names.map((name) => symbolIn(library, `ompi_mpi_${name}`));
  return world ? { handleType: "void *", world, double, byte, sum, max, inPlace: 1 } : MPICH_ABI;
}

async function loadKoffi(): Promise<{ load: typeof load }> {
  try {
    return (await import("koffi")).default;
  } catch (cause) {
    const message =
      'An MPI launcher started this run, but the optional package "koffi", which calls MPI, cannot be loaded. ' +
      "Run `npm install koffi` beside widemargin, or start it without the launcher.";
    throw new WidemarginError("UNSUPPORTED", message, { cause });
  }
}

export async function openLibrary(launch: Launch): Promise<{ name: string; library: LibraryHandle; abi: Abi }> {
  const koffi = await loadKoffi();
  const names = launch.library ? [launch.library] : [...LIBRARIES[launch.kind], ...UNVERSIONED];
  const reasons: string[] = [];
  for (const name of names) {
    try {
      // Open MPI's plug-ins look its symbols up in the global scope.
      const library = koffi.load(name, { global: true });
      library.symbol("MPI_Allreduce");
      return { name, library, abi: abiOf(library) };
    } catch (cause) {
      reasons.push((cause as Error).message);
    }
  }
  throw new WidemarginError(
    "UNSUPPORTED",
    `An MPI launcher started this run, but no MPI library can be loaded from ${names.join(", ")} (${reasons[0]}). ` +
      "Install Open MPI or MPICH on this machine, or set WIDEMARGIN_MPI to the path of its libmpi.",
  );
}
