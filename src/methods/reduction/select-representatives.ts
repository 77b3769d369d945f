import { drive, throwIfAborted } from "../../../bindings/driver";
import { ThreadedEngine } from "../../../bindings/threaded-engine";
import { type Dataset, checkDataset } from "../../data/dataset";
import { describe } from "../../data/describe";
import type { Label } from "../../data/labels";
import type { StoredMatrix } from "../../data/matrix";
import { type RuntimeOptions, checkRuntime } from "../../data/runtime";
import { isRecord } from "../../models/file/guards";
import { kernelOptions } from "../kernel/setup";
import { type Given, alternatives, invalidOption } from "../options/option";
import { checkOptions, effectiveOptions } from "../options/resolve";
import { suggestion } from "../options/suggest";
import { Supervisor } from "../supervisor";
import { loadTrainingSet } from "../training-set";
import { type ExtremeOptions, extremeOptions } from "./extreme/options";
import { findRepresentatives } from "./extreme/representatives";

const { kernel, gamma, degree, coef0, precision } = kernelOptions;
const KERNEL_OPTIONS = { kernel, gamma, degree, coef0 };
const OPTIONS = { ...KERNEL_OPTIONS, precision, ...extremeOptions };

export type RepresentativeOptions = Given<typeof OPTIONS>;

/** A dataset that `train` takes as it is. */
export interface RepresentativeSet extends Dataset {
  readonly x: StoredMatrix;
  readonly y: readonly Label[];
  /** Per row, the weight of the rows that it stands for. Each class keeps its total. */
  readonly weights: Float64Array;
  /** Per row, the row of the original data that it is. */
  readonly rows: Int32Array;
  /** The kernel that the set is good for, with gamma as a number or numbers: spread it into the options of `train`. */
  readonly options: Given<typeof KERNEL_OPTIONS>;
}

function resolve(options: RepresentativeOptions): ExtremeOptions {
  if (!isRecord(options))
    throw invalidOption(`The options must be an object such as { gamma: 0.5 }, but they are ${describe(options)}.`);
  const names = Object.keys(OPTIONS);
  const unknown = Object.entries(options).find(([name, value]) => value !== undefined && !names.includes(name))?.[0];
  if (unknown !== undefined) {
    throw invalidOption(
      `selectRepresentatives has no option ${describe(unknown)}.${suggestion(unknown, names)} It takes ${alternatives(names, "and")}.`,
    );
  }
  if (options.kernel === "precomputed")
    throw invalidOption('selectRepresentatives needs features, not a precomputed kernel. Train with method "aesvm".');
  return checkOptions({ ...options, method: "aesvm" }).candidates[0].options as ExtremeOptions;
}

/**
 * The weighted rows on which method "aesvm" would fit its `svc`. They depend on the kernel but not on C or on the
 * class weights, so one set serves a whole search for those.
 */
export async function selectRepresentatives(
  data: Dataset,
  options: RepresentativeOptions = {},
  runtime: RuntimeOptions = {},
): Promise<RepresentativeSet> {
  const resolved = resolve(options);
  checkRuntime(runtime);
  throwIfAborted(runtime.signal);
  const shape = checkDataset(data);
  const engine = new ThreadedEngine(runtime.threads);
  try {
    const [all] = loadTrainingSet(engine, data, shape, { task: "classification" }, resolved);
    const steps = findRepresentatives({ engine, data: all, supervisor: new Supervisor() }, resolved, 1);
    const { data: kept, kernel: used } = await drive(engine, steps, runtime);
    const x = kept.x.takeRows(kept.rows);
    return {
      x: shape.indexBase === null ? x : { ...x, indexBase: shape.indexBase },
      y: Array.from(kept.targets, (place) => kept.classes[place]),
      weights: kept.rowWeights,
      rows: kept.rows,
      options: effectiveOptions(KERNEL_OPTIONS, {
        kernel: used.kind,
        gamma: used.gamma,
        degree: used.degree,
        coef0: used.coef0,
      }),
    };
  } finally {
    engine.close();
  }
}
