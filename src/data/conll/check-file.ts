import { type Dataset, placeOf } from "../dataset";
import { counted } from "../describe";
import { type Features, countRows } from "../features";
import { invalidData } from "../matrix";
import type { Pipeline } from "../pipeline";
import { hasTokens } from "./fit-window";
import { TokenWindow } from "./window";

/** Checks that a file holds tokens just if a model with this pipeline reads them, and with the columns that it reads. */
export function checkTokenFile(data: Dataset<Features>, pipeline: Pipeline | undefined): void {
  const { source } = data;
  if (!source || countRows(data.x) === 0) return;
  if (!(pipeline instanceof TokenWindow)) {
    if (!hasTokens(data)) return;
    throw invalidData(
      `${source.name} has CoNLL columns, but the model was not trained on tokens. Give it rows like those of training.`,
    );
  }
  if (!hasTokens(data)) {
    throw invalidData(
      `The model was trained on tokens, but ${source.name} was read in another format. Give it CoNLL columns; if it has them, add --format conll.`,
    );
  }
  // The reader has seen to it that the other tokens are as wide as the first.
  const { length } = data.x[0];
  if (length === pipeline.columns || length === pipeline.columns + 1) return;
  throw invalidData(
    `${placeOf(data, "x", 0)}: it has ${counted(length, "column")}, but the model reads ${pipeline.columns}. ` +
      "Give each token the columns that training had; a label may follow them.",
  );
}
