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
  const series = history
    .map((points, at) => ({
      name: history.length > 1 ? `problem ${at + 1}` : "the fit",
      points: points.filter(([, error]) => error > 0),
      style: "marked" as const,
    }))
    .filter(({ points }) => points.length > 1);
  if (series.length === 0) return [];
  const note = "What the solver compares with its tolerance.";
  const axes = { x: { name: "iterations", isWhole: true }, y: { name: "error", isLogarithmic: true } };
  return [section("Convergence", note, chart({ ...axes, series }))];
}

function bar(share: number): Html {
  const [left, width] = [50 + 50 * Math.min(share, 0), 50 * Math.abs(share)].map((value) => value.toFixed(1));
  const style = `margin-left: ${left}%; width: ${width}%; background: ${share < 0 ? "#ea580c" : "#2563eb"}`;
  return html`<span class="bar"><i style="${style}"></i></span>`;
}

function gammaSection(model: KernelModel): Html[] {
  const { gamma } = model.kernel;
  if (typeof gamma === "number") return [];
  const nameOf = featureNamer(model);
  const largest = [...gamma.keys()].sort((a, b) => gamma[b] - gamma[a]).slice(0, MOST_GAMMAS_DRAWN);
  const rows = largest.map((at) => [nameOf(at), rounded(gamma[at]), bar(gamma[at] / gamma[largest[0]])]);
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
