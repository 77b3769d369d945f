// liblinear-train -C: a search for C and, in regression, for epsilon.
import { isLogistic, isRegression } from "../../models/exchange/liblinear/file";
import { general } from "../../models/exchange/printf";
import { print } from "../io";
import type { LiblinearSettings } from "./liblinear-fit";
import { countCorrect, meanSquaredError, percent } from "./measures";
import type { Flags } from "./tool";
import type { Labelled } from "./training";

const [LAST_POWER, LAST_REGRESSION_POWER] = [10, 20];
const EPSILON_STEPS = 20;
/** Below the first C of a regression, the loss is within this share of the loss of w = 0. */
const IDLE_SHARE = 0.1;
/** The search ends once C has doubled this often with the weights moving by less than `SETTLED` of their size. */
const SETTLED_STEPS = 3;
const SETTLED = 1e-3;

/** Each row's held-out prediction, and the weights of each fold. */
export type Validate = (settings: LiblinearSettings) => Promise<{ predictions: Float64Array; weights: Float64Array[] }>;

/** The power of 2 below which C is too small to matter. */
function firstPower({ x, y }: Labelled, { solver, bias, epsilon }: LiblinearSettings): number {
  let largestNorm = 0;
  for (let row = 0; row < x.rows; row++) {
    const own = x.values.subarray(x.rowStarts[row], x.rowStarts[row + 1]);
    largestNorm = Math.max(
      largestNorm,
      own.reduce((sum, value) => sum + value ** 2, Math.max(0, bias) ** 2),
    );
  }
  if (!isRegression(solver)) return Math.floor(-Math.log2((isLogistic(solver) ? 1 : 2) * x.rows * largestNorm));
  const loss = y.reduce((sum, label) => sum + Math.max(0, Math.abs(label) - epsilon) ** 2, 0);
  const size = y.reduce((sum, label) => sum + Math.abs(label), 0);
  return loss > 0 ? Math.floor(Math.log2((IDLE_SHARE ** 2 * loss) / (8 * size ** 2 * largestNorm))) : Infinity;
}

function hasSettled(before: Float64Array, after: Float64Array): boolean {
  const moved = after.reduce((sum, weight, i) => sum + (weight - before[i]) ** 2, 0);
  return moved <= SETTLED ** 2 * after.reduce((sum, weight) => sum + weight ** 2, 0);
}

/** Doubles C from its first value until the models stop changing. */
async function* doubling(
  data: Labelled,
  settings: LiblinearSettings,
  firstC: number | undefined,
  validate: Validate,
): AsyncGenerator<{ C: number; predictions: Float64Array }> {
  const lastC = 2 ** (isRegression(settings.solver) ? LAST_REGRESSION_POWER : LAST_POWER);
  let before: Float64Array[] | undefined;
  let C = Math.min(lastC, firstC ?? Math.max(Number.MIN_VALUE, 2 ** firstPower(data, settings)));
  for (let settled = 0; C <= lastC && settled < SETTLED_STEPS; C *= 2) {
    const { predictions, weights } = await validate({ ...settings, C });
    yield { C, predictions };
    settled = before?.every((own, fold) => hasSettled(own, weights[fold])) ? settled + 1 : 0;
    before = weights;
  }
}

const power = (C: number): string => `log2c=${Math.log2(C).toFixed(2).padStart(7)}`;

/** -c is then the first C to try, and -p the largest epsilon. */
export async function search(
  flags: Flags,
  data: Labelled,
  settings: LiblinearSettings,
  validate: Validate,
): Promise<void> {
  const { y } = data;
  const firstC = flags.has("-c") ? settings.C : undefined;
  if (!isRegression(settings.solver)) {
    let best = { C: NaN, correct: -1 };
    for await (const { C, predictions } of doubling(data, settings, firstC, validate)) {
      const correct = countCorrect(predictions, y);
      flags.inform(`${power(C)}\trate=${percent(correct, y.length)}`);
      if (correct > best.correct) best = { C, correct };
    }
    return print(`Best C = ${general(best.C)}  CV accuracy = ${percent(best.correct, y.length)}%`);
  }

  const step = y.reduce((most, label) => Math.max(most, Math.abs(label)), 0) / EPSILON_STEPS;
  const mostSteps = flags.has("-p") && settings.epsilon > 0 ? Math.floor(settings.epsilon / step) : Infinity;
  let best = { C: NaN, epsilon: NaN, error: Infinity };
  for (let steps = Math.min(mostSteps, EPSILON_STEPS - 1); steps >= 0; steps--) {
    const epsilon = steps * step;
    for await (const { C, predictions } of doubling(data, { ...settings, epsilon }, firstC, validate)) {
      const error = meanSquaredError(predictions, y);
      flags.inform(`${power(C)}\tp=${epsilon.toFixed(2).padStart(7)}\tMean squared error=${general(error)}`);
      if (error < best.error) best = { C, epsilon, error };
    }
  }
  print(`Best C = ${general(best.C)} Best p = ${general(best.epsilon)}  CV MSE = ${general(best.error)}`);
}
