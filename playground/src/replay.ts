// A fit is the same every time, so the model after n iterations is that of a fit with maxIterations n.
import { type Dataset, type Model, type TrainOptions, train } from "widemargin";
import type { Curves } from "./chart";
import { byId, pause } from "./dom";
import { count } from "./format";

const MOST_STAGES = 28;
const STAGE_MS = 130;

const play = byId<HTMLButtonElement>("play");
const slider = byId<HTMLInputElement>("step");

/** The models on the way to a finished one, each trained when it is first asked for. */
export class Stages {
  /** Evenly spaced on a logarithmic axis, and ending with the finished model's. */
  readonly iterations: number[];
  private readonly models = new Map<number, Promise<Model>>();

  constructor(
    private readonly data: Dataset,
    private readonly finished: Model,
    last: number,
    private readonly signal: AbortSignal,
  ) {
    const spaced = Array.from({ length: MOST_STAGES }, (_, at) => Math.round(last ** (at / (MOST_STAGES - 1))));
    this.iterations = [...new Set(spaced)];
    this.models.set(last, Promise.resolve(finished));
  }

  after(maxIterations: number): Promise<Model> {
    const options = { ...this.finished.options, maxIterations } as TrainOptions;
    const model = this.models.get(maxIterations) ?? train(this.data, options, { signal: this.signal });
    this.models.set(maxIterations, model);
    return model;
  }

  /** The duality gap of every stage that has one. */
  async gaps(): Promise<Curves[number]> {
    const curve: [number, number][] = [];
    for (const iterations of this.iterations) {
      // A stage too early to give a model has no gap either.
      const gap = (await this.after(iterations).catch(() => undefined))?.report.gap;
      this.signal.throwIfAborted();
      if (typeof gap === "number") curve.push([iterations, gap]);
    }
    return curve;
  }
}

/** Shows a stage, until the signal fires. */
type Show = (model: Model, iterations: number, signal: AbortSignal) => Promise<void>;

/** The button and the slider that step through the stages. */
export class Replay {
  private showing = new AbortController();

  /** With no stages, the controls go. */
  offer(stages?: Stages, show?: Show): void {
    this.stop();
    byId("replay").hidden = !stages || stages.iterations.length < 2;
    if (!stages || !show) return;
    const last = stages.iterations.length - 1;
    const label = (stage: number): void => {
      slider.valueAsNumber = stage;
      byId("iteration").textContent = slider.ariaValueText = count(stages.iterations[stage]);
    };
    const run = async (first: number, end: number): Promise<void> => {
      const { signal } = this.showing;
      for (let stage = first; stage <= end && !signal.aborted; stage++) {
        label(stage);
        const iterations = stages.iterations[stage];
        const shown = stages.after(iterations).then((model) => show(model, iterations, signal));
        await Promise.allSettled([shown, pause(signal, STAGE_MS)]);
      }
      if (!signal.aborted) this.stop();
    };
    slider.max = String(last);
    label(last);
    slider.oninput = () => {
      this.stop();
      void run(slider.valueAsNumber, slider.valueAsNumber);
    };
    play.onclick = () => {
      const wasPlaying = play.textContent === "Pause";
      this.stop();
      if (!wasPlaying) play.textContent = "Pause";
      const stage = slider.valueAsNumber;
      void (wasPlaying ? run(stage, stage) : run(stage === last ? 0 : stage, last));
    };
  }

  stop(): void {
    this.showing.abort();
    this.showing = new AbortController();
    play.textContent = "Replay";
  }
}
