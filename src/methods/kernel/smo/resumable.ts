import type { Checkpoint } from "../../checkpoint";
import type { DualSolver } from "../dual/fit-duals";
import { Decomposition } from "./decomposition";

/** SMO that starts from a checkpoint and keeps it up to date. β is enough: the residuals follow by one product. */
export function resumableSmo(
  { limits }: Pick<DualSolver, "limits">,
  shrinking: boolean,
  checkpoint: Checkpoint,
): DualSolver {
  return {
    limits,
    *solve(task, { positive, negative = "rest" }) {
      const { dual, posed, gram, monitor } = task;
      const name = `smo.${positive}.${negative}`;
      const state = checkpoint.restore(name, { beta: dual.size, iterations: 1 });
      if (state) {
        yield* dual.load({ ...posed, start: state.beta }, gram);
        monitor.iterations = state.iterations[0];
      }
      const decomposition = new Decomposition(task, shrinking);
      const finish = checkpoint.follow(name, () => ({
        beta: decomposition.currentBeta(),
        iterations: Float64Array.of(monitor.iterations),
      }));
      for (const jobs of decomposition.solve()) {
        yield jobs;
        if (checkpoint.isDue) checkpoint.save();
      }
      finish();
    },
  };
}
