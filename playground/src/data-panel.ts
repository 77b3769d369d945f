// Where the data comes from: an example, the brush, or a file.
import { byId, element, messageOf } from "./dom";
import { drawMark, penFor } from "./marks";
import type { MethodForm } from "./method-form";
import { PRESETS, type Preset } from "./presets";
import type { Source } from "./scene";
import { Sketch, markOf, placeOf } from "./sketch";
import { TableSource } from "./table-source";

const THUMBNAIL_SIZE = 42;

function thumbnail({ points }: Preset): HTMLCanvasElement {
  const canvas = element("canvas", { ariaHidden: "true" });
  const pen = penFor(canvas, THUMBNAIL_SIZE);
  for (const point of points) {
    const [across, up] = placeOf(point);
    drawMark(pen, markOf(point.brush), across * THUMBNAIL_SIZE, (1 - up) * THUMBNAIL_SIZE, 0.9);
  }
  return canvas;
}

export class DataPanel {
  readonly sketch = new Sketch();
  private table: TableSource | undefined;
  /** The file being read. Any later choice overrules it. */
  private awaited: File | undefined;
  private readonly invitation = byId("file-name").textContent;
  private readonly buttons = PRESETS.map((preset) =>
    element("button", { type: "button", onclick: () => this.load(preset) }, thumbnail(preset), preset.name),
  );

  constructor(
    private readonly form: MethodForm,
    private readonly onChange: () => void,
  ) {
    byId("presets").append(...this.buttons);
    const chooser = byId<HTMLInputElement>("file");
    chooser.onchange = () => {
      void this.open(chooser.files?.[0]);
      chooser.value = "";
    };
    byId("columns").onchange = ({ target }) => {
      if (target === byId("label")) this.followLabel();
      onChange();
    };
    document.ondragover =
      document.ondragleave =
      document.ondrop =
        (event) => {
          if (!event.dataTransfer?.types.includes("Files")) return;
          event.preventDefault();
          document.body.classList.toggle("dropping", event.type === "dragover");
          if (event.type === "drop") void this.open(event.dataTransfer.files[0]);
        };
  }

  get source(): Source {
    return this.table ?? this.sketch;
  }

  load(preset: Preset): void {
    this.sketch.points = preset.points;
    this.show(undefined, this.invitation, preset);
    this.form.suit(this.sketch.tasks, preset.task, preset.options);
    this.onChange();
  }

  /** Marks the example on show, if any. */
  press(preset?: Preset): void {
    this.buttons.forEach((button, at) => (button.ariaPressed = String(PRESETS[at] === preset)));
  }

  private async open(file: File | undefined): Promise<void> {
    if (!file) return;
    this.awaited = file;
    try {
      const table = await TableSource.read(file);
      if (this.awaited !== file) return;
      this.show(table, file.name);
      table.offerColumns();
      this.followLabel();
      this.onChange();
    } catch (error) {
      if (this.awaited === file || !this.awaited) byId("file-error").textContent = messageOf(error);
    }
  }

  private show(table: TableSource | undefined, name: string | null, preset?: Preset): void {
    this.table = table;
    this.awaited = undefined;
    byId("file-name").textContent = name;
    byId("file-error").textContent = "";
    byId("columns").hidden = !table;
    this.press(preset);
  }

  private followLabel(): void {
    if (!this.table) return;
    this.table.followLabel();
    this.form.suit(this.table.tasks, this.table.tasks[0], this.table.suggested);
  }
}
