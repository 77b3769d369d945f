// What a model looks like: a wash of colour, its boundary and margins, and the rows that hold them up.
import type { Model } from "widemargin";
import { contours, smoothed } from "./contours";
import { pause } from "./dom";
import { type Colour, type Stroke, classMark, rampColour } from "./marks";
import { type Place, type Scene, type View, extentOf, shareOf, valueAt } from "./scene";

export interface Lines {
  readonly name: string;
  readonly stroke: Stroke;
  readonly paths: readonly (readonly Place[])[];
}

export interface Picture {
  /** A pixel for each node of a grid that spans the plot. */
  readonly wash?: ImageData;
  readonly lines: readonly Lines[];
}

export interface Rings {
  readonly name: string;
  readonly rows: ReadonlySet<number>;
}

const SLICE_MS = 10;
const LEVELS = 9;
/** Solvers leave rows on the margin only to within their tolerance. */
const MARGIN_SLACK = 0.01;

/** A field of `side` × `side` nodes for each of the model's scores. It works a row at a time, to keep the page alive. */
async function scoreGrid(model: Model, view: View, side: number, signal: AbortSignal): Promise<Float32Array[]> {
  const fields: Float32Array[] = [];
  let sliceEnd = performance.now() + SLICE_MS;
  for (let row = 0; row < side; row++) {
    const places = Array.from({ length: side }, (_, column): Place => [column / (side - 1), row / (side - 1)]);
    model.decisionFunction(view.rowsAt(places)).forEach((scores, column) => {
      (typeof scores === "number" ? [scores] : scores).forEach((score, field) => {
        (fields[field] ??= new Float32Array(side * side))[row * side + column] = score;
      });
    });
    if (performance.now() < sliceEnd) continue;
    await pause(signal);
    sliceEnd = performance.now() + SLICE_MS;
  }
  return fields;
}

function washOf(side: number, colourAt: (node: number) => Colour, strengthAt: (node: number) => number): ImageData {
  const wash = new ImageData(side, side);
  for (let node = 0; node < side * side; node++) {
    const pixel = 4 * ((side - 1 - Math.floor(node / side)) * side + (node % side));
    wash.data.set(colourAt(node), pixel);
    wash.data[pixel + 3] = 255 * strengthAt(node);
  }
  return wash;
}

/** Pale near the boundary, and full from a little past the margin. */
function strengthOf(lead: number): number {
  return 0.05 + 0.17 * Math.min(1, Math.abs(lead) / 1.3);
}

/** The scores of calibrated models and of votes have no unit that a margin could be measured in. */
function hasMargin({ hasProbabilities, classes, options }: Model): boolean {
  return !hasProbabilities && (classes.length === 2 || options.multiclass !== "ovo");
}

function twoClasses(model: Model, view: View, [field]: Float32Array[], side: number): Picture {
  const colours = model.classes.map((label) => view.markOf(label).colour);
  const margins = hasMargin(model) ? [-1, 1].flatMap((level) => contours(field, side, level)) : [];
  return {
    wash: washOf(
      side,
      (node) => colours[Number(field[node] > 0)],
      (node) => strengthOf(field[node]),
    ),
    lines: [
      { name: "Boundary", stroke: "boundary", paths: contours(field, side, 0) },
      { name: "Margin: a score of ±1", stroke: "margin", paths: margins },
    ],
  };
}

