// The proximal machine: two parallel planes, around which the two sides cluster.
// Fung, "Machine Learning and Data Mining via Mathematical Programming-Based Support Vector Machines", 2003, chapter 2.
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import { factorRoom } from "../../../optimize/cholesky";
import { NormalEquations } from "../../../optimize/normal-equations";
import { Vector } from "../../../optimize/vector";
import type { Certificate, Fit, FitContext } from "../../definition";
import { type LinearMachine, machineOf } from "../../linear/linear-fit";
import { type Problem, entriesOf, labelsOf, twoClassProblems } from "../../problems";
import { type Features, featuresOf } from "../kernel-features";
import { HeldOutClasses, type Influence, influenceOf } from "./leave-one-out";
import type { ProximalSettings } from "./options";
import { type Plane, solvePlane } from "./plane";
import { refinePlane } from "./refine";

/** A factor that needs more solves than this has lost too many digits to say what leaving a row out would do. */
const MOST_SOLVES_OF_EXACT_FACTOR = 2;

/** Factorised equations, which serve every machine with the same rows and weights. */
interface System {
  readonly equations: NormalEquations;
  readonly curvatures: Vector;
  readonly influence: Influence | undefined;
}

/** Equation (2.34), scaled to keep the total weight. */
function balanced(weights: Float64Array, labels: Float64Array): Float64Array {
  const totals = [0, 0];
  labels.forEach((label, i) => (totals[Number(label > 0)] += weights[i]));
  return weights.map((weight, i) => (weight * (totals[0] + totals[1])) / (2 * totals[Number(labels[i] > 0)]));
}

function* systemOf(
  { engine, data, supervisor }: FitContext,
  settings: ProximalSettings,
  { x, basis }: Features,
  problem: Problem,
  needsInfluence: boolean,
  scope: Scope,
): Steps<System> {
  const isWhole = problem.size === x.examples;
  const given = isWhole ? data.weights : entriesOf(problem, data.weights);
  const weights = settings.balanceSides ? balanced(given, labelsOf(problem, data)) : given;
  const curvatures = Vector.of(engine, scope, weights).scale(2 * settings.C);
  const own = isWhole ? x : x.subset(scope, problem.ranges);
  const equations = new NormalEquations(engine, scope, own, {
    cure: basis ? "Set reduced to a smaller share." : 'Use method "linear".',
    staysInFeatures: needsInfluence && basis !== undefined,
    rule: { allows: () => !supervisor.isOutOfTime },
  });
  yield* equations.factorise(curvatures);
  const hasInfluence = needsInfluence && equations.route !== "iterative" && !supervisor.isOutOfTime;
  const influence = hasInfluence ? yield* influenceOf(engine, scope, equations, basis?.examples) : undefined;
  return { equations, curvatures, influence };
}

/** A refined plane has left the optimum on purpose, so it has no gap. */
function refinedCertificate({ weights, curvatures, residuals }: Plane): Certificate {
  return {
    objective: (weights.squaredNorm() + residuals.product(residuals, residuals).dot(curvatures)) / 2,
    lowerBound: null,
  };
}

export function* fitProximal(context: FitContext, settings: ProximalSettings): Steps<Fit> {
  const { engine, data, supervisor } = context;
  const { task, problems } = twoClassProblems(data, settings.multiclass);
  const features = yield* featuresOf(context, settings, settings.bias, factorRoom);
  const isAgainstRest = problems[0].size === data.rows.length;
  let heldOut = settings.leaveOneOut && isAgainstRest && !settings.refine ? new HeldOutClasses(data) : undefined;
  const [systemScope, scope, brief] = [engine.scope(), engine.scope(), engine.scope()];
  const machines: (LinearMachine & Certificate)[] = [];
  let system: System | undefined;
  supervisor.expect(problems.length);
  for (const problem of problems) {
    if (!system || !isAgainstRest || settings.balanceSides) {
      systemScope.release();
      system = yield* systemOf(context, settings, features, problem, heldOut !== undefined, systemScope);
    }
    const { equations, curvatures, influence } = system;
    const [targets, weights] = [
      Vector.of(engine, scope, labelsOf(problem, data)),
      Vector.of(engine, scope, features.x.dimension),
    ];
    const plane = { targets, curvatures, weights, residuals: targets.zeros(scope) };
    const monitor = supervisor.monitor({ tolerance: settings.tolerance, maxIterations: Infinity });
    const bounds = yield* solvePlane(equations, plane, monitor, brief);
    brief.release();
    if (influence && monitor.stop === "converged" && monitor.iterations <= MOST_SOLVES_OF_EXACT_FACTOR)
      heldOut?.add(problem.positive, plane, influence, scope);
    else heldOut = undefined;
    if (settings.refine) yield* refinePlane(engine, scope, plane, settings.bias);
    machines.push({ ...machineOf(features.x, weights), ...(settings.refine ? refinedCertificate(plane) : bounds) });
    scope.release();
  }
  const fit = features.fit(task, machines, machines);
  const findings = heldOut && { leaveOneOutAccuracy: heldOut.accuracy() };
  return { ...fit, build: (header) => fit.build({ ...header, report: { ...header.report, ...findings } }) };
}
