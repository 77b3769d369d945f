import { Engine } from "../../bindings/engine";
import { sequence } from "../../src/data/column-map";
import { columnStatistics } from "../../src/data/column-statistics";
import { shapeOf } from "../../src/data/matrix";
import { ResidentMatrix } from "../../src/data/resident-matrix";
import { Gram } from "../../src/kernel/gram";
import { snappedToGrid } from "../../src/kernel/grid";
import { planLayout } from "../../src/kernel/layout";
import { paddedCount } from "../../src/kernel/panel";
import { KernelSpace } from "../../src/kernel/space";

/** The Gram matrix of some rows, with ways to ask a view of it for plain arrays. */
export function gramOf(
  rows,
  kernel,
  { precision = "f64", cacheMB = 0, segments = 1, padding = 0, engine = new Engine() } = {},
) {
  const { memory } = engine;
  memory.bytes({ room: padding });
  const x = new ResidentMatrix(engine, memory, rows, shapeOf(rows));
  const all = sequence(x.rows);
  const statistics = engine.finish(columnStatistics(engine, x, all, new Float64Array(x.rows).fill(1)));
  const full = { gamma: 1, degree: 3, coef0: 0, ...kernel };
  const space = new KernelSpace(engine, memory, full, planLayout(full, x.columnMap.used, statistics), precision);
  const points = engine.finish(snappedToGrid(space, engine.finish(space.points(memory, x, all))));
  const gram = new Gram(space, memory, points, cacheMB, segments);
  return {
    layout: space.layout,
    gridError: points.gridError,
    engine,
    memory,
    view: (ranges = [{ first: 0, end: x.rows }]) => gram.view(memory, ranges),
    block(view, members) {
      const stride = paddedCount(members.length);
      const out = memory.reals(view.wide, members.length * stride);
      engine.finish(view.block(memory.i32(members), members.length, out));
      return members.map((_, i) => Array.from(out.view.subarray(i * stride, i * stride + members.length)));
    },
    /** K[:, members]·weights, where `weights` has `width` numbers for each member. */
    product(view, members, weights, width) {
      const out = memory.f64(view.points.length * (width ?? 1));
      const given = [memory.i32(members), memory.f64(weights), members.length];
      engine.finish(width ? view.subtractProducts(...given, width, out) : view.subtractProduct(...given, out));
      return Array.from(out.view, (value) => -value);
    },
  };
}
