// Every `train`, `cv` and `tune` loads this file, and nothing else of MPI unless it says so.

/** How an MPI launcher started this process. */
export interface Launch {
  /** The protocol that it speaks: Open MPI's own, MPICH's, or one that both can use. */
  readonly kind: "openmpi" | "pmi" | "pmix";
  /** The number of ranks, if it says. */
  readonly size: number | undefined;
  /** The library that the user has named. */
  readonly library: string | undefined;
}

/** Slurm's own variables do not count: they are also set in a batch script, which is one process. */
export function findLaunch(env: NodeJS.ProcessEnv = process.env): Launch | undefined {
  const library = env.WIDEMARGIN_MPI || undefined;
  if (library === "off") return undefined;
  if (env.OMPI_COMM_WORLD_SIZE) return { kind: "openmpi", size: Number(env.OMPI_COMM_WORLD_SIZE), library };
  if (env.PMI_SIZE) return { kind: "pmi", size: Number(env.PMI_SIZE), library };
  if (env.PMIX_RANK) return { kind: "pmix", size: Number(env.SLURM_STEP_NUM_TASKS) || undefined, library };
  return undefined;
}
