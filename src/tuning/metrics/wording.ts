import { rounded } from "../../data/describe";
import type { Evaluation } from "./measure";

type Line = [name: string, value: number | undefined, format: (value: number) => string];

export function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

function plain(value: number): string {
  return rounded(value, 6);
}

/** The name and the value of each single figure that an evaluation has. */
export function headlineFigures(figures: Evaluation): [name: string, value: string][] {
  const { rows, correct, topKAccuracy = {}, ndcg = {}, letorNdcg = {} } = figures;
  const lines: Line[] = [
    ["rows", rows, String],
    ["groups", figures.groups, String],
    ["accuracy", figures.accuracy, (value) => `${percent(value)} (${correct} of ${rows})`],
    ["whole sequences", figures.sequenceAccuracy, percent],
    ["chunk precision", figures.chunkPrecision, percent],
    ["chunk recall", figures.chunkRecall, percent],
    ["chunk F1", figures.chunkF1, percent],
    ["balanced accuracy", figures.balancedAccuracy, percent],
    ["macro F1", figures.macroF1, percent],
    ...Object.entries(topKAccuracy).map(([k, share]): Line => [`top-${k} accuracy`, share, percent]),
    ...Object.entries(ndcg).map(([k, gain]): Line => [`NDCG@${k}`, gain, plain]),
    ...Object.entries(letorNdcg).map(([k, gain]): Line => [`LETOR NDCG@${k}`, gain, plain]),
    ["MAP", figures.map, plain],
    ["pairwise accuracy", figures.pairwiseAccuracy, percent],
    ["AUC", figures.auc, plain],
    ["log loss", figures.logLoss, plain],
    ["outliers", figures.outlierShare, percent],
    ["mean squared error", figures.mse, plain],
    ["mean absolute error", figures.mae, plain],
    ["R²", figures.r2, plain],
    ["violated groups", figures.violatedShare, percent],
    ["mean slack", figures.meanSlack, plain],
  ];
  return lines.flatMap(([name, value, format]) => (value === undefined ? [] : [[name, format(value)]]));
}
