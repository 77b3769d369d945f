// Drawing on the plot, by pointer or keyboard.
import { byId, element } from "./dom";
import { type Sign, UNLABELLED, classMark, keyFor } from "./marks";
import type { Plot } from "./plot";
import type { Place } from "./scene";
import { CLASSES, type Sketch } from "./sketch";

/** Of the plot's side: the distance between a stroke's points, their scatter, and an arrow key's step. */
const SPACING = 0.025;
const SCATTER = 0.05;
const STEP = 0.025;
const ARROWS: Record<string, Place> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const within = (share: number): number => Math.max(0.01, Math.min(0.99, share));

function tool(name: string, sign: Sign): HTMLInputElement {
  const input = element("input", { type: "radio", name: "brush", className: "unseen" });
  const label = element("span", { className: "name" }, name[0].toUpperCase() + name.slice(1));
  byId("brushes").append(element("label", { className: "button" }, input, keyFor(sign), label));
  return input;
}

export class Brush {
  private readonly classes = CLASSES.map((name, place) => tool(name, classMark(place)));
  private readonly unlabelled = tool("no label", UNLABELLED);
  private readonly eraser = tool("erase", "eraser");
  private cursor: Place = [0.5, 0.5];
  private stroke: { last: Place; hasDrawn: boolean } | undefined;
  private isEnabled = true;

  constructor(
    private readonly plot: Plot,
    private readonly sketch: Sketch,
    private readonly onChange: () => void,
  ) {
    const { canvas } = plot;
    this.classes[0].checked = true;
    canvas.onpointerdown = (event) => this.press(event);
    canvas.onpointermove = (event) => this.drag(plot.placeOf(event));
    canvas.onpointerup = () => this.lift();
    canvas.onpointercancel = () => (this.stroke = undefined);
    canvas.onkeydown = (event) => this.type(event);
    canvas.onfocus = () => this.isEnabled && canvas.matches(":focus-visible") && plot.showCursor(this.cursor);
    canvas.onblur = () => plot.showCursor(undefined);
    byId("clear").onclick = () => {
      sketch.points = [];
      onChange();
    };
  }

  offer(isEnabled: boolean, hasUnlabelled: boolean): void {
    this.isEnabled = isEnabled;
    byId("tools").hidden = !isEnabled;
    this.plot.canvas.role = isEnabled ? "application" : "img";
    this.plot.canvas.tabIndex = isEnabled ? 0 : -1;
    (this.unlabelled.parentElement as HTMLElement).hidden = !hasUnlabelled;
    if (!hasUnlabelled && this.unlabelled.checked) this.classes[0].checked = true;
  }

  private press(event: PointerEvent): void {
    if (!this.isEnabled || event.button !== 0) return;
    this.plot.canvas.setPointerCapture(event.pointerId);
    // A finger may be about to scroll the page, so it draws only once it has moved sideways or been lifted.
    this.stroke = { last: this.plot.placeOf(event), hasDrawn: event.pointerType !== "touch" };
    if (this.stroke.hasDrawn) this.paint(this.stroke.last);
  }

  private drag(place: Place): void {
    const { stroke } = this;
    if (!stroke) return;
    const [across, up] = [place[0] - stroke.last[0], place[1] - stroke.last[1]];
    if (Math.hypot(across, stroke.hasDrawn ? up : 0) < SPACING) return;
    this.stroke = { last: place, hasDrawn: true };
    const scatter = (): number => (this.eraser.checked ? 0 : SCATTER * (Math.random() - 0.5));
    this.paint([place[0] + scatter(), place[1] + scatter()]);
  }

  private lift(): void {
    if (this.stroke && !this.stroke.hasDrawn) this.paint(this.stroke.last);
    this.stroke = undefined;
  }

  private type(event: KeyboardEvent): void {
    const { key } = event;
    if (!this.isEnabled || event.ctrlKey || event.metaKey || event.altKey) return;
    const picked = this.classes[Number(key) - 1] as HTMLInputElement | undefined;
    if (key in ARROWS) {
      const step = event.shiftKey ? 4 * STEP : STEP;
      this.cursor = [within(this.cursor[0] + step * ARROWS[key][0]), within(this.cursor[1] + step * ARROWS[key][1])];
    } else if (key === "Enter" || key === " ") this.paint(this.cursor);
    else if (key === "Delete" || key === "Backspace") this.paint(this.cursor, true);
    else if (picked) picked.checked = true;
    else return;
    event.preventDefault();
    this.plot.showCursor(this.cursor);
  }

  private paint([across, up]: Place, erases = this.eraser.checked): void {
    const brush = this.unlabelled.checked ? null : this.classes.findIndex((input) => input.checked);
    if (erases) this.sketch.erase([across, up]);
    else this.sketch.add([within(across), within(up)], brush);
    this.onChange();
  }
}
