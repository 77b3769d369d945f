import { drive } from "../../bindings/driver";
import { WidemarginError } from "../../bindings/errors";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import type { Dataset } from "../data/dataset";
import { describe } from "../data/describe";
import { type Features, type Groups, countRows } from "../data/features";
import type { Label } from "../data/labels";
import { type RuntimeOptions, checkRuntime } from "../data/runtime";
import type { Model } from "./load";
import { scoreRows } from "./scoring";

/** Fewer rows than this are not worth a thread, whatever the model. */
const ROWS_WORTH_THREADS = 64;

export function checkModel(model: Model): void {
  if (typeof (model as Partial<Model> | null | undefined)?.scorer === "function") return;
  throw new WidemarginError(
    "INVALID_MODEL",
    `Expected a model first but got ${describe(model)}. Pass what train or loadModel resolves to.`,
  );
}

/** Rows to predict, with the groups that a model of sequences reads. */
type Unlabelled = Pick<Dataset<Features>, "x" | "groups">;

export interface PredictOptions extends RuntimeOptions {
  /** For a model of sequences: the sequence that each row belongs to. */
  readonly groups?: Groups | undefined;
}

/** Loads a model into an engine, for `use` to score any number of batches with. It closes the engine. */
export async function withScorer<Result>(
  engine: ThreadedEngine,
  model: Model,
  { signal }: RuntimeOptions,
  use: (score: (data: Unlabelled) => Promise<Float64Array>) => Promise<Result>,
): Promise<Result> {
  try {
    const scorer = await drive(engine, model.scorer(engine), { signal });
    return await use(async ({ x, groups }) => drive(engine, scoreRows(engine, model, scorer, x, groups), { signal }));
  } finally {
    engine.close();
  }
}

/** The scores of all rows, one row after another. */
export function scoreOnThreads(model: Model, data: Unlabelled, runtime: RuntimeOptions): Promise<Float64Array> {
  const engine = new ThreadedEngine(countRows(data.x) < ROWS_WORTH_THREADS ? 1 : runtime.threads);
  return withScorer(engine, model, runtime, (score) => score(data));
}

/** What `model.predict` gives, but on threads and without blocking the event loop. Leave `rows` unchanged until it settles. */
export async function predict(model: Model, rows: Features, options: PredictOptions = {}): Promise<Label[]> {
  checkModel(model);
  checkRuntime(options, ["groups"]);
  const { groups } = options;
  return model.decide(await scoreOnThreads(model, { x: rows, groups }, options), groups);
}
