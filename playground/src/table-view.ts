import type { Label, TableDataset } from "widemargin";
import { short } from "./format";
import { type Mark, UNLABELLED, classMark, rampColour } from "./marks";
import { type Axis, type Dot, type TaskKind, type View, extentOf, shareOf, valueAt } from "./scene";
import type { Numbers } from "./table-columns";

/** More dots than this only hide each other and the model. */
const MOST_DOTS = 3000;
const LONGEST_NAME = 40;

export interface Roles {
  readonly label: string;
  /** The numeric columns on the axes. */
  readonly shown: readonly string[];
  /** The other columns that the model reads. */
  readonly unseen: readonly string[];
  readonly task: TaskKind;
}

function clipped(name: string): string {
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name;
}

function axisFor(name: string, cells: Numbers): Axis {
  const { low, high } = extentOf(cells);
  const room = 0.08 * (high - low) || 1;
  return { name: clipped(name), low: low - room, high: high + room };
}

function marksFor(labels: readonly (Label | null)[], { task, label }: Roles): Pick<View, "markOf" | "keys"> {
  if (task === "novelty") return { markOf: () => classMark(0), keys: [] };
  if (task === "classification") {
    const classes = [...new Set(labels)].filter((own) => own !== null).sort((a, b) => (a < b ? -1 : 1));
    const marks = new Map(classes.map((own, place) => [own, classMark(place)]));
    return {
      markOf: (own) => marks.get(own) ?? UNLABELLED,
      keys: [...marks].map(([own, mark]) => [clipped(String(own)), mark]),
    };
  }
  const extent = extentOf(labels as Numbers);
  const markOf = (value: Label): Mark => ({ colour: rampColour(shareOf(extent, Number(value))), shape: 0 });
  return { markOf, keys: [extent.low, extent.high].map((end) => [`${clipped(label)} ${short(end)}`, markOf(end)]) };
}

/** Two columns against each other; or, for regression on one, the label against it. */
export function tableView({ x: table, y = [] }: TableDataset, roles: Roles): View | undefined {
  const { label, shown, unseen, task } = roles;
  const isCurve = shown.length === 1 && task === "regression";
  if (shown.length < 2 && !isCurve) return undefined;
  const [across, up] = [shown[0], shown[1] ?? label].map((name) => table.column(name) as Numbers);
  const axes = [axisFor(shown[0], across), axisFor(shown[1] ?? label, up)] as const;
  const marks = marksFor(y, roles);
  const dots: Dot[] = [];
  for (let at = 0; at < table.rows; at += Math.max(1, table.rows / MOST_DOTS)) {
    const row = Math.floor(at);
    const [first, second, own] = [across[row], up[row], y[row]];
    if (first === null || second === null) continue;
    const mark = own === null ? UNLABELLED : marks.markOf(own);
    dots.push({ place: [shareOf(axes[0], first), shareOf(axes[1], second)], mark, row });
  }
  const gaps = unseen.map((name): [string, null] => [name, null]);
  return {
    ...marks,
    axes,
    isCurve,
    dots,
    rowsAt: (places) =>
      places.map((place) =>
        Object.fromEntries<number | null>([
          ...gaps,
          ...shown.map((name, axis): [string, number] => [name, valueAt(axes[axis], place[axis])]),
        ]),
      ),
  };
}
