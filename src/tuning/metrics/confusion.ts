import { type Label, compareLabels } from "../../data/labels";

/** A larger matrix would be read by nobody, and would swell the output. */
const MOST_TABULATED_CLASSES = 1000;

export interface ClassFigures {
  readonly label: Label;
  /** The weight of the rows that have this label. */
  readonly support: number;
  /** 0 for a class that is never predicted. */
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
}

export interface ConfusionFigures {
  /** The share of rows predicted right. */
  readonly accuracy: number;
  /** The number of them. */
  readonly correct: number;
  /** The mean recall of the classes that have rows. */
  readonly balancedAccuracy: number;
  /** The mean F1 of the classes that have rows or are predicted. */
  readonly macroF1: number;
  /** The model's classes and any other labels that occur, ascending. */
  readonly perClass: readonly ClassFigures[];
  /** confusion[i][j] is the weight of the rows of class i that were predicted as class j, both places in `perClass`. */
  readonly confusion?: readonly (readonly number[])[];
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Which labels were predicted as which. */
export class Confusion {
  private readonly cells = new Map<Label, Map<Label, number>>();
  private correct = 0;

  constructor(classes: readonly Label[]) {
    for (const label of classes) this.cells.set(label, new Map());
  }

  add(label: Label, predicted: Label, weight: number): void {
    this.correct += Number(label === predicted);
    if (weight === 0) return;
    let row = this.cells.get(label);
    if (!row) this.cells.set(label, (row = new Map<Label, number>()));
    row.set(predicted, (row.get(predicted) ?? 0) + weight);
  }

  figures(): ConfusionFigures {
    const rows = [...this.cells].sort(([a], [b]) => compareLabels(a, b));
    const predicted = new Map<Label, number>();
    for (const [, row] of rows)
      for (const [label, weight] of row) predicted.set(label, (predicted.get(label) ?? 0) + weight);
    let [right, total] = [0, 0];
    const perClass = rows.map(([label, row]) => {
      const [hits, claims] = [row.get(label) ?? 0, predicted.get(label) ?? 0];
      const support = [...row.values()].reduce((sum, weight) => sum + weight, 0);
      [right, total] = [right + hits, total + support];
      const share = (of: number): number => hits && hits / of;
      return { label, support, precision: share(claims), recall: share(support), f1: share((claims + support) / 2) };
    });
    return {
      accuracy: right / total,
      correct: this.correct,
      balancedAccuracy: mean(perClass.filter(({ support }) => support > 0).map(({ recall }) => recall)),
      macroF1: mean(perClass.filter(({ label, support }) => support > 0 || predicted.has(label)).map(({ f1 }) => f1)),
      perClass,
      ...(rows.length <= MOST_TABULATED_CLASSES && {
        confusion: rows.map(([, row]) => rows.map(([label]) => row.get(label) ?? 0)),
      }),
    };
  }
}
