import { alFpgm } from "../accelerated/al-fpgm";
import { kernelFapg } from "../accelerated/kernel-dual";
import { type FitContext, defineMethod } from "../definition";
import { interiorPointIfBetter } from "../interior/shared";
import { interiorPoint } from "../interior/solver";
import type { Resolved } from "../options/option";
import { C, classWeights, multiclass } from "../options/shared";
import { twoClassProblems } from "../problems";
import { signedBox } from "./dual/boxes";
import type { Formulation } from "./dual/fit-duals";
import { withMargins } from "./margins";
import { kernelOptions } from "./setup";
import { smo } from "./smo/solver";

const options = { C, ...kernelOptions, classWeights, multiclass: multiclass("ovo") };

/** With β = y·α: minimise ½βᵀKβ − yᵀβ over 0 ≤ α ≤ C with Σβ = 0. */
export function svcDuals(
  { data }: FitContext,
  settings: Pick<Resolved<typeof options>, "C" | "multiclass">,
): Formulation {
  return {
    ...twoClassProblems(data, settings.multiclass),
    dual: (y, weights) => ({ targets: y, ...signedBox(y, weights, settings.C), epsilon: 0, groups: 1 }),
  };
}

export const svc = defineMethod({
  summary: "support vector classification",
  objective: "½‖w‖² + C·Σ max(0, 1 − y·f), with a free bias",
  task: "classification",
  options,
  solvers: {
    smo: withMargins(smo(options, svcDuals)),
    "al-fpgm": alFpgm(options, svcDuals),
    fapg: kernelFapg(options, svcDuals),
    "interior-point": interiorPoint(options, svcDuals),
  },
  prefer: interiorPointIfBetter,
});
