import { Engine } from "../../bindings/engine";
import { hasTokens } from "../data/conll/fit-window";
import type { Dataset } from "../data/dataset";
import type { Features } from "../data/features";
import type { Pipeline } from "../data/pipeline";
import { fitScaling } from "../data/scaling/fit";
import { hasTable, prepareTable } from "../data/table/prepare";
import { invalidOption } from "./options/option";
import type { Request } from "./options/resolve";
import { prepareTokens } from "./structured/chain/tokens";

/** The data as a matrix, and what made it one. */
export interface Prepared {
  readonly data: Dataset;
  readonly pipeline?: Pipeline | undefined;
  /** For the report. */
  readonly warnings?: readonly string[];
}

/** Fits the pipeline that the data and the options call for, if any, and sends the rows through it. */
export function prepare(data: Dataset<Features>, request: Request): Prepared {
  const { scale, kernel } = request.candidates[0].options;
  if (hasTokens(data) && (request.method.task === "sequence" || data.source)) return prepareTokens(data, request);
  if (hasTable(data)) {
    if (kernel === "precomputed")
      throw invalidOption(
        "A precomputed kernel is a matrix, not a table. Give its rows as arrays, or in LIBSVM's format.",
      );
    return prepareTable(data, scale === "none" || scale === "minmax" ? scale : "standard");
  }
  const matrix = data as Dataset;
  if (scale !== "standard" && scale !== "minmax") return { data: matrix };
  if (kernel === "precomputed")
    throw invalidOption('Option "scale" would distort a precomputed kernel. Scale the features that it is made from.');
  const engine = new Engine();
  const pipeline = fitScaling(engine, matrix, scale);
  return { data: { ...data, x: pipeline.apply(engine, data.x) }, pipeline };
}
