import { linearFapg } from "../accelerated/linear";
import { linearLagrangian } from "../algebra/lagrangian/solvers";
import { type TrainingSet, defineMethod } from "../definition";
import { interiorPointIfBetter } from "../interior/shared";
import { linearInteriorPoint } from "../interior/solver";
import { linearStream } from "../stream/solvers";
import { bqo } from "./bqo/solver";
import { cpa, oca, ocaThreePoint } from "./cutting-planes";
import { dualCd } from "./dual-cd/solver";
import { newton } from "./newton/solver";
import { linearOptions, linearSvrOptions } from "./options";
import { pegasos } from "./pegasos";
import { primalCd } from "./primal-cd/solver";

/** From so many rows for each feature on, the dual's many multipliers settle more slowly than Newton's steps. */
const TALL_RATIO = 2;
/** Past so many sparse features, rows overlap little, which suits the dual, and Newton's factor is dear. */
const MANY_FEATURES = 1000;
const SPARSE_SHARE = 0.1;

function prefer(data: TrainingSet, options: Readonly<Record<string, unknown>>): string[] {
  const { x, rows } = data;
  const isWide = x.columns > MANY_FEATURES || rows.length < TALL_RATIO * x.columns;
  const isSparse = x.values.length < SPARSE_SHARE * x.rows * x.columns;
  return isWide && isSparse ? ["dual-cd", "newton"] : ["newton", ...interiorPointIfBetter(data, options), "dual-cd"];
}

const linear = defineMethod({
  summary: "linear classification, for many rows or many features",
  objective: "½‖w‖² or ‖w‖₁, + C·Σ loss(y·f)",
  task: "classification",
  options: linearOptions,
  solvers: {
    "dual-cd": dualCd,
    newton,
    "primal-cd": primalCd,
    pegasos,
    cpa,
    oca,
    "oca-3point": ocaThreePoint,
    fapg: linearFapg,
    "interior-point": linearInteriorPoint,
    lagrangian: linearLagrangian,
    stream: linearStream,
    bqo,
  },
  prefer,
});

const linearSvr = defineMethod({
  summary: "linear regression with a tube of errors that cost nothing",
  objective: "½‖w‖² + C·Σ loss(y − f)",
  task: "regression",
  options: linearSvrOptions,
  solvers: { "dual-cd": dualCd, newton, pegasos, "interior-point": linearInteriorPoint, stream: linearStream },
  prefer,
});

export const linearMethods = { linear, "linear-svr": linearSvr };
