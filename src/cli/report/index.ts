import { type Batches, isBatches } from "../../data/batches";
import { sequence } from "../../data/column-map";
import type { Dataset } from "../../data/dataset";
import { type Features, countRows } from "../../data/features";
import { takeRows } from "../../data/take-rows";
import type { Progress } from "../../methods/supervisor";
import type { Model } from "../../models/load";
import type { EvaluateOptions, Evaluation } from "../../tuning/evaluate";
import type { Tuning } from "../../tuning/tune";
import { assess } from "./assessment";
import type { Html } from "./html";
import { convergenceSection, modelSection, weightSections } from "./model";
import { writePage } from "./page";
import { qualitySections } from "./quality";
import { searchSections } from "./search";

export interface Training {
  readonly model: Model;
  /** What the data is called. */
  readonly name: string;
  /** Undefined for a stream, which is gone. */
  readonly data: Dataset<Features> | Batches | undefined;
  readonly history?: Progress["history"] | undefined;
  readonly threads: number | undefined;
}

/** A fit may have had rows with no label, or only pairs or knowledge. Undefined if that leaves nothing to measure. */
function measurableRows({ task }: Model, data: Training["data"]): Training["data"] {
  if (!data || isBatches(data) || task.kind === "novelty") return data;
  const all = sequence(countRows(data.x));
  const labelled = all.filter((row) => (data.y?.[row] ?? null) !== null);
  if (labelled.length === 0) return undefined;
  return labelled.length === all.length ? data : takeRows(data, labelled);
}

async function trainingSections({ model, data, history = [], threads }: Training): Promise<Html[]> {
  const note = "On the training rows, which flatter a model. For new rows, use evaluate or cv.";
  const rows = measurableRows(model, data);
  const quality = rows ? qualitySections(model, await assess(model, rows, { threads }), note) : [];
  return [modelSection(model), ...convergenceSection(history), ...quality, ...weightSections(model)];
}

export async function writeTrainingReport(path: string, training: Training): Promise<void> {
  await writePage(path, `Training on ${training.name}`, await trainingSections(training));
}

export async function writeTuningReport(path: string, result: Tuning, rest: Omit<Training, "model">): Promise<void> {
  const refit = await trainingSections({ ...rest, model: result.model });
  await writePage(path, `Tuning on ${rest.name}`, [...searchSections(result), ...refit]);
}

export async function evaluateAndReport(
  path: string,
  model: Model,
  name: string,
  batches: Batches,
  options: EvaluateOptions,
): Promise<Evaluation> {
  const assessment = await assess(model, batches, options);
  const sections = [modelSection(model), ...qualitySections(model, assessment, ""), ...weightSections(model)];
  await writePage(path, `Evaluation on ${name}`, sections);
  return assessment.evaluation;
}
