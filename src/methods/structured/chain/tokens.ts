import { type Tokens, fitTokenWindow } from "../../../data/conll/fit-window";
import { type Dataset, checkRows } from "../../../data/dataset";
import { invalidOption } from "../../options/option";
import type { Request } from "../../options/resolve";
import type { Prepared } from "../../prepare";

/** Tokens as rows of hashed features, and the window that made them. */
export function prepareTokens(data: Dataset<Tokens>, { method, methodName, candidates }: Request): Prepared {
  if (method.task !== "sequence") {
    throw invalidOption(
      `${data.source?.name ?? "x"} has CoNLL columns, which method "${methodName}" cannot read. Use method "sequence".`,
    );
  }
  const { scale } = candidates[0].options;
  if (scale === "standard" || scale === "minmax")
    throw invalidOption(
      'Option "scale" would be ignored: the features of tokens have one scale already. Leave it out.',
    );
  checkRows(data);
  const pipeline = fitTokenWindow(data);
  return { data: { ...data, x: pipeline.rowsOf(data.x, data.groups) }, pipeline };
}
