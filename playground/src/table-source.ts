// A table from the user's file, and the menus that say what its columns are for.
import { type Json, type Label, type MethodDescription, type Table, readTable } from "widemargin";
import { byId, offer, pause } from "./dom";
import { callOf, count } from "./format";
import { type Scene, type Source, type TaskKind, readsUnlabelled } from "./scene";
import { type Numbers, byRelevance, deviationOf } from "./table-columns";
import { tableView } from "./table-view";

/** Whole numbers with more values than this are taken for measurements. */
const MOST_LIKELY_CLASSES = 30;
/** Columns past these are trained on, but not offered as axes. */
const MOST_AXES = 200;

const menus = {
  label: byId<HTMLSelectElement>("label"),
  across: byId<HTMLSelectElement>("across"),
  up: byId<HTMLSelectElement>("up"),
};
const allColumns = byId<HTMLInputElement>("all-columns");

function areNumbers(cells: readonly (Label | null)[]): cells is Numbers {
  return cells.some((cell) => cell !== null) && cells.every((cell) => cell === null || typeof cell === "number");
}

/** A column that cannot be read has no cells here. Training says what is wrong with it. */
function cellsOf(table: Table, name: string): (Label | null)[] {
  try {
    return table.column(name);
  } catch {
    return [];
  }
}

export class TableSource implements Source {
  /** The likeliest first. */
  tasks: readonly TaskKind[] = [];
  /** Options in the unit of the labels. */
  suggested: Record<string, Json> = {};
  private last: { key: string; reading: ReturnType<typeof readTable> } | undefined;

  private constructor(
    private readonly file: File,
    private readonly table: Table,
    private readonly numeric: ReadonlyMap<string, Numbers>,
    private readonly warnings: readonly string[],
  ) {}

  static async read(file: File): Promise<TableSource> {
    const { x: table } = await readTable(file);
    const warnings = table.takeWarnings();
    const numeric = new Map<string, Numbers>();
    for (const name of table.header.slice(0, MOST_AXES)) {
      const cells = cellsOf(table, name);
      if (areNumbers(cells)) numeric.set(name, cells);
      if (table.rows > 5000) await pause();
    }
    return new TableSource(file, table, numeric, warnings);
  }

  /** The last column is the label until the user says otherwise. */
  offerColumns(): void {
    offer(menus.label, this.table.header, this.table.header.at(-1));
  }

  /** Works out the tasks that suit the chosen label, and the two columns that say most about it. */
  followLabel(): void {
    const labels = cellsOf(this.table, menus.label.value);
    const values = new Set(labels).size;
    const isMeasured =
      areNumbers(labels) && values > 2 && (values > MOST_LIKELY_CLASSES || labels.some((label) => (label ?? 0) % 1));
    const forNumbers: TaskKind[] = areNumbers(labels) ? ["regression", "ranking"] : [];
    this.tasks = [...(isMeasured ? [] : ["classification" as const]), ...forNumbers, "novelty"];
    const times = (factor: number): number => Number((factor * deviationOf(labels as Numbers)).toPrecision(2));
    this.suggested = isMeasured ? { C: times(1), epsilon: times(0.1) } : {};

    const candidates = [...this.numeric].filter(([name]) => name !== menus.label.value);
    const best = byRelevance(candidates, labels, isMeasured);
    [menus.across, menus.up].forEach((menu, axis) => {
      offer(
        menu,
        candidates.map(([name]) => name),
        best[axis],
      );
      (menu.parentElement as HTMLElement).hidden = axis >= best.length;
    });
  }

  async sceneFor(method: MethodDescription): Promise<Scene> {
    const { header } = this.table;
    const label = menus.label.value;
    const shown = [...new Set([menus.across.value, menus.up.value])].filter((name) => this.numeric.has(name));
    const others = header.filter((name) => name !== label && !shown.includes(name));
    const hasLabels = method.task !== "novelty";
    const ignore = [...(hasLabels ? [] : [label]), ...(allColumns.checked || !shown.length ? [] : others)];
    const roles = {
      ...(hasLabels && { label }),
      ...(ignore.length > 0 && { ignore }),
      ...(readsUnlabelled(method) && { keepUnlabelled: true }),
    };
    const key = JSON.stringify(roles);
    if (this.last?.key !== key) this.last = { key, reading: readTable(this.file, roles) };
    const data = await this.last.reading;
    const unseen = others.filter((name) => !ignore.includes(name));
    const view = tableView(data, { label, shown, unseen, task: method.task });
    const slice =
      view && unseen.length > 0
        ? ` The model also sees ${count(unseen.length)} that the picture leaves out, so a point across the boundary may still be right. To see the whole model, untick “Train on all columns”.`
        : "";
    return {
      data,
      view,
      code: callOf("const data = await readTable(file", roles),
      hint: `${count(data.x.rows)} rows and ${count(header.length)} columns.${slice}`,
      warnings: this.warnings,
    };
  }
}
