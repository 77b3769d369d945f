import type { Request } from "../../../methods/options/resolve";
import { isSmoSolver } from "../../../methods/kernel/smo/solver";
import { hingeFitter } from "./hinge";
import type { FoldFitter } from "./machine";
import { fitSquared } from "./squared";
import { fitSquaredHinge } from "./squared-hinge";

export interface Loss {
  newFitter(): FoldFitter;
  /** Whether its fits go through the folds' Gram matrix, and may run side by side. */
  readonly readsGram: boolean;
  /** What it would need to be differentiated with these options, if anything. */
  needs(request: Request): string | false;
}

const hinge: Loss = {
  newFitter: hingeFitter,
  readsGram: true,
  needs: ({ candidates }) => !isSmoSolver(candidates[0].solver) && 'solver "smo"',
};

/** By method. */
export const LOSSES: Readonly<Record<string, Loss | undefined>> = {
  svc: hinge,
  svr: hinge,
  "l2-svc": {
    newFitter: () => fitSquaredHinge,
    readsGram: false,
    needs: ({ candidates }) => candidates[0].options.multiclass === "all-at-once" && 'multiclass "ovo" or "ovr"',
  },
  proximal: {
    newFitter: () => fitSquared,
    readsGram: false,
    needs: ({ candidates: [{ options }] }) =>
      (options.multiclass !== "ovr" || options.refine === true || options.balanceSides === true) &&
      'multiclass "ovr", without refine or balanceSides',
  },
};
