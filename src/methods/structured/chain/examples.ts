import type { Dataset } from "../../../data/dataset";
import { type Examples, classExamples } from "../../../data/examples";

/** The rows of positive weight with their classes, in the data's own order. */
export function tokenExamples(data: Dataset, rowCount: number): Examples {
  const byClass = classExamples(data, rowCount, undefined);
  const placeOfRow = new Int32Array(rowCount).fill(-1);
  byClass.rows.forEach((row, place) => (placeOfRow[row] = place));
  const rows = byClass.rows.slice().sort();
  const inOrder = (values: Float64Array): Float64Array => values.map((_, token) => values[placeOfRow[rows[token]]]);
  const weights = inOrder(byClass.weights);
  const { classes } = byClass;
  return {
    rows,
    targets: inOrder(byClass.targets),
    weights,
    rowWeights: weights,
    classes,
    classStarts: new Int32Array(1),
  };
}
