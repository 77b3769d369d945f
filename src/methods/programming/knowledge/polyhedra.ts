import type { Steps } from "../../../../bindings/job";
import { sequence } from "../../../data/column-map";
import { DesignMatrix } from "../../../optimize/design-matrix";
import { type KernelBasis, kernelMatrix } from "../../algebra/kernel-features";
import type { FitContext } from "../../definition";
import type { Regions } from "./regions";
import type { Polyhedron } from "./term";

/** Section 3.1.1. The coordinates are the features that some set mentions. */
export function linearPolyhedra({ engine, data }: FitContext, { features, regions }: Regions): Polyhedron[] {
  const { memory } = engine;
  const { length: rows } = features;
  const indices = memory.i32(features);
  data.x.columnMap.renumber(indices, 0);
  const [rowStarts, values] = [memory.i32(sequence(rows + 1)), memory.f64(features.map(() => 1))];
  const matrix = memory.struct("Matrix", { rows, sparse: true, rowStarts, indices, values });
  const storage = { matrix, features: data.x.columns, isSparse: true, rowLength: 1 };
  const axes = new DesignMatrix(engine, memory, storage, sequence(rows), false);
  return regions.map(({ faces, limits }) => ({ faces, limits, axes }));
}

/** The kernel features of so many rows of the data, from `first` on. */
export function* kernelRows(
  { engine, data }: FitContext,
  { space, points, examples }: KernelBasis,
  first: number,
  count: number,
): Steps<Float64Array[]> {
  const scope = engine.scope();
  const rows = { points: yield* space.points(scope, data.x, sequence(count, first)), list: scope.i32(sequence(count)) };
  const { view } = yield* kernelMatrix(space, scope, rows, { points, list: scope.i32(examples) });
  const lists = Array.from({ length: count }, (_, row) =>
    view.slice(row * examples.length, (row + 1) * examples.length),
  );
  scope.release();
  return lists;
}

/** Section 3.2.2. The faces, which are the data's rows from `first` on, and the weights meet the basis through the kernel. */
export function* kernelPolyhedra(
  context: FitContext,
  { regions }: Regions,
  x: DesignMatrix,
  basis: KernelBasis,
  first: number,
): Steps<Polyhedron[]> {
  const axes = new DesignMatrix(context.engine, context.engine.memory, x.storage, basis.examples, false);
  const rows = yield* kernelRows(context, basis, first, regions.flatMap(({ faces }) => faces).length);
  return regions.map(({ faces, limits }) => ({ faces: rows.splice(0, faces.length), limits, axes }));
}
