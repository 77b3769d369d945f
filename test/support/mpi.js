// MPI jobs on this machine alone: ranks talk through shared memory, and to their launcher on the loopback interface.

const words = (line) => line.split(" ");

/** For each MPI, the command that starts so many ranks of the program that follows it. */
export const LAUNCHERS = {
  "Open MPI": (ranks) =>
    words(
      `mpirun.openmpi -n ${ranks} --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader ` +
        "--mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 --mca odls_base_sigkill_timeout 0",
    ),
  MPICH: (ranks) =>
    words(`mpirun.mpich -n ${ranks} -launcher fork -hosts 127.0.0.1 -localhost 127.0.0.1 -genv UCX_TLS self,sm`),
};
