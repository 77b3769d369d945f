import type { F64s } from "../../../bindings/block";
import type { Steps } from "../../../bindings/job";
import type { Gram } from "../../kernel/gram";
import type { Precision } from "../../kernel/kernel-function";
import { kernelErrors } from "../../kernel/rounding";
import { KernelModel } from "../../models/kernel-model";
import { LinearModel } from "../../models/linear-model";
import type { Task } from "../../models/task";
import type { Certificate, Fit, FitContext } from "../definition";
import type { Supervisor } from "../supervisor";
import { checkSymmetric, isSemidefinite, sampleGram, warnOfUselessKernel } from "./diagnostics";
import { type Expansion, kernelParts, linearParts } from "./expansion";
import { isUsable, precisionsToTry, warnOfRounding } from "./precision";
import { type KernelOptions, type KernelSetup, buildGram, setUpKernel } from "./setup";

/** Past this share of maxSeconds, starting again in f64 would lose more than it gains. */
const LATEST_RESTART = 0.25;

/** A try at a fit in one precision. */
export class Attempt {
  /** Once set, the attempt is void: its solvers should end as soon as they can. */
  isTooRough = false;
  worstScoreError = 0;

  constructor(
    readonly gram: Gram,
    /** Per example, the likely rounding error of its kernel values. */
    readonly errors: F64s,
    /** The Gram matrix of a few examples, for diagnostics. */
    readonly sample: readonly Float64Array[],
    private readonly mostScoreError: number,
    private readonly supervisor: Supervisor,
  ) {}

  /** Takes the likely error of a machine's scores, ‖coefficients∘errors‖₂, and returns `isTooRough`. */
  judge(scoreError: number): boolean {
    this.worstScoreError = Math.max(this.worstScoreError, scoreError);
    return (this.isTooRough ||= scoreError > this.mostScoreError && this.supervisor.timeShare < LATEST_RESTART);
  }
}

export interface KernelSolution {
  readonly machines: readonly Expansion[];
  readonly certificates: readonly Certificate[];
}

/** It may give up, with undefined, once the attempt is too rough. */
type Work<Result> = (attempt: Attempt) => Steps<Result | undefined>;

function* attemptIn<Result>(
  precision: Precision,
  mostError: number,
  context: FitContext,
  setup: KernelSetup,
  work: Work<Result>,
): Steps<Result | undefined> {
  const scope = context.engine.scope();
  try {
    const gram = yield* buildGram(context, scope, setup, precision);
    const errors = kernelErrors(gram.space, gram.points);
    if (!isUsable(errors, precision, mostError)) return undefined;
    const sample = yield* sampleGram(context, gram);
    if (setup.kernel.kind === "precomputed") checkSymmetric(context, sample);

    const attempt = new Attempt(gram, scope.f64(errors), sample, mostError, context.supervisor);
    const result = yield* work(attempt);
    if (attempt.isTooRough) return undefined;
    warnOfRounding(context.supervisor, precision, attempt.worstScoreError);
    return result;
  } finally {
    scope.release();
  }
}

/**
 * Sets the kernel up and runs `work` on f32 values. If their rounding would show at this tolerance, beforehand
 * or on the way, it runs it again on f64.
 */
export function* withKernel<Result extends object>(
  context: FitContext,
  options: KernelOptions & { readonly tolerance: number },
  work: Work<Result>,
): Steps<Result> {
  const setup = yield* setUpKernel(context, options);
  let result: Result | undefined;
  for (const [precision, mostError] of precisionsToTry(options, setup.layout))
    result ??= yield* attemptIn(precision, mostError, context, setup, work);
  return result as Result;
}

/** The frame of every fit that ends in machines on one Gram matrix. The linear kernel gives a linear model. */
export function fitKernelModel(
  context: FitContext,
  options: KernelOptions & { readonly tolerance: number },
  task: Task,
  solve: (attempt: Attempt) => Steps<KernelSolution>,
): Steps<Fit> {
  return withKernel<Fit>(context, options, function* (attempt) {
    const { kernelFunction: kernel, wide } = attempt.gram.space;
    const { machines, certificates: claimed } = yield* solve(attempt);
    if (attempt.isTooRough) return undefined;
    const isConvex = kernel.kind !== "precomputed" || isSemidefinite(attempt.sample);
    if (!isConvex)
      context.supervisor.warn(
        "The precomputed kernel is not positive semidefinite, so the fit is only a stationary point. Give similarities, not distances.",
      );
    const certificates = isConvex ? claimed : claimed.map((own) => ({ ...own, lowerBound: null }));
    if (kernel.kind === "linear" && !context.keepsSupportVectors) {
      const parts = yield* linearParts(context, machines);
      return { task, certificates, build: (header) => new LinearModel(header, parts) };
    }
    const parts = kernelParts(context.data, kernel, wide ? "f64" : "f32", machines);
    warnOfUselessKernel(context, attempt.sample, parts.supportIndices.length / context.data.rows.length);
    return { task, certificates, build: (header) => new KernelModel(header, parts) };
  });
}
