import type { F64s, I32s } from "../../bindings/block";
import type { Engine } from "../../bindings/engine";
import { type Steps, together } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import type { Struct } from "../../bindings/struct";
import { ColumnMap, sequence } from "../data/column-map";
import { isSparse } from "../data/matrix";
import { Panel } from "../kernel/panel";
import type { Points } from "../kernel/space";
import { coefficientsOf, supportPoints } from "./kernel-scorer";
import type { Scorable, Scorer } from "./scoring";
import { machineCount } from "./task";
import { type TreeParts, isPaired, leafCoefficients, machineStarts, rowsByLeaf } from "./tree-parts";

const PANEL_WIDTH = 256;
/** Leaves that are scored side by side. They take turns with the panels, since each panel indexes every column. */
const PANELS = 4;
const NANOSECONDS_PER_ROUTE = 100;

/** Some of a leaf's support vectors, with their coefficients. */
interface Slice {
  readonly members: I32s;
  readonly coefficients: Struct<"Matrix">;
}

/** The columns of the splits and of the support vectors. */
function columnsInUse(engine: Engine, scope: Scope, { splits, machines }: TreeParts): ColumnMap {
  const vectors = machines.supportVectors;
  if (!isSparse(vectors) || typeof machines.kernel.gamma !== "number")
    return ColumnMap.all(engine, scope, vectors.columns);
  const columns = scope.i32({ room: vectors.indices.length + splits.columns.length });
  columns.view.set(vectors.indices);
  columns.view.set(splits.columns, vectors.indices.length);
  return ColumnMap.occurring(engine, scope, columns, vectors.columns);
}

function loadRoutes(scope: Scope, { splits }: TreeParts, columnMap: ColumnMap): Struct<"TreeRoutes"> {
  const compactColumns = scope.i32(splits.columns);
  columnMap.renumber(compactColumns, 0);
  return scope.struct("TreeRoutes", {
    root: splits.columns.length > 0 ? 0 : ~0,
    columns: scope.i32(splits.columns),
    compactColumns,
    thresholds: scope.f64(splits.thresholds),
    children: scope.i32(splits.children),
  });
}

function loadSlices(scope: Scope, { leaves, machines }: TreeParts, starts: Int32Array): Slice[][] {
  const vectors = scope.i32(sequence(machines.supportIndices.length));
  return Array.from({ length: starts.length - 1 }, (_, leaf) => {
    const own = leafCoefficients(machines, starts, leaf);
    const [cursors, last] = [own.rowStarts.slice(), leaves.supportStarts[leaf + 1]];
    const slices = [];
    for (let first = leaves.supportStarts[leaf]; first < last; first += PANEL_WIDTH) {
      const end = Math.min(first + PANEL_WIDTH, last);
      slices.push({
        members: vectors.subarray(first, end),
        coefficients: coefficientsOf(scope, own, cursors, first, end),
      });
    }
    return slices;
  });
}

/** Sends each row to its leaf, where it meets that leaf's support vectors alone. */
export function* treeScorer(
  engine: Engine,
  scope: Scope,
  parts: TreeParts,
  { task, input }: Pick<Scorable, "task" | "input">,
): Steps<Scorer> {
  const { classStarts } = parts.leaves;
  const used = columnsInUse(engine, scope, parts);
  const { space, columnMap, points } = yield* supportPoints(engine, scope, parts.machines, input, used);
  const routes = loadRoutes(scope, parts, columnMap);
  const starts = machineStarts(task, parts.leaves);
  const slices = loadSlices(scope, parts, starts);
  const [classes, bias] = [scope.i32(parts.leaves.classes), scope.f64(parts.machines.bias)];
  const panels = Array.from({ length: PANELS }, () => new Panel(space, scope, points, PANEL_WIDTH));
  const classCount = task.kind === "classification" ? task.classes.length : 0;

  function* scoreLeaf(batch: Scope, leaf: number, targets: Points, rows: I32s, panel: Panel, out: F64s): Steps {
    const machines = starts[leaf + 1] - starts[leaf];
    const scores = batch.f64(rows.length * machines);
    for (const { members, coefficients } of slices[leaf]) {
      yield* panel.pack(members, members.length);
      yield [panel.addScores({ points: targets, list: rows }, coefficients, scores)];
    }
    const verdicts = batch.struct("LeafScores", {
      rows,
      classes: classes.subarray(classStarts[leaf]),
      classCount: classStarts[leaf + 1] - classStarts[leaf],
      machines,
      scores,
      bias: bias.subarray(starts[leaf]),
    });
    const split = { count: rows.length, nanosecondsEach: 5 + 2 * machineCount(task) };
    yield [engine.split("placeLeafScores", split, verdicts, classCount, isPaired(task), out)];
  }

  return {
    columnMap,
    *addScores(batch, x, out) {
      const leafOfRow = batch.i32({ room: x.rows });
      const split = { count: x.rows, nanosecondsEach: NANOSECONDS_PER_ROUTE };
      yield [engine.split("routeTreeRows", split, x.struct, routes, leafOfRow)];
      const targets = yield* space.points(batch, x, sequence(x.rows));
      const waiting = [...rowsByLeaf(leafOfRow.view)];
      function* takeLeaves(panel: Panel): Steps {
        for (let next = waiting.pop(); next; next = waiting.pop())
          yield* scoreLeaf(batch, next[0], targets, batch.i32(next[1]), panel, out);
      }
      yield* together(panels.map(takeLeaves), PANELS);
    },
  };
}
