// The points that the user draws.
import type { Label, MethodDescription } from "widemargin";
import { type Mark, UNLABELLED, classMark } from "./marks";
import { type Axis, type Place, type Scene, type Source, readsUnlabelled, shareOf, valueAt } from "./scene";

export const CLASSES = ["blue", "orange", "green", "pink"];

export interface Point {
  readonly x: number;
  readonly y: number;
  /** Its place in `CLASSES`; null if it has no label. */
  readonly brush: number | null;
}

const AXIS: Axis = { name: "", low: -3, high: 3 };
const ERASER_RADIUS = 0.25;
const HINT =
  "Click or drag to draw. By keyboard: the arrows move, Enter draws, Delete erases, and 1 to 4 pick a class.";
const TASK_HINTS: Record<string, string> = {
  regression: "The model predicts a point's height from its place across. ",
  novelty: "The model ignores the classes, and encloses most of the points. ",
  ranking: "The model scores pink above green, above orange, above blue. ",
};

export function placeOf({ x, y }: Point): Place {
  return [shareOf(AXIS, x), shareOf(AXIS, y)];
}

export function markOf(brush: number | null): Mark {
  return brush === null ? UNLABELLED : classMark(brush);
}

function labelOf({ y, brush }: Point, { task }: MethodDescription): Label | null {
  if (task === "regression") return y;
  return task === "ranking" || brush === null ? brush : CLASSES[brush];
}

export class Sketch implements Source {
  readonly tasks = ["classification", "regression", "novelty", "ranking"] as const;
  points: readonly Point[] = [];

  add([across, up]: Place, brush: number | null): void {
    this.points = [...this.points, { x: valueAt(AXIS, across), y: valueAt(AXIS, up), brush }];
  }

  erase([across, up]: Place): void {
    const distance = ({ x, y }: Point): number => Math.hypot(x - valueAt(AXIS, across), y - valueAt(AXIS, up));
    this.points = this.points.filter((point) => distance(point) > ERASER_RADIUS);
  }

  sceneFor(method: MethodDescription): Scene {
    const isCurve = method.task === "regression";
    const needsClasses = !isCurve && method.task !== "novelty";
    const takesAll = !needsClasses || readsUnlabelled(method);
    const taken = this.points.filter(({ brush }) => takesAll || brush !== null);
    const rows = new Map(taken.map((point, row) => [point, row]));
    const rowOf = (x: number, y: number): number[] => (isCurve ? [x] : [x, y]);
    const classes = new Set(taken.flatMap(({ brush }) => brush ?? []));
    const isEnough = needsClasses ? classes.size > 1 : taken.length > 0;
    return {
      data: {
        x: taken.map(({ x, y }) => rowOf(x, y)),
        ...(method.task !== "novelty" && { y: taken.map((point) => labelOf(point, method)) }),
      },
      view: {
        axes: [AXIS, AXIS],
        isCurve,
        dots: this.points.map((point) => ({
          place: placeOf(point),
          mark: markOf(point.brush),
          row: rows.get(point) ?? -1,
        })),
        rowsAt: (places) => places.map(([across, up]) => rowOf(valueAt(AXIS, across), valueAt(AXIS, up))),
        markOf: (label) => classMark(CLASSES.indexOf(label as string)),
        keys: [],
      },
      lack: isEnough ? undefined : needsClasses ? "Draw points of two classes or more." : "Draw some points.",
      code: `const data = { ${method.task === "novelty" ? "x" : "x, y"} };`,
      hint: (TASK_HINTS[method.task] ?? "") + HINT,
      warnings: [],
    };
  }
}
