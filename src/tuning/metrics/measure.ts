import { type Dataset, rowWeights } from "../../data/dataset";
import { noWeight } from "../../data/examples";
import { invalidData } from "../../data/matrix";
import type { Model } from "../../models/load";
import { scoreCount } from "../../models/task";
import { type ClassificationFigures, classificationTally } from "./classification";
import { type ConstraintFigures, constraintTally } from "./constraints";
import { type NoveltyFigures, noveltyTally } from "./novelty";
import { type RankingFigures, rankingTally } from "./ranking";
import { type RegressionFigures, regressionTally } from "./regression";
import { type SequenceFigures, sequenceTally } from "./sequence";
import type { Tally } from "./tally";

type Figures = Partial<
  ClassificationFigures & RegressionFigures & RankingFigures & NoveltyFigures & ConstraintFigures & SequenceFigures
>;

/** The figures that suit a model's task. Shares and means are weighted by the data's `weights`. */
export type Evaluation = { readonly rows: number } & Figures;

function tallyFor(model: Model, topK: number | undefined): Tally<Figures> {
  switch (model.task.kind) {
    case "classification":
      return classificationTally(model, topK);
    case "sequence":
      return sequenceTally(model);
    case "regression":
      return regressionTally();
    case "ranking":
      return rankingTally(topK);
    case "novelty":
      return noveltyTally();
    case "constraints":
      return constraintTally();
  }
}

/** Compares a model's scores with labels, batch by batch. */
export class Measurement {
  private readonly tally: Tally<Figures>;
  private rows = 0;
  private hasWeight = false;

  constructor(
    private readonly model: Model,
    topK?: number,
  ) {
    this.tally = tallyFor(model, topK);
  }

  add(data: Dataset<unknown>, scores: Float64Array): this {
    const weights = rowWeights(data, scores.length / scoreCount(this.model.task));
    if (weights.length === 0) return this;
    this.tally.add({ data, weights, scores, predictions: this.model.decide(scores, data.groups) });
    this.rows += weights.length;
    this.hasWeight ||= weights.some((weight) => weight > 0);
    return this;
  }

  evaluation(): Evaluation {
    if (this.rows === 0) throw invalidData("The data has no rows. Give at least one.");
    if (!this.hasWeight) throw noWeight();
    return { rows: this.rows, ...this.tally.figures() };
  }
}