function manyClasses(model: Model, view: View, fields: Float32Array[], side: number): Picture {
  const colours = model.classes.map((label) => view.markOf(label).colour);
  const winners = new Uint16Array(side * side);
  const [best, second] = [fields[0].slice(), new Float32Array(side * side).fill(-Infinity)];
  for (let place = 1; place < fields.length; place++) {
    fields[place].forEach((score, node) => {
      second[node] = Math.max(second[node], Math.min(score, best[node]));
      if (score > best[node]) [best[node], winners[node]] = [score, place];
    });
  }
  const leadOf = (place: number): Float32Array =>
    fields[place].map((score, node) => score - (winners[node] === place ? second : best)[node]);
  // Machines against the rest each keep their own margin; one machine for all classes keeps it between them.
  const isJoint = model.options.multiclass === undefined;
  const isVoted = model.options.multiclass === "ovo" && !model.calibration;
  const [boundaries, margins]: Place[][][] = [[], []];
  for (const place of new Set(winners)) {
    const lead = leadOf(place);
    boundaries.push(...contours(lead, side, 0));
    if (hasMargin(model)) margins.push(...contours(isJoint ? lead : fields[place], side, 1));
  }
  return {
    wash: washOf(
      side,
      (node) => colours[winners[node]],
      (node) => (isVoted ? 0.17 : strengthOf(best[node] - second[node])),
    ),
    lines: [
      { name: "Boundary", stroke: "boundary", paths: isVoted ? boundaries.map(smoothed).map(smoothed) : boundaries },
      { name: `Margin: a ${isJoint ? "lead" : "score"} of 1`, stroke: "margin", paths: margins },
    ],
  };
}

function novelty([field]: Float32Array[], side: number): Picture {
  const { high } = extentOf(field);
  return {
    wash: washOf(
      side,
      () => classMark(4).colour,
      (node) => (field[node] > 0 ? 0.1 + (0.2 * field[node]) / high : 0),
    ),
    lines: [{ name: "Edge of the usual", stroke: "boundary", paths: contours(field, side, 0) }],
  };
}

function heights(model: Model, view: View, [field]: Float32Array[], side: number): Picture {
  const extent = { name: "", ...extentOf(field) };
  const levels = Array.from({ length: LEVELS }, (_, step) => valueAt(extent, (step + 0.5) / LEVELS));
  const colourOf = (score: number): Colour =>
    model.task.kind === "regression" ? view.markOf(score).colour : rampColour(shareOf(extent, score));
  return {
    wash: washOf(
      side,
      (node) => colourOf(field[node]),
      () => 0.3,
    ),
    lines: [
      {
        name: "Equal scores, rising from blue to orange",
        stroke: "level",
        paths: levels.flatMap((level) => contours(field, side, level)),
      },
    ],
  };
}

function curve(model: Model, view: View, side: number): Picture {
  const places = Array.from({ length: 2 * side + 1 }, (_, step): Place => [step / (2 * side), 0]);
  const values = model.decisionFunction(view.rowsAt(places)) as number[];
  const raised = (by: number): Place[] =>
    places.map(([across], at) => [across, shareOf(view.axes[1], values[at] + by)]);
  const epsilon = Number(model.options.epsilon ?? 0);
  return {
    lines: [
      { name: "Prediction", stroke: "boundary", paths: [raised(0)] },
      {
        name: "Tube: errors that cost nothing",
        stroke: "margin",
        paths: epsilon ? [epsilon, -epsilon].map(raised) : [],
      },
    ],
  };
}

/** The model's picture, from its scores at `side` × `side` places. */
export async function pictureOf(model: Model, view: View, side: number, signal: AbortSignal): Promise<Picture> {
  if (view.isCurve) return curve(model, view, side);
  const fields = await scoreGrid(model, view, side, signal);
  signal.throwIfAborted();
  if (model.task.kind === "novelty") return novelty(fields, side);
  if (model.task.kind !== "classification") return heights(model, view, fields, side);
  return (fields.length === 1 ? twoClasses : manyClasses)(model, view, fields, side);
}

/** A linear model keeps no support vectors, so its rows are found by their scores. */
export function ringsOf(model: Model, { data }: Scene): Rings | undefined {
  if (model.kind === "kernel" || model.kind === "tree") {
    const { supportIndices } = model.kind === "tree" ? model.machines : model;
    return { name: "Support vector", rows: new Set(supportIndices) };
  }
  if (model.classes.length !== 2 || !hasMargin(model)) return undefined;
  const rows = (model.decisionFunction(data.x) as number[]).flatMap((score, row) => {
    const sign = 2 * model.classes.indexOf(data.y?.[row] ?? NaN) - 1;
    return sign >= -1 && sign * score <= 1 + MARGIN_SLACK ? row : [];
  });
  return { name: "Not beyond its margin", rows: new Set(rows) };
}
