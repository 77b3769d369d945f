import { SimplexRule } from "../../../bindings/generated/assembly";
import { l2SvcLagrangian } from "../algebra/lagrangian/solvers";
import { type Solver, defineMethod, defineSolver } from "../definition";
import type { StepRule } from "./face";
import { fitPolytopes } from "./fit-polytopes";
import { ballOptions, curvaturePower, l2SvcOptions, overRelaxation, simplexOptions } from "./options";

const ALLENDE =
  'Allende, Frandi, Ñanculef and Sartori, "A Novel Frank-Wolfe Algorithm. Analysis and Applications to Large-Scale SVM Training", 2013';
const STRACK = 'Strack, "Geometric Approach to Support Vector Machines Learning for Large Datasets", 2013';

/** A step rule as a solver. Its own options, if it has any, override the rule's defaults. */
function stepping<Own extends typeof simplexOptions>(
  summary: string,
  citation: string,
  options: Own,
  rule: Pick<StepRule, "rule"> & Partial<StepRule>,
): Solver<Own> {
  const solver = defineSolver(l2SvcOptions, {
    summary,
    citation,
    options: simplexOptions,
    fit: (context, given) => fitPolytopes(context, { curvaturePower: 0, overRelaxation: 1, ...rule, ...given }),
  });
  return { ...solver, options };
}

function onSphere<Own extends typeof simplexOptions>(solver: Solver<Own>): Solver<Own> {
  const reason = 'needs the "rbf" kernel, which puts all rows on a sphere';
  return { ...solver, refuses: ({ kernel }) => (kernel === "rbf" ? undefined : reason) };
}

export const l2Svc = defineMethod({
  summary: "support vector classification with the squared hinge loss, as a nearest point problem",
  objective: "½‖w‖² + ½b² + C·Σ max(0, 1 − y·f)²",
  task: "classification",
  options: l2SvcOptions,
  solvers: {
    "swap-2o": stepping("SWAP, with the pair that gains most", ALLENDE, simplexOptions, {
      rule: SimplexRule.Swap,
      curvaturePower: 1,
    }),
    swap: stepping("the better of a Frank-Wolfe step and a swap of weight between two rows", ALLENDE, simplexOptions, {
      rule: SimplexRule.Swap,
    }),
    mfw: stepping("Frank-Wolfe with away steps", ALLENDE, simplexOptions, { rule: SimplexRule.AwaySteps }),
    fw: stepping("Frank-Wolfe, which is quick to a rough solution and slow after", ALLENDE, simplexOptions, {
      rule: SimplexRule.FrankWolfe,
    }),
    "fully-corrective": stepping("solves the problem on the core set before it adds a row", ALLENDE, simplexOptions, {
      rule: SimplexRule.FullyCorrective,
      curvaturePower: 1,
    }),
    mdm: stepping(
      "the pair steps of Mitchell, Demyanov and Malozemov to the minimal norm",
      STRACK,
      { ...simplexOptions, overRelaxation, curvaturePower },
      { rule: SimplexRule.MinimalNorm },
    ),
    sphere: onSphere(
      stepping(
        "approximate: pair steps until a ball of estimated radius holds all rows",
        STRACK,
        { ...ballOptions, overRelaxation },
        { rule: SimplexRule.Sphere },
      ),
    ),
    bvm: onSphere(
      stepping("approximate: pulls a ball of estimated radius towards each row outside it", STRACK, ballOptions, {
        rule: SimplexRule.Ball,
      }),
    ),
    lagrangian: l2SvcLagrangian,
  },
});
