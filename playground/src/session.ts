// One fit after another: each change of the data or the options drops the fit under way, and starts the next.
import { type Model, type Progress, crossValidate, evaluate, train } from "widemargin";
import { Chart, type Curves } from "./chart";
import { afterDrawing, byId, messageOf } from "./dom";
import { count } from "./format";
import type { MethodForm } from "./method-form";
import { pictureOf, ringsOf } from "./picture";
import type { Plot } from "./plot";
import { Replay, Stages } from "./replay";
import { clearResults, offerDownload, showCode, showFigures, showStatus, showWarnings } from "./results";
import type { Scene, Source } from "./scene";

/** A fit that ends sooner shows no progress. */
const QUICK_SECONDS = 0.25;
/** A fit that ends sooner is cheap enough to repeat, for the gap at every stage. */
const CHEAP_SECONDS = 2;
/** Nodes along a side of the grid: first enough to keep up with the brush, then enough for smooth lines. */
const GRIDS = { drawn: [64, 240], read: [32, 140] };
const LIVE_CAPTION = "The solver's error, by iteration";

export class Session {
  private readonly chart = new Chart();
  private readonly replay = new Replay();
  private running = new AbortController();

  constructor(
    private readonly plot: Plot,
    private readonly form: MethodForm,
  ) {
    byId("stop").onclick = () => {
      this.running.abort();
      this.clear("Stopped. Change anything to train again.");
    };
  }

  async refit(source: Source): Promise<void> {
    this.running.abort();
    this.replay.stop();
    const { signal } = (this.running = new AbortController());
    byId("result").ariaBusy = "true";
    try {
      const scene = await source.sceneFor(this.form.method);
      signal.throwIfAborted();
      this.showScene(scene);
      if (scene.lack) return this.clear("No model yet.");
      // Or the drawing would count as time to fit.
      await afterDrawing(signal);
      await this.fit(scene, signal);
      byId("result").ariaBusy = "false";
    } catch (error) {
      if (signal.aborted) return;
      this.clear("No model: see the message under the plot.");
      byId("error").textContent = messageOf(error);
    }
  }

  private showScene(scene: Scene): void {
    const undrawable = scene.view ? "" : "A picture needs two numeric columns. The model is trained all the same.";
    byId("notice").textContent = scene.lack ?? undrawable;
    byId("hint").textContent = scene.hint;
    byId("error").textContent = "";
    showCode(scene, this.form.options);
    this.plot.showData(scene.view);
  }

  private clear(status: string): void {
    byId("busy").hidden = true;
    byId("result").ariaBusy = "false";
    clearResults(status);
    this.plot.showModel();
    this.chart.show("", []);
    this.replay.offer();
  }

  private async fit(scene: Scene, signal: AbortSignal): Promise<void> {
    const { data } = scene;
    const { options } = this.form;
    let history: Curves = [];
    const onProgress = (progress: Progress): void => {
      history = progress.history;
      if (progress.seconds > QUICK_SECONDS && !signal.aborted) this.showProgress(progress);
    };
    const model = await train(data, options, { signal, onProgress });
    const { converged, solver, warnings, seconds } = model.report;
    byId("busy").hidden = true;
    this.form.credit(solver);
    showStatus(converged ? `Converged, with ${solver}.` : "Did not converge.", converged ? "converged" : "unconverged");
    showWarnings([...scene.warnings, ...warnings]);
    offerDownload(model);
    const training = await evaluate(model, data, { signal });
    showFigures(model, training);
    await this.draw(model, scene, signal);

    // Too few rows of a class for five folds leave the figure blank.
    const heldOut = await crossValidate(data, options, { signal }).catch(() => undefined);
    signal.throwIfAborted();
    showFigures(model, training, heldOut);

    const stages = this.stagesOf(model, scene, history, signal);
    const gaps = stages && seconds < CHEAP_SECONDS ? await stages.gaps() : [];
    const unit = history.length > 1 ? "iteration of each machine" : "iteration";
    if (gaps.length > 1) this.chart.show(`The duality gap closing, by ${unit}`, [gaps]);
    else this.chart.show(LIVE_CAPTION, history);
    this.replay.offer(stages, async (stage, iterations, showing) => {
      const evaluation = await evaluate(stage, data, { signal: showing });
      showing.throwIfAborted();
      showFigures(stage, evaluation, stage === model ? heldOut : undefined);
      this.chart.mark(stage === model ? undefined : iterations);
      await this.draw(stage, scene, showing);
    });
  }

  private showProgress({ fraction, iterations, history }: Progress): void {
    if (byId("busy").hidden) {
      byId("busy").hidden = false;
      clearResults("Training…");
      this.plot.showModel();
      this.replay.offer();
    }
    byId<HTMLProgressElement>("progress").value = fraction;
    this.chart.show(`${LIVE_CAPTION}: ${count(iterations)} so far`, history);
  }

  private stagesOf(model: Model, { data }: Scene, history: Curves, signal: AbortSignal): Stages | undefined {
    const solver = this.form.method.solvers.find(({ name }) => name === model.report.solver);
    const last = Math.max(0, ...history.map((curve) => curve.at(-1)?.[0] ?? 0));
    const canStopEarly = solver?.options.some(({ name }) => name === "maxIterations");
    return canStopEarly && last > 1 ? new Stages(data, model, last, signal) : undefined;
  }

  private async draw(model: Model, scene: Scene, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (!scene.view) return this.plot.showModel();
    const rings = ringsOf(model, scene);
    for (const side of GRIDS[Array.isArray(scene.data.x) ? "drawn" : "read"]) {
      const picture = await pictureOf(model, scene.view, side, signal);
      signal.throwIfAborted();
      this.plot.showModel(picture, rings);
    }
  }
}
