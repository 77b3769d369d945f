// Kernel values as the features of a linear machine.
// Fung, "Machine Learning and Data Mining via Mathematical Programming-Based Support Vector Machines", 2003, section 2.2.
import type { Engine } from "../../../bindings/engine";
import { Tile } from "../../../bindings/generated/assembly";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { sequence } from "../../data/column-map";
import { counted } from "../../data/describe";
import { invalidData } from "../../data/matrix";
import { Panel, type Targets, paddedCount } from "../../kernel/panel";
import type { KernelSpace, Points } from "../../kernel/space";
import { KernelModel } from "../../models/kernel-model";
import type { Task } from "../../models/task";
import { ensureRoomFor } from "../../optimize/cholesky";
import { DesignMatrix } from "../../optimize/design-matrix";
import { Random } from "../../optimize/random";
import { Vector } from "../../optimize/vector";
import type { Certificate, Fit, FitContext } from "../definition";
import { checkSymmetric, sampleGram, warnOfUselessKernel } from "../kernel/diagnostics";
import { kernelParts, nonZeroTerms } from "../kernel/expansion";
import { buildGram, setUpKernel } from "../kernel/setup";
import { type LinearMachine, linearFit } from "../linear/linear-fit";
import { type Resolved, fraction, option } from "../options/option";
import { kernel, kernelSettings } from "../options/shared";

const PANEL_POINTS = 512;
/** Products of two kernel values must not overflow. */
const LARGEST_VALUE = 1e150;

/** The options of a method that works on `featuresOf`. Its kernel values are all kept, in f64. */
export const kernelFeatureOptions = {
  kernel: kernel("linear"),
  gamma: kernelSettings.gamma,
  degree: kernelSettings.degree,
  coef0: kernelSettings.coef0,
  reduced: option(fraction, {
    summary: "the share of each class's rows, drawn at random, that kernel values are taken against",
    default: 1,
    onlyWith: { option: "kernel", values: ["rbf", "poly", "sigmoid", "precomputed"] },
  }),
};

export type FeatureSettings = Resolved<typeof kernelFeatureOptions> & { readonly seed: number };

/** The kernel that features came from. */
export interface KernelBasis {
  readonly space: KernelSpace;
  /** Of all the examples. */
  readonly points: Points;
  /** Each feature's example, ascending. */
  readonly examples: Int32Array;
  /** The features, as [example][feature]. */
  readonly values: Vector;
}

/** What a linear machine is fitted to, and the way from such machines to a model. */
export interface Features {
  /** Of all the examples, in their order. */
  readonly x: DesignMatrix;
  /** Undefined with the linear kernel, whose features are the data's compact columns. */
  readonly basis: KernelBasis | undefined;
  /** A kernel model keeps only the rows for which some machine has a weight other than 0. */
  fit(task: Task, machines: readonly LinearMachine[], certificates: readonly Certificate[]): Fit;
}

/** K(rows, columns) as [row][column]. The space must be f64. */
export function* kernelMatrix(space: KernelSpace, scope: Scope, rows: Targets, columns: Targets): Steps<Vector> {
  const { engine } = space;
  const [count, width] = [rows.list.length, columns.list.length];
  const values = Vector.of(engine, scope, { room: count * width });
  const brief = engine.scope();
  const panel = new Panel(space, brief, columns.points, Math.min(width, PANEL_POINTS));
  for (let first = 0; first < width; first += PANEL_POINTS) {
    const members = Math.min(PANEL_POINTS, width - first);
    yield* panel.pack(columns.list.subarray(first), members);
    const split = {
      count,
      nanosecondsEach: members * (1 + space.nanosecondsPerValue),
      multiple: Tile.StripRows,
      scratchBytes: 8 * Tile.StripRows * paddedCount(members),
    };
    yield [engine.split("storeKernelFeatures", split, panel.against(rows), values.block.subarray(first), width)];
  }
  brief.release();
  for (let row = 0; row < count; row += PANEL_POINTS) {
    const some = values.subarray(row * width, Math.min(count, row + PANEL_POINTS) * width);
    if (!(some.l1Norm() < LARGEST_VALUE))
      throw invalidData("The kernel's values overflow f64. Scale the features down, or lower gamma or degree.");
    yield [];
  }
  return values;
}

