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
/**
 * For the metrics that favour rare classes: the power of the balancing weights that class weights start at. At equal
 * weights a machine may ignore a rare class altogether, and then there is no slope to follow.
 */
const BALANCE: Readonly<Record<string, number | undefined>> = { f1: 0.5, macroF1: 0.5, balancedAccuracy: 1 };
const FOR_RARE_CLASSES: readonly Extra[] = ["classWeights", "threshold"];

/** The options beyond its space that a search moves, once it has found the best point of that space. */
export class Extras {
  readonly names: readonly Extra[];
  /** A gamma for each feature needs the same features in all folds and in the refit: those of all the rows' pipeline. */
  readonly features: { readonly columns: number; readonly folds: Folds | undefined } | undefined;
  private readonly classes: readonly Label[] = [];
  private readonly firstWeights: readonly number[] = [];

  constructor(brief: Brief, request: Request, folds: Folds) {
    const { data } = folds;
    const balance = BALANCE[brief.metric.name] ?? 0;
    if (request.method.task === "classification") {
      const { classes, classStarts, weights, rowWeights } = classExamples(
        { ...data, x: [] },
        folds.foldOf.length,
        "balanced",
      );
      this.classes = classes;
      this.firstWeights = classes.map((_, at) => (weights[classStarts[at]] / rowWeights[classStarts[at]]) ** balance);
    }
    // Calibration would undo what they do.
    const helpsRareClasses = balance > 0 && !request.candidates[0].options.probability;
    this.names = brief.also ?? FOR_RARE_CLASSES.filter((name) => helpsRareClasses && !this.fault(name, brief, request));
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
      classWeights: () => classWeightBlock(this.classes, this.firstWeights),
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
