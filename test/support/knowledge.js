import { accuracy } from "./maths.js";

/** The set of a square of the plane. */
export function square(label, left, bottom, side) {
  return { label, when: [`${left} <= x1 <= ${left + side}`, `${bottom} <= x2 <= ${bottom + side}`] };
}

/** The middles of the cells of a grid on the square from −1 to 1, labelled by a board of 4 × 4 squares. */
export function boardGrid(cells) {
  const middles = Array.from({ length: cells }, (_, at) => (2 * at + 1) / cells - 1);
  const x = middles.flatMap((a) => middles.map((b) => [a, b]));
  return { x, y: x.map(([a, b]) => (Math.floor(2 * a) + Math.floor(2 * b)) & 1) };
}

/** The data with null for the label of every row that is not listed. */
export function keepLabels({ x, y }, rows) {
  const kept = new Set(rows);
  return { x, y: y.map((label, row) => (kept.has(row) ? label : null)) };
}

export function accuracyOn(model, { x, y }) {
  return accuracy(model.predict(x), y);
}