/** Values laid out [example][feature], as a design matrix. */
export function denseDesign(
  engine: Engine,
  scope: Scope,
  values: Vector,
  rows: number,
  hasBias: boolean,
): DesignMatrix {
  const features = values.length / rows;
  const indices = scope.i32(sequence(features));
  const matrix = scope.struct("Matrix", { rows, width: features, indices, values: values.block });
  return new DesignMatrix(
    engine,
    scope,
    { matrix, features, isSparse: false, rowLength: features },
    sequence(rows),
    hasBias,
  );
}

/** A share of each class, and of the examples that have none (Algorithm 2.4.4). */
function drawBasis({ engine, data }: FitContext, { reduced, seed }: FeatureSettings): Int32Array {
  const scope = engine.scope();
  const random = new Random(engine, scope, seed);
  const examples = scope.i32(sequence(data.rows.length));
  const isDrawn = new Uint8Array(examples.length);
  const bounds = [...new Set([0, ...data.classStarts, examples.length])];
  for (let place = 1; place < bounds.length; place++) {
    const own = examples.subarray(bounds[place - 1], bounds[place]);
    const count = Math.max(1, Math.round(reduced * own.length));
    random.shuffle(own, count);
    for (const example of own.view.subarray(0, count)) isDrawn[example] = 1;
  }
  scope.release();
  return sequence(isDrawn.length).filter((example) => isDrawn[example]);
}

/**
 * The data's own features with the linear kernel; otherwise its kernel values against the training rows, or against
 * the share `reduced` of them. `alsoNeeded` gives the f64 values that the solver will allocate for so many features,
 * so that a fit that cannot be held is refused before any kernel value is computed.
 */
export function* featuresOf(
  context: FitContext,
  settings: FeatureSettings,
  hasBias: boolean,
  alsoNeeded: (features: number) => number = () => 0,
  scope: Scope = context.engine.memory,
): Steps<Features> {
  const { engine, data } = context;
  if (settings.kernel === "linear") {
    const x = yield* DesignMatrix.of(engine, scope, data, hasBias);
    return { x, basis: undefined, fit: (...solution) => linearFit(data, ...solution) };
  }
  const examples = drawBasis(context, settings);
  const [rows, width] = [data.rows.length, examples.length];
  ensureRoomFor(
    engine,
    rows * width + alsoNeeded(width),
    `Fitting the kernel values of ${counted(rows, "row")} against ${counted(width, "row")}`,
    `Set reduced to a smaller share than ${settings.reduced}, or use method "svc".`,
  );
  const setup = yield* setUpKernel(context, { ...settings, cacheMB: 0, precision: "f64" });
  const gram = yield* buildGram(context, scope, setup, "f64");
  const { space, points } = gram;
  const sample = yield* sampleGram(context, gram);
  if (settings.kernel === "precomputed") checkSymmetric(context, sample);
  const all = { points, list: scope.i32(sequence(rows)) };
  const values = yield* kernelMatrix(space, scope, all, { points, list: scope.i32(examples) });
  return {
    x: denseDesign(engine, scope, values, rows, hasBias),
    basis: { space, points, examples, values },
    fit(task, machines, certificates) {
      const expansions = machines.map(({ weights, bias }) => ({ ...nonZeroTerms(examples, weights, 1, 1), bias }));
      const parts = kernelParts(data, setup.kernel, "f64", expansions);
      warnOfUselessKernel(context, sample, parts.supportIndices.length / width);
      return { task, certificates, build: (header) => new KernelModel(header, parts) };
    },
  };
}
