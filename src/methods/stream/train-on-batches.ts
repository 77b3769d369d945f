import { drive, throwIfAborted } from "../../../bindings/driver";
import { Engine } from "../../../bindings/engine";
import type { Batches } from "../../data/batches";
import type { Dataset } from "../../data/dataset";
import { describe } from "../../data/describe";
import { checkClassCount, noWeight, unknownLabel } from "../../data/examples";
import { type Features, countRows } from "../../data/features";
import { invalidData } from "../../data/matrix";
import { KernelModel } from "../../models/kernel-model";
import { LinearModel } from "../../models/linear-model";
import type { Model } from "../../models/load";
import type { Solver } from "../definition";
import { conclude } from "../fit";
import { classWeightOf, spellsLabel } from "../online/learner/batch";
import { createLearner } from "../online/learner/learner";
import { invalidOption } from "../options/option";
import { type Candidate, type Request, type Values, checkOptions } from "../options/resolve";
import { Supervisor } from "../supervisor";
import type { TrainRuntime } from "../train";
import { BatchPipeline } from "./batch-pipeline";
import { chooseForBatches } from "./choice";
import { StreamLayout } from "./layout";
import { BatchReader } from "./parts";

const DEFAULT_PASSES = 10;

/** The batches of one pass that have rows. */
async function* passOver(batches: Batches, signal: AbortSignal | undefined): AsyncGenerator<Dataset<Features>> {
  const source: unknown = typeof batches === "function" ? batches() : batches;
  if (!(Symbol.asyncIterator in Object(source)))
    throw invalidData(
      `The data is a function, so it must return an async iterable, but it returned ${describe(source)}.`,
    );
  for await (const batch of source as AsyncIterable<Dataset<Features> | undefined>) {
    throwIfAborted(signal);
    if (!batch?.x || countRows(batch.x) > 0) yield batch as Dataset<Features>;
  }
}

function planPasses(batches: Batches, { passes, verify }: Values): Values {
  if (typeof batches === "function") return { passes: passes ?? DEFAULT_PASSES, verify };
  if (verify !== true && (passes ?? 1) === 1) return { passes: 1, verify: false };
  throw invalidOption(
    `Option "${verify ? "verify" : "passes"}" needs data that can be read again, and a pipe or an async iterable cannot be. Give a file, or a function that returns the batches.`,
  );
}

/** What `train` checks of data in memory, and only a whole pass can tell of a stream. */
function checkPass(layout: StreamLayout, reader: BatchReader, { method }: Request, { classWeights }: Values): void {
  if (reader.rows === 0) throw invalidData(`${layout.name} has no rows. Give at least one.`);
  const labels = [...reader.classWeights.keys()];
  const unknown = Object.keys(classWeights ?? {}).find((key) => !labels.some((label) => spellsLabel(key, label)));
  if (unknown !== undefined) throw unknownLabel(unknown, labels);
  if (reader.examples === 0) throw noWeight();
  if (method.task === "classification" || method.task === "sequence") checkClassCount(layout.classes, layout.name);
  if (layout.input.columns === 0) throw invalidData(`${layout.name} has no features. Give each row at least one.`);
}

async function stream(batches: Batches, request: Request, chosen: Candidate, runtime: TrainRuntime): Promise<Model> {
  const { options } = chosen;
  const { signal, onProgress } = runtime;
  const settings = { ...options, ...planPasses(batches, options) };
  const [engine, layout] = [new Engine(), new StreamLayout()];
  const supervisor = new Supervisor(options.maxSeconds as number | undefined);
  const reader = new BatchReader(engine, layout, request.method.task, (label) => classWeightOf(label, options));
  const fit = (chosen.solver.streaming as NonNullable<Solver["streaming"]>)({ engine, supervisor, layout }, settings);
  const onPause = (): void => onProgress?.(supervisor.progress());
  const [scope, pipeline] = [engine.scope(), new BatchPipeline(request)];
  onPause();
  do {
    let isWhole = true;
    for await (const batch of passOver(batches, signal)) {
      isWhole = await drive(engine, fit.learn(reader.read(scope, pipeline.apply(batch))), { signal, onPause });
      scope.release();
      onPause();
      if (!isWhole) break;
    }
    if (!layout.isClosed) {
      checkPass(layout, reader, request, isWhole ? options : {});
      for (const warning of pipeline.warnings) supervisor.warn(warning);
    }
    layout.isClosed = true;
  } while (await drive(engine, fit.endPass(), { signal, onPause }));

  const result = fit.finish();
  const outcome = conclude(request, chosen, supervisor, result.certificates);
  const model = result.build({ task: result.task, input: layout.input, pipeline: pipeline.fitted, ...outcome });
  onProgress?.({ ...supervisor.progress(), fraction: 1 });
  return model;
}

/** A learner knows nothing of what its rows went through. */
function withPipeline(model: Model, { fitted, warnings }: BatchPipeline, scale: string): Model {
  if (!fitted) return model;
  const { task, input, options, report } = model;
  const header = {
    task,
    input,
    pipeline: fitted,
    options: { ...options, scale },
    report: { ...report, warnings: [...warnings, ...report.warnings] },
  };
  return model.kind === "linear" ? new LinearModel(header, model) : new KernelModel(header, model as KernelModel);
}

async function learnInOnePass(
  batches: Batches,
  request: Request,
  given: Values,
  runtime: TrainRuntime,
): Promise<Model> {
  const { onProgress, ...rest } = runtime;
  const { scale = "auto", ...options } = given;
  const learner = createLearner(options);
  const [supervisor, pipeline] = [new Supervisor(), new BatchPipeline(request)];
  onProgress?.(supervisor.progress());
  for await (const batch of passOver(batches, runtime.signal)) {
    await learner.update(pipeline.apply(batch), rest);
    onProgress?.(supervisor.progress());
  }
  if (learner.rows === 0) throw invalidData("The stream has no rows. Give at least one.");
  if (learner.classes.length > 0) checkClassCount([...learner.classes], "The stream");
  const model = withPipeline(learner.model(), pipeline, scale as string);
  onProgress?.({ ...supervisor.progress(), fraction: 1 });
  return model;
}

/** `train` for data that comes in batches: by a solver that streams, or else by one pass of a learner. */
export async function trainOnBatches(batches: Batches, options: unknown, runtime: TrainRuntime): Promise<Model> {
  const request = checkOptions(options, { inBatches: true });
  const chosen = chooseForBatches(request);
  const model = await (chosen.solver.streaming
    ? stream(batches, request, chosen, runtime)
    : learnInOnePass(batches, request, options as Values, runtime));
  throwIfAborted(runtime.signal);
  return model;
}
