import { byId, element, onThemeChange, themeColour } from "./dom";
import { count } from "./format";
import { type Sign, drawLine, drawMark, drawRing, keyFor, penFor } from "./marks";
import type { Picture, Rings } from "./picture";
import { type Axis, type Place, type View, shareOf } from "./scene";

const MOST_KEYS = 12;

/** About five round values within an axis, with their labels. */
function ticksOf({ low, high }: Axis): [value: number, label: string][] {
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = power * ([1, 2, 5].find((factor) => (high - low) / (factor * power) <= 7) ?? 10);
  const values = Array.from({ length: 8 }, (_, at) => (Math.ceil(low / step) + at) * step);
  return values.filter((value) => value < high).map((value) => [value, String(Number(value.toPrecision(10)))]);
}

/** The canvas and its legend. It draws at most once a frame. */
export class Plot {
  readonly canvas = byId<HTMLCanvasElement>("plot");
  private view: View | undefined;
  private picture: Picture | undefined;
  private rings: Rings | undefined;
  private cursor: Place | undefined;
  private frame = 0;

  constructor() {
    new ResizeObserver(() => this.invalidate()).observe(this.canvas);
    onThemeChange(() => this.invalidate());
  }

  placeOf({ clientX, clientY }: PointerEvent): Place {
    const { left, bottom, width } = this.canvas.getBoundingClientRect();
    return [(clientX - left) / width, (bottom - clientY) / width];
  }

  /** The last model stays until the next is shown, so that the plot does not flicker under the brush. */
  showData(view: View | undefined): void {
    if (this.view && view && view.dots.length < this.view.dots.length) this.rings = undefined;
    this.view = view;
    this.invalidate();
  }

  showModel(picture?: Picture, rings?: Rings): void {
    this.picture = picture;
    this.rings = rings;
    const lines = picture?.lines.filter(({ paths }) => paths.length > 0) ?? [];
    const marks = this.view?.keys ?? [];
    const entry = (name: string, sign: Sign): HTMLElement => element("li", {}, keyFor(sign), name);
    byId("legend").replaceChildren(
      ...marks.slice(0, MOST_KEYS).map(([name, mark]) => entry(name, mark)),
      ...(marks.length > MOST_KEYS ? [element("li", {}, `and ${count(marks.length - MOST_KEYS)} more`)] : []),
      ...lines.map(({ name, stroke }) => entry(name, stroke)),
      ...(rings ? [entry(rings.name, "ring")] : []),
    );
    this.invalidate();
  }

  showCursor(place: Place | undefined): void {
    this.cursor = place;
    this.invalidate();
  }

  private invalidate(): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  private draw(): void {
    const side = this.canvas.clientWidth;
    const pen = penFor(this.canvas, side);
    const pixel = ([across, up]: Place): [number, number] => [across * side, (1 - up) * side];
    if (!this.view) return;
    if (this.picture?.wash) drawWash(pen, this.picture.wash, side);
    drawAxes(pen, this.view.axes, side);
    for (const { stroke, paths } of this.picture?.lines ?? []) {
      const path = new Path2D();
      for (const line of paths) line.forEach((place, at) => path[at ? "lineTo" : "moveTo"](...pixel(place)));
      drawLine(pen, path, stroke);
    }

    const { dots } = this.view;
    const radius = Math.max(1.8, Math.min(4.2, side / 115, (0.16 * side) / Math.sqrt(dots.length)));
    Object.assign(pen, { strokeStyle: themeColour("card"), lineWidth: radius / 4 });
    for (const { place, mark } of dots) {
      drawMark(pen, mark, ...pixel(place), radius);
      pen.stroke();
    }
    Object.assign(pen, { strokeStyle: themeColour("ink"), lineWidth: radius / 3.6, globalAlpha: 0.75 });
    for (const { place, row } of dots) if (this.rings?.rows.has(row)) drawRing(pen, ...pixel(place), 1.85 * radius);
    if (!this.cursor) return;
    Object.assign(pen, { lineWidth: 2, globalAlpha: 1 });
    pen.stroke(new Path2D(`M${pixel(this.cursor).join(" ")}m-14 0h9m10 0h9m-14 -14v9m0 10v9`));
  }
}

function drawWash(pen: CanvasRenderingContext2D, wash: ImageData, side: number): void {
  const source = new OffscreenCanvas(wash.width, wash.height);
  source.getContext("2d")?.putImageData(wash, 0, 0);
  // The outermost nodes lie on the plot's edges, and so do the middles of their pixels.
  pen.drawImage(source, 0.5, 0.5, wash.width - 1, wash.height - 1, 0, 0, side, side);
}

function drawAxes(pen: CanvasRenderingContext2D, [across, up]: View["axes"], side: number): void {
  const font = getComputedStyle(document.body).fontFamily;
  pen.save();
  Object.assign(pen, { fillStyle: themeColour("muted"), strokeStyle: "rgb(128 138 158 / 14%)", font: `11px ${font}` });
  for (const axis of [0, 1]) {
    const own = axis ? up : across;
    for (const [value, label] of ticksOf(own)) {
      const at = Math.round(side * (axis ? 1 - shareOf(own, value) : shareOf(own, value))) + 0.5;
      pen.stroke(new Path2D(axis ? `M0 ${at}H${side}` : `M${at} 0V${side}`));
      if (!own.name || at < 40 || at > side - 40) continue;
      pen.fillText(label, axis ? 6 : at + 4, axis ? at - 4 : side - 6);
    }
  }
  Object.assign(pen, { fillStyle: themeColour("ink"), font: `600 12px ${font}` });
  if (up.name) pen.fillText(`↑ ${up.name}`, 6, 18, side / 2);
  pen.textAlign = "right";
  if (across.name) pen.fillText(`${across.name} →`, side - 8, side - 22, side / 2);
  pen.restore();
}
