import type { Steps } from "../../../../bindings/job";
import { sequence } from "../../../data/column-map";
import { counted } from "../../../data/describe";
import { isPositiveDefinite } from "../../../kernel/kernel-function";
import { ensureRoomFor, factorRoom } from "../../../optimize/cholesky";
import { LossTerms, squaredHinge } from "../../../optimize/loss";
import { type Certificate, type Fit, type FitContext, defineSolver } from "../../definition";
import { l2SvcOptions } from "../../geometric/options";
import { type Expansion, nonZeroTerms } from "../../kernel/expansion";
import { fitKernelModel } from "../../kernel/kernel-fit";
import { fitLinearProblems } from "../../linear/linear-problem";
import { type LinearSettings, defineLinearSolver } from "../../linear/options";
import { unlessFullyRegularised } from "../../linear/refusals";
import type { Resolved } from "../../options/option";
import { gapTolerance, maxIterations } from "../../options/shared";
import { entriesOf, labelsOf, twoClassProblems } from "../../problems";
import type { Limits } from "../../supervisor";
import { FUNG } from "../citation";
import { kernelMatrix } from "../kernel-features";
import { finiteNewton } from "./newton";
import { featureSpace, kernelSpace } from "./spaces";

const DEFAULT_ITERATIONS = 500;

const LAGRANGIAN = {
  summary: "a few exact Newton steps on the dual, for few rows or few features",
  citation: `${FUNG}, chapter 6`,
  options: {
    tolerance: gapTolerance(1e-6),
    maxIterations: maxIterations("the most Newton steps for one machine", String(DEFAULT_ITERATIONS)),
  },
};

type Own = Resolved<typeof LAGRANGIAN.options>;
type KernelSettings = Resolved<typeof l2SvcOptions> & Own & { readonly multiclass: "ovo" | "ovr" };

function limitsOf({ tolerance, maxIterations = DEFAULT_ITERATIONS }: Own): Limits {
  return { tolerance, maxIterations };
}

function fitLinear(context: FitContext, settings: LinearSettings & Own): Steps<Fit> {
  return fitLinearProblems(context, settings, {
    limits: () => limitsOf(settings),
    *solve(problem) {
      return yield* finiteNewton(problem, yield* featureSpace(problem), problem.weights, problem.monitor);
    },
  });
}

function fitKernel(context: FitContext, settings: KernelSettings): Steps<Fit> {
  const { engine, data, supervisor } = context;
  const { task, problems } = twoClassProblems(data, settings.multiclass);
  const largest = problems.reduce((most, { size }) => Math.max(most, size), 0);
  const what = `Factorising the kernel values of ${counted(largest, "row")}`;
  ensureRoomFor(engine, largest ** 2 + factorRoom(largest), what, 'Use solver "auto".');
  return fitKernelModel(context, { ...settings, precision: "f64", cacheMB: 0 }, task, function* ({ gram }) {
    const machines: (Expansion & Certificate)[] = [];
    const [all, constant, scope] = [sequence(data.rows.length), Number(settings.bias), engine.scope()];
    supervisor.expect(problems.length);
    for (const problem of problems) {
      const examples = entriesOf(problem, all);
      const own = { points: gram.points, list: scope.i32(examples) };
      const [y, weights] = [labelsOf(problem, data), entriesOf(problem, data.weights)];
      const terms = new LossTerms(engine, scope, squaredHinge, y, weights, settings.C);
      const space = kernelSpace(
        engine,
        scope,
        yield* kernelMatrix(gram.space, scope, own, own),
        constant,
        terms.targets,
      );
      const beta = terms.targets.zeros(scope);
      const bounds = yield* finiteNewton({ engine, scope, terms }, space, beta, supervisor.monitor(limitsOf(settings)));
      machines.push({ ...nonZeroTerms(examples, beta.view, 1, 1), bias: constant && beta.sum(), ...bounds });
      scope.release();
    }
    return { machines, certificates: machines };
  });
}

export const linearLagrangian = defineLinearSolver({
  ...LAGRANGIAN,
  refuses: (settings) =>
    unlessFullyRegularised(settings) ?? (settings.loss === "squared-hinge" ? undefined : 'needs loss "squared-hinge"'),
  fit: fitLinear,
});

export const l2SvcLagrangian = defineSolver(l2SvcOptions, {
  ...LAGRANGIAN,
  refuses({ kernel: kind, degree, coef0, precision, multiclass }) {
    if (multiclass === "all-at-once") return 'needs multiclass "ovo" or "ovr"';
    if (precision === "f32") return 'factorises kernel values, for which precision "f32" is too rough';
    return isPositiveDefinite({ kind, gamma: 1, degree, coef0 }) ? undefined : "needs a positive definite kernel";
  },
  fit(context, given) {
    const settings = given as KernelSettings;
    if (settings.kernel !== "linear") return fitKernel(context, settings);
    return fitLinear(context, { ...settings, loss: "squared-hinge", penalty: "l2", smoothing: 1 });
  },
});
