import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import type { FitContext } from "../../../methods/definition";
import type { Request } from "../../../methods/options/resolve";
import type { Reduction } from "../../../methods/problems";
import type { SharedGram } from "../../validation/fold-grams";
import type { FoldLayout } from "../../validation/fold-layout";
import type { KernelSums } from "../kernel-sums";
import type { Terms } from "../terms";

/** The derivatives of a validation function by what a machine was fitted to, but for the kernel. */
export interface Sensitivity {
  /** By the logarithm of each point's cost. */
  readonly costs: Terms;
  /** By the score that each point aims at. */
  readonly targets?: Terms;
  readonly epsilon?: number;
}

/** f(x) = Σ support·K(point, x) + bias. */
export interface Machine {
  readonly support: Terms;
  readonly bias: number;
  /** From the derivatives by the scores of some held-out points. Those by the kernel go to `sums`. */
  differentiate(byScore: Terms, sums: KernelSums): Steps<Sensitivity>;
}

/** One fold's fit. The rows of `context.data` are points of the Gram matrix. */
export interface FoldJob {
  readonly context: FitContext;
  readonly request: Request;
  readonly shared: SharedGram;
  readonly layout: FoldLayout;
  readonly fold: number;
  /** How many machines may be fitted at once. */
  readonly width: number;
  /** It lasts as long as the machines are used. */
  readonly scope: Scope;
}

export interface FoldMachines extends Reduction {
  readonly machines: readonly Machine[];
}

/** Undefined if the Gram matrix is too rough. It may start from its earlier fits of the same fold. */
export type FoldFitter = (job: FoldJob) => Steps<FoldMachines | undefined>;
