import { rounded } from "../../data/describe";
import type { Progress } from "../../methods/supervisor";
import type { Model } from "../../models/load";
import { machineNames, strongestFeatures } from "../model-contents";
import { modelFacts } from "../summary";
import { chart } from "./charts";
import { type Html, html, section, table } from "./html";

const MOST_MACHINES_DRAWN = 10;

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
  return [section("Convergence", note, chart({ x: "iterations", y: "error", isLogarithmic: true, series }))];
}

function bar(share: number): Html {
  const [left, width] = [50 + 50 * Math.min(share, 0), 50 * Math.abs(share)].map((value) => value.toFixed(1));
  const style = `margin-left: ${left}%; width: ${width}%; background: ${share < 0 ? "#ea580c" : "#2563eb"}`;
  return html`<span class="bar"><i style="${style}"></i></span>`;
}

export function weightSections(model: Model): Html[] {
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
