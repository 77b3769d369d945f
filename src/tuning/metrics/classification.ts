import { type Dataset, classLabels, placeOf } from "../../data/dataset";
import { describe } from "../../data/describe";
import type { Label } from "../../data/labels";
import { invalidData } from "../../data/matrix";
import type { Model } from "../../models/load";
import { scoreCount } from "../../models/task";
import { WeightedScores, areaUnderCurve } from "./auc";
import { Confusion, type ConfusionFigures } from "./confusion";
import { Mean, type Tally } from "./tally";

const USUAL_TOP_K = [2, 3, 5, 10];
/** The AUC needs every score. Past so many it is left out, so that memory stays bounded. */
const MOST_KEPT_SCORES = 2 ** 22;

export interface ClassificationFigures extends ConfusionFigures {
  /** By k: the share of rows whose label is among their k best classes. */
  readonly topKAccuracy?: Readonly<Record<number, number>>;
  /** The area under the ROC curve; with more than two classes, its mean for each class against the rest. */
  readonly auc?: number;
  /** For a model with probabilities: the mean of −log(the probability of the row's label). */
  readonly logLoss?: number;
}

/** Labels of another type than the classes would all count as wrong, with no sign of why. */
export function comparableLabels({ classes }: Model, data: Dataset<unknown>): ArrayLike<Label> {
  const y = classLabels(data);
  const types = new Set(classes.map((label) => typeof label));
  if (Array.prototype.some.call(y, (label: Label) => types.has(typeof label))) return y;
  throw invalidData(
    `${placeOf(data, "y", 0)}: the label ${describe(y[0])} is a ${typeof y[0]}, but the model's classes are ${describe(classes)}. ` +
      "Give labels as training had them.",
  );
}

/** How many classes come before class `own`. Of equal scores the earlier class wins. */
function placeAmong(scores: ArrayLike<number>, own: number): number {
  let before = 0;
  for (let other = 0; other < scores.length; other++)
    before += Number(scores[other] > scores[own] || (scores[other] === scores[own] && other < own));
  return before;
}

export function classificationTally(model: Model, topK: number | undefined): Tally<ClassificationFigures> {
  const { classes } = model;
  const width = scoreCount(model.task);
  const places = new Map(classes.map((label, place) => [label, place]));
  const confusion = new Confusion(classes);
  const depths = topK ? [topK] : [...USUAL_TOP_K, Number(model.options.k)].filter((k) => k < classes.length);
  const [found, logLoss] = [depths.map(() => new Mean()), new Mean()];
  const sides = Array.from({ length: width }, () => [new WeightedScores(), new WeightedScores()]);
  let kept = 0;
  return {
    add({ data, weights, scores, predictions }) {
      const y = comparableLabels(model, data);
      const probabilities = model.hasProbabilities ? model.probabilities(scores) : undefined;
      if ((kept += scores.length) > MOST_KEPT_SCORES) sides.length = 0;
      weights.forEach((weight, row) => {
        confusion.add(y[row], predictions[row], weight);
        if (weight === 0) return;
        const own = places.get(y[row]) ?? -1;
        if (depths.length) {
          const ranked = width === 1 ? [0, scores[row]] : scores.subarray(row * width, (row + 1) * width);
          const place = own < 0 ? Infinity : placeAmong(ranked, own);
          depths.forEach((k, at) => found[at].add(Number(place < k), weight));
        }
        if (probabilities) logLoss.add(-Math.log(Math.max(probabilities[row][own] ?? 0, Number.EPSILON)), weight);
        for (let at = 0; at < sides.length; at++)
          sides[at][own === (width === 1 ? 1 : at) ? 0 : 1].add(scores[row * width + at], weight);
      });
    },
    figures() {
      const areas = sides.map(([positives, negatives]) => areaUnderCurve(positives, negatives)).filter(Number.isFinite);
      const { perClass, confusion: matrix, ...overall } = confusion.figures();
      return {
        ...overall,
        ...(depths.length > 0 && { topKAccuracy: Object.fromEntries(depths.map((k, at) => [k, found[at].value])) }),
        ...(areas.length > 0 && { auc: areas.reduce((sum, area) => sum + area) / areas.length }),
        ...(model.hasProbabilities && { logLoss: logLoss.value }),
        perClass,
        ...(matrix && { confusion: matrix }),
      };
    },
  };
}
