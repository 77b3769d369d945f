import type { Engine } from "../../bindings/engine";
import { WidemarginError } from "../../bindings/errors";
import type { Steps } from "../../bindings/job";
import { concatenate } from "../data/bytes";
import type { Features, Groups } from "../data/features";
import type { Label } from "../data/labels";
import type { Pipeline } from "../data/pipeline";
import { type Calibration, probabilitiesFrom } from "./calibration";
import type { ModelContents } from "./file/encode";
import type { Model } from "./load";
import { piecesOf } from "./pieces";
import { type Predictor, loadPredictor } from "./predictor";
import type { Report } from "./report";
import type { Input, Scorer } from "./scoring";
import { type Task, predictionsFrom, scoresAsLists, topClasses } from "./task";

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** What every kind of model has besides its numbers. */
export interface ModelHeader {
  readonly task: Task;
  readonly input: Input;
  /** The options of the fit, with their defaults filled in. `train` takes them as they are. */
  readonly options: Readonly<Record<string, Json>>;
  readonly report: Report;
  /** What rows go through before the machines see them. */
  readonly pipeline?: Pipeline | undefined;
  /** What the machines' scores go through, with the option `probability`. */
  readonly calibration?: Calibration | undefined;
}

/** Models that predicted last keep their engines, so that a call for one row need not load the model again. */
const MOST_LOADED_MODELS = 8;
const loaded = new WeakMap<BaseModel, Predictor>();
let recentlyUsed: WeakRef<BaseModel>[] = [];

export function predictorOf(model: BaseModel): Predictor {
  let entry = loaded.get(model);
  if (!entry) loaded.set(model, (entry = loadPredictor(model as Model)));
  if (recentlyUsed[0]?.deref() !== model) {
    recentlyUsed = [new WeakRef(model), ...recentlyUsed.filter((other) => other.deref() !== model)];
    for (const other of recentlyUsed.splice(MOST_LOADED_MODELS)) loaded.delete(other.deref() as BaseModel);
  }
  return entry;
}

function deepFreeze<T>(value: T): T {
  if (typeof value === "object" && value !== null && !ArrayBuffer.isView(value)) {
    for (const child of Object.values(Object.freeze(value))) deepFreeze(child);
  }
  return value;
}

/** A trained model. It never changes, and needs no freeing. */
export abstract class BaseModel implements ModelHeader {
  abstract readonly kind: string;
  /** Per machine: what is added to its score. */
  abstract readonly bias: Float64Array;
  readonly task: Task;
  readonly input: Input;
  readonly options: Readonly<Record<string, Json>>;
  readonly report: Report;
  readonly pipeline: Pipeline | undefined;
  readonly calibration: Calibration | undefined;

  constructor({ task, input, options, report, pipeline, calibration }: ModelHeader) {
    this.task = task;
    this.input = input;
    this.options = options;
    this.report = report;
    this.pipeline = pipeline;
    this.calibration = calibration;
  }

  /** Ascending; empty unless the model predicts classes. */
  get classes(): readonly Label[] {
    return "classes" in this.task ? this.task.classes : [];
  }

  /** Whether the scores are logarithms of probabilities: by calibration, or by the loss that was minimised. */
  get hasProbabilities(): boolean {
    const { method, loss } = this.options;
    return !!this.calibration || method === "softmax" || (loss === "logistic" && this.classes.length === 2);
  }

  /**
   * For each row: its class as training saw it; its value or ranking score; or, from a one-class machine, 1 inside
   * and −1 outside. Only a model of sequences reads `groups`; without them, the rows are one sequence.
   */
  predict(rows: Features, groups?: Groups): Label[] {
    return this.decide(this.score(rows, groups), groups);
  }

  /**
   * For each row, its score. With two classes that is one number, positive for the later class; with more,
   * an array with a number for each class, of which the largest is the prediction.
   */
  decisionFunction(rows: Features, groups?: Groups): number[] | number[][] {
    return scoresAsLists(this.task, this.score(rows, groups));
  }

  /** For each row, the probability of each class in ascending order. The largest is the prediction. */
  predictProbability(rows: Features): number[][] {
    return this.probabilities(this.score(rows));
  }

  /** For each row, its k best classes, best first; all of them if there are fewer. */
  predictTopK(rows: Features, k: number): Label[][] {
    return topClasses(this.task, this.score(rows), k);
  }

  /** The contents of a model file, which `loadModel` reads back. */
  toBytes(): Uint8Array {
    return concatenate(this.toPieces());
  }

  /** @internal The same, without copying the numbers. */
  toPieces(): Uint8Array[] {
    return piecesOf(this);
  }

  /** @internal The predictions that go with the scores of whole groups. */
  decide(scores: Float64Array, groups?: Groups): Label[];
  decide(scores: Float64Array): Label[] {
    return predictionsFrom(this.task, scores);
  }

  /** @internal */
  probabilities(scores: Float64Array): number[][] {
    if (this.hasProbabilities) return probabilitiesFrom(scoresAsLists(this.task, scores));
    throw new WidemarginError(
      "UNSUPPORTED",
      "This model has no probabilities. Use its scores, or train a classifier with the option probability (--probability).",
    );
  }

  /** @internal Loads the model into an engine. */
  abstract scorer(engine: Engine): Steps<Scorer>;

  /** @internal What this kind of model keeps in a file. */
  abstract contents(): ModelContents;

  /** @internal For the end of a subclass's constructor. */
  protected seal(): void {
    deepFreeze(this);
  }

  private score(rows: Features, groups?: Groups): Float64Array {
    return predictorOf(this).score(rows, groups);
  }
}
