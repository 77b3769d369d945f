import { Engine } from "../../../bindings/engine";
import { WidemarginError } from "../../../bindings/errors";
import { checkDataset } from "../../data/dataset";
import { counted } from "../../data/describe";
import { classExamples } from "../../data/examples";
import type { Label } from "../../data/labels";
import { invalidOption } from "../../methods/options/option";
import type { Request } from "../../methods/options/resolve";
import { prepare } from "../../methods/prepare";
import type { Brief } from "../search/search";
import type { Point } from "../search/space";
import { Folds } from "../validation/folds";
import { type Block, classWeightBlock, featureGammaBlock, marginBlock, thresholdBlock } from "./coordinates";
import { EXTRAS, type Extra } from "./settings";

/** The paper finds that thousands of gammas fit the folds, and not the problem. */
const MOST_FEATURE_GAMMAS = 2000;
/** Where an SVM's own threshold is far from the best. */
const THRESHOLD_METRICS = ["f1", "macroF1", "balancedAccuracy"];

/** The options beyond its space that a search moves, once it has found the best point of that space. */
export class Extras {
  readonly names: readonly Extra[];
  /** A gamma for each feature needs the same features in all folds and in the refit: those of all the rows' pipeline. */
  readonly features: { readonly columns: number; readonly folds: Folds | undefined } | undefined;
  private readonly classes: readonly Label[] = [];

  constructor(brief: Brief, request: Request, folds: Folds) {
    const { data } = folds;
    if (request.method.task === "classification")
      this.classes = classExamples({ ...data, x: [] }, folds.foldOf.length, undefined).classes;
    const wantsThreshold = THRESHOLD_METRICS.includes(brief.metric.name) && !this.fault("threshold", brief, request);
    this.names = brief.also ?? (wantsThreshold ? ["threshold"] : []);
    for (const name of this.names) {
      const fault = this.fault(name, brief, request);
      if (fault) throw invalidOption(`The search cannot tune ${name}: ${fault}. Leave it out of also.`);
    }
    if (!this.names.includes("featureGammas")) return;
    const { data: all, pipeline } = prepare(brief.data, request);
    const { columns } = checkDataset(all);
    if (columns > MOST_FEATURE_GAMMAS) {
      throw new WidemarginError(
        "LIMIT_EXCEEDED",
        `The data has ${counted(columns, "feature")}, and featureGammas takes at most 2,000. Leave it out of also.`,
      );
    }
    const x = pipeline?.apply(new Engine(), data.x, data.groups);
    this.features = { columns, folds: x && new Folds({ ...data, x }, request.method.task, folds.foldOf, 0) };
  }

  /** Their blocks, which start from the best point so far. */
  blocks(best: Point): Block[] {
    const makers = {
      featureGammas: () => featureGammaBlock(best.gamma as number, this.features?.columns ?? 0),
      classWeights: () => classWeightBlock(this.classes),
      margins: marginBlock,
      threshold: thresholdBlock,
    };
    return [...new Set(this.names)].map((name) => makers[name]());
  }

  private fault(name: Extra, { axes, sigmoid }: Brief, { methodName, candidates }: Request): string | false {
    if (name === "featureGammas") return !axes.some((axis) => axis.name === "gamma") && "gamma is not in its space";
    const isGiven = candidates[0].options[EXTRAS[name]] !== undefined;
    if (isGiven) return "the options give it";
    if (name === "classWeights") return this.classes.length === 0 && "the method has no classes";
    if (methodName !== "svc" || this.classes.length !== 2) return 'that is for "svc" with two classes';
    if (name === "margins") return false;
    const isFitted = sigmoid === "fitted" || candidates[0].options.probability === true;
    return isFitted && "a fitted sigmoid, as with probability, sets its own";
  }
}
