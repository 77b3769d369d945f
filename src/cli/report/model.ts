import { rounded } from "../../data/describe";
import type { Progress } from "../../methods/supervisor";
import type { KernelModel } from "../../models/kernel-model";
import type { Model } from "../../models/load";
import { featureNamer, machineNames, strongestFeatures } from "../model-contents";
import { modelFacts } from "../summary";
import { chart } from "./charts";
import { type Html, html, section, table } from "./html";

const MOST_MACHINES_DRAWN = 10;
const MOST_GAMMAS_DRAWN = 15;

export function modelSection(model: Model): Html {
  const facts = modelFacts(model).filter(([name]) => name !== "" && name !== "strongest");
  return section("Model", "", table([], facts));
}

export function convergenceSection(history: Progress["history"]): Html[] {
  const errors = history.flat().map(([, error]) => error);
  const floor = errors.reduce((least, error) => (error > 0 ? Math.min(least, error / 10) : least), Infinity);
  const series = history
    .map((points, at) => ({
      name: history.length > 1 ? `problem ${at + 1}` : "the fit",
      points: points.map(([iterations, error]) => [iterations, Math.max(error, floor)] as const),
      style: "marked" as const,
    }))
    .filter(({ points }) => points.length > 1);
  if (series.length === 0 || floor === Infinity) return [];
  const note = `What the solver compares with its tolerance.${errors.includes(0) ? " The lowest points stand for 0." : ""}`;
  const axes = { x: { name: "iterations", isWhole: true }, y: { name: "error", isLogarithmic: true } };
  return [section("Convergence", note, chart({ ...axes, series }))];
}

/** From −1 to 1. `zero` is the percentage of the bar's room that lies left of 0. */
function bar(share: number, zero = 50): Html {
  const [left, width] = [zero + zero * Math.min(share, 0), (100 - zero) * Math.abs(share)].map((own) => own.toFixed(1));
  const style = `margin-left: ${left}%; width: ${width}%; background: ${share < 0 ? "#ea580c" : "#2563eb"}`;
  return html`<span class="bar"><i style="${style}"></i></span>`;
}

function gammaSection(model: KernelModel): Html[] {
  const { gamma } = model.kernel;
  if (typeof gamma === "number") return [];
  const nameOf = featureNamer(model);
  const largest = [...gamma.keys()].sort((a, b) => gamma[b] - gamma[a]).slice(0, MOST_GAMMAS_DRAWN);
  const rows = largest.map((at) => [nameOf(at), rounded(gamma[at]), bar(gamma[at] / gamma[largest[0]], 0)]);
  return [section("Feature weights", "The features with the largest gammas.", table(["feature", "gamma", ""], rows))];
}

export function weightSections(model: Model): Html[] {
  if (model.kind === "kernel") return gammaSection(model);
  if (model.kind !== "linear") return [];
  const names = machineNames(model.task).slice(0, MOST_MACHINES_DRAWN);
  return names.map((name, machine) => {
    const strongest = strongestFeatures(model, machine);
    const rows = strongest.map(({ feature, weight }) => [
      feature,
      rounded(weight),
      bar(weight / Math.abs(strongest[0].weight)),
    ]);
    return section(
      "Feature weights",
      `The strongest, for ${model.classes.length ? "class " : ""}${name}.`,
      table(["feature", "weight", ""], rows),
    );
  });
}
