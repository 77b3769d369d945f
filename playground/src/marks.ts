// How points and lines look, in the plot and in the keys that explain it.
import { element, onThemeChange, themeColour } from "./dom";

export type Colour = readonly [red: number, green: number, blue: number];

/** Classes differ in shape too, for those who cannot tell the colours apart. */
export interface Mark {
  readonly colour: Colour;
  readonly shape: number;
}

export type Stroke = "boundary" | "margin" | "level";

// prettier-ignore
const COLOURS: readonly Colour[] = [
  [47, 111, 237], [240, 127, 19], [18, 163, 127], [208, 66, 170], [124, 92, 230],
  [200, 165, 0], [0, 165, 205], [220, 60, 60], [110, 160, 40], [150, 105, 75], [105, 125, 150],
];
const SHAPES = [
  { corners: 0, turn: 0, reach: 1 },
  { corners: 4, turn: 1 / 8, reach: 1.25 },
  { corners: 3, turn: -1 / 4, reach: 1.35 },
  { corners: 4, turn: 0, reach: 1.25 },
];
const STROKES = {
  boundary: { width: 2, dashes: [], opacity: 0.9 },
  margin: { width: 1.1, dashes: [5, 4], opacity: 0.6 },
  level: { width: 1, dashes: [], opacity: 0.25 },
};
const KEY_SIZE = 18;

export const UNLABELLED: Mark = { colour: [150, 158, 172], shape: 0 };

export function classMark(place: number): Mark {
  return { colour: COLOURS[place % COLOURS.length], shape: place % SHAPES.length };
}

/** From blue at 0 through grey to orange at 1. */
export function rampColour(share: number): Colour {
  const end = COLOURS[Number(share > 0.5)];
  const strength = Math.min(1, Math.abs(2 * share - 1));
  const mix = (channel: number): number => strength * end[channel] + (1 - strength) * UNLABELLED.colour[channel];
  return [mix(0), mix(1), mix(2)];
}

export function css(colour: Colour): string {
  return `rgb(${colour.join(" ")})`;
}

/** Fills the mark, and leaves its outline as the current path. */
export function drawMark(pen: CanvasRenderingContext2D, mark: Mark, x: number, y: number, radius: number): void {
  const { corners, turn, reach } = SHAPES[mark.shape];
  pen.beginPath();
  if (corners === 0) pen.arc(x, y, radius, 0, 2 * Math.PI);
  for (let corner = 0; corner < corners; corner++) {
    const angle = 2 * Math.PI * (turn + corner / corners);
    pen.lineTo(x + reach * radius * Math.cos(angle), y + reach * radius * Math.sin(angle));
  }
  pen.closePath();
  pen.fillStyle = css(mark.colour);
  pen.fill();
}

export function drawRing(pen: CanvasRenderingContext2D, x: number, y: number, radius: number): void {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
}

export function drawLine(pen: CanvasRenderingContext2D, path: Path2D, stroke: Stroke): void {
  const { width, dashes, opacity } = STROKES[stroke];
  pen.save();
  Object.assign(pen, { strokeStyle: themeColour("ink"), lineWidth: width, globalAlpha: opacity, lineJoin: "round" });
  pen.setLineDash(dashes);
  pen.stroke(path);
  pen.restore();
}

/** Gives a canvas a pixel for each of the screen's, and a pen that measures in CSS pixels. */
export function penFor(canvas: HTMLCanvasElement, side: number): CanvasRenderingContext2D {
  canvas.width = canvas.height = Math.round(side * devicePixelRatio);
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.scale(canvas.width / side, canvas.width / side);
  return pen;
}

export type Sign = Mark | Stroke | "ring" | "eraser";

const keys = new WeakMap<Element, () => void>();
onThemeChange(() => document.querySelectorAll(".key").forEach((key) => keys.get(key)?.()));

/** A small picture of a symbol. */
export function keyFor(symbol: Sign): HTMLCanvasElement {
  const canvas = element("canvas", { className: "key", ariaHidden: "true" });
  const middle = KEY_SIZE / 2;
  const draw = (): void => {
    const pen = penFor(canvas, KEY_SIZE);
    pen.strokeStyle = themeColour("ink");
    if (typeof symbol === "object") drawMark(pen, symbol, middle, middle, 5);
    else if (symbol === "ring") drawRing(pen, middle, middle, 6.5);
    else if (symbol === "eraser") pen.stroke(new Path2D("M2 11l8-8 6 6-6 6H6zM6 7l6 6M6 15h10"));
    else drawLine(pen, new Path2D(`M2 ${middle}H${KEY_SIZE}`), symbol);
  };
  keys.set(canvas, draw);
  draw();
  return canvas;
}
