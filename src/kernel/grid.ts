import type { Steps } from "../../bindings/job";
import type { KernelSpace, Points } from "./space";

/** With fewer dense columns, their product is too small a part of a kernel value. */
const FEWEST_COLUMNS = 12;
const SAMPLED_VALUES = 2 ** 14;
/** A kernel value moves by about as much as a scaled value does. This allows for data written with six digits. */
const MOST_DEVIATION = 2 ** -18;

/**
 * Makes integers of the points' dense columns if these lie on a grid, and otherwise leaves them as they are.
 * The points may then meet no others in a block.
 */
export function* snappedToGrid(space: KernelSpace, points: Points): Steps<Points> {
  const { engine, denseColumns, layout } = space;
  const { count, struct } = points;
  if (space.wide || space.kernelFunction.kind !== "rbf" || layout.hasLargeColumns || denseColumns < FEWEST_COLUMNS)
    return points;
  const scope = engine.scope();
  const deviations = scope.f32({ room: count });
  const grid = scope.struct("Grid", { origins: scope.f32(denseColumns + 4), deviations });
  engine.call.guessGrid(struct, Math.ceil((count * denseColumns) / (SAMPLED_VALUES + 4 * denseColumns)), grid);
  const step = grid.get("step");
  const split = { count, nanosecondsEach: 5 + denseColumns / 2 };
  let gridError = Infinity;
  if (step > 4 * MOST_DEVIATION) {
    yield [engine.split("measureDeviations", split, struct, grid)];
    gridError = deviations.view.reduce((worst, deviation) => Math.max(worst, deviation), 0);
  }
  const isGrid = gridError <= Math.min(MOST_DEVIATION, step * 2 ** -8);
  if (isGrid) {
    struct.set({ gridUnit: step * step, denseTerms: Math.ceil(denseColumns / 2) });
    yield [engine.split("snapPoints", split, struct, grid)];
  }
  scope.release();
  return isGrid ? { ...points, gridError } : points;
}
