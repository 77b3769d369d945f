import { type Tokens, fitTokenWindow, hasTokens } from "../../../data/conll/fit-window";
import type { TokenWindow } from "../../../data/conll/window";
import { type Dataset, checkRows } from "../../../data/dataset";
import type { Features } from "../../../data/features";
import { invalidData } from "../../../data/matrix";
import { invalidOption } from "../../options/option";
import type { Request } from "../../options/resolve";
import type { Prepared } from "../../prepare";

/** Tokens as rows of hashed features, and the window that made them. */
export function prepareTokens(
  data: Dataset<Tokens>,
  { method, methodName, candidates }: Request,
  window?: TokenWindow,
): Prepared & { readonly pipeline: TokenWindow } {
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
  const pipeline = window ?? fitTokenWindow(data);
  return { data: { ...data, x: pipeline.rowsOf(data.x, data.groups) }, pipeline };
}

/** Gets the batches of a stream ready for a method of sequences, and passes other batches on. */
export class SequenceBatches {
  /** Made for the first batch of tokens. */
  window: TokenWindow | undefined;

  constructor(private readonly request: Request) {}

  prepare(batch: Dataset<Features>): Dataset {
    const isForSequences = this.request.method.task === "sequence";
    if (isForSequences && checkRows(batch) > 0 && batch.groups === undefined) {
      throw invalidData(
        `${batch.source?.name ?? "A batch"} has no groups, and a stream cannot be one sequence. Give each row its sequence's id (a qid).`,
      );
    }
    if (!hasTokens(batch) || !(isForSequences || batch.source)) return batch as Dataset;
    const { data, pipeline } = prepareTokens(batch, this.request, this.window);
    this.window = pipeline;
    return data;
  }
}
