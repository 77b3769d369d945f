// The figures of the result lines.
import { general } from "../../models/exchange/printf";

export function countCorrect(predictions: ArrayLike<number>, y: readonly (number | null)[]): number {
  return y.reduce<number>((correct, label, row) => correct + Number(label === predictions[row]), 0);
}

export function meanSquaredError(predictions: ArrayLike<number>, y: readonly number[]): number {
  return y.reduce((sum, label, row) => sum + (predictions[row] - label) ** 2, 0) / y.length;
}

function squaredCorrelation(predictions: ArrayLike<number>, y: readonly number[]): number {
  const [first, second] = [Array.from(predictions), y].map((values) => {
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    return values.map((value) => value - mean);
  });
  const product = (a: number[], b: number[]): number => a.reduce((sum, value, row) => sum + value * b[row], 0);
  return product(first, second) ** 2 / (product(first, first) * product(second, second));
}

export function regressionLines(predictions: ArrayLike<number>, y: readonly number[]): string[] {
  return [
    `Mean squared error = ${general(meanSquaredError(predictions, y))}`,
    `Squared correlation coefficient = ${general(squaredCorrelation(predictions, y))}`,
  ];
}

export function percent(correct: number, rows: number): string {
  return general((100 * correct) / rows);
}
