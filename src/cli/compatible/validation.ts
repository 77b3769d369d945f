// Cross-validation on the very folds that the tools draw on Linux, so that a script's figures do not move.
import { sequence } from "../../data/column-map";
import { invalidData } from "../../data/matrix";
import { takeRows } from "../../data/take-rows";
import { print, warn } from "../io";
import { countCorrect, percent, regressionLines } from "./measures";
import { type Labelled, labelsInOrder } from "./training";

const [LONG_LAG, SHORT_LAG, DISCARDED] = [31, 3, 310];

/** The numbers of C's rand() on GNU systems when it is never seeded: a lagged Fibonacci sequence. */
function unseededRand(): () => number {
  const ring = new Uint32Array(LONG_LAG).fill(1);
  for (let i = 1; i < LONG_LAG; i++) ring[i] = (16807 * ring[i - 1]) % (2 ** 31 - 1);
  let at = 0;
  const next = (): number => {
    const ahead = (at + SHORT_LAG) % LONG_LAG;
    ring[ahead] += ring[at];
    at = (at + 1) % LONG_LAG;
    return ring[ahead] >>> 1;
  };
  for (let i = 0; i < DISCARDED; i++) next();
  return next;
}

function shuffle(rows: Int32Array, rand: () => number): void {
  for (let i = 0; i < rows.length; i++) {
    const other = i + (rand() % (rows.length - i));
    [rows[i], rows[other]] = [rows[other], rows[i]];
  }
}

/** The rows of each fold. Each class, or without `isStratified` the whole, is shuffled and cut into even parts. */
export function drawFolds({ y }: Labelled, wanted: number, isStratified: boolean): Int32Array[] {
  if (y.length < 2) throw invalidData("Cross-validation needs at least two rows.");
  if (wanted > y.length) warn(`There are fewer rows than folds, so each of the ${y.length} rows is a fold.`);
  const count = Math.min(wanted, y.length);
  const all = sequence(y.length);
  const strata =
    isStratified && count < y.length ? labelsInOrder(y).map((label) => all.filter((row) => y[row] === label)) : [all];
  const rand = unseededRand();
  for (const rows of strata) shuffle(rows, rand);
  const cut = (rows: Int32Array, fold: number): number => Math.floor((fold * rows.length) / count);
  return Array.from({ length: count }, (_, fold) =>
    Int32Array.from(strata.flatMap((rows) => [...rows.subarray(cut(rows, fold), cut(rows, fold + 1))])),
  );
}

/** Fits a model to some rows and predicts others. */
export type Trial = (training: Labelled, held: Labelled["x"]) => Promise<readonly number[]>;

/** Each row's prediction by the model that did not see its fold. */
export async function predictHeldOut(
  data: Labelled,
  folds: readonly Int32Array[],
  trial: Trial,
): Promise<Float64Array> {
  const predictions = new Float64Array(data.y.length);
  for (const held of folds.filter(({ length }) => length > 0)) {
    const others = Int32Array.from(folds.flatMap((rows) => (rows === held ? [] : [...rows])));
    if (others.length === 0) throw invalidData("Every class has too few rows for so many folds. Use fewer folds.");
    const own = await trial(takeRows(data, others) as Labelled, takeRows(data, held).x);
    held.forEach((row, i) => (predictions[row] = own[i]));
  }
  return predictions;
}

export function printValidation(predictions: Float64Array, y: readonly number[], isRegression: boolean): void {
  const accuracy = `Accuracy = ${percent(countCorrect(predictions, y), y.length)}%`;
  for (const line of isRegression ? regressionLines(predictions, y) : [accuracy]) print(`Cross Validation ${line}`);
}
