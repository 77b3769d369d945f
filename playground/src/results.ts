// The panel that says what a fit reached.
import type { Evaluation, Model, TrainOptions } from "widemargin";
import { byId, element } from "./dom";
import { callOf, count, duration, percent, short, size } from "./format";
import type { Scene } from "./scene";

type Figure = readonly [name: string, value: string];

const download = byId<HTMLButtonElement>("download");

function qualityOf({ task }: Model, evaluation: Evaluation | undefined): Figure {
  const shown = (value: number | undefined, format: (value: number) => string): string =>
    value === undefined ? "–" : format(value);
  if (task.kind === "regression") return ["R²", shown(evaluation?.r2, (r2) => r2.toFixed(3))];
  if (task.kind === "ranking") return ["Pairs right", shown(evaluation?.pairwiseAccuracy, percent)];
  if (task.kind === "novelty") return ["Outliers", shown(evaluation?.outlierShare, percent)];
  return ["Accuracy", shown(evaluation?.accuracy, percent)];
}

function extentOf(model: Model): Figure {
  if (model.kind === "linear") return ["Weights in use", count(model.weights.values.filter(Boolean).length)];
  if (model.kind === "chain") return ["Classes", count(model.classes.length)];
  return ["Support vectors", count((model.kind === "tree" ? model.machines : model).supportIndices.length)];
}

export function showStatus(text: string, state: "busy" | "idle" | "converged" | "unconverged"): void {
  byId("status").textContent = text;
  byId("status").dataset.state = state;
}

/** `heldOut` is from five-fold cross-validation. */
export function showFigures(model: Model, training?: Evaluation, heldOut?: Evaluation): void {
  const { gap, seconds, iterations } = model.report;
  const [measure, onTraining] = qualityOf(model, training);
  const figures: Figure[] = [
    [`${measure}, training`, onTraining],
    [`${measure}, 5-fold`, qualityOf(model, heldOut)[1]],
    extentOf(model),
    ["Time to fit", duration(1000 * seconds)],
    ["Iterations", count(iterations)],
    ["Duality gap", gap === null ? "none" : short(gap)],
  ];
  byId("figures").replaceChildren(
    ...figures.map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value))),
  );
}

export function showWarnings(warnings: readonly string[]): void {
  byId("warnings").replaceChildren(...[...new Set(warnings)].map((warning) => element("li", {}, warning)));
}

export function showCode({ code }: Scene, options: TrainOptions): void {
  byId("code").textContent = `${code}\n${callOf("const model = await train(data", options)}`;
}

export function offerDownload(model: Model | undefined): void {
  const bytes = model?.toBytes() as Uint8Array<ArrayBuffer> | undefined;
  download.disabled = !bytes;
  download.textContent = `Download the model${bytes ? ` (${size(bytes.length)})` : ""}`;
  download.onclick = () => {
    const href = URL.createObjectURL(new Blob(bytes && [bytes], { type: "application/octet-stream" }));
    element("a", { href, download: "model.wm" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
}

export function clearResults(status: string): void {
  showStatus(status, "idle");
  byId("figures").replaceChildren();
  showWarnings([]);
  offerDownload(undefined);
}
