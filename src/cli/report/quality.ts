import { rounded } from "../../data/describe";
import type { Model } from "../../models/load";
import type { Evaluation } from "../../tuning/evaluate";
import { headlineFigures, percent } from "../../tuning/metrics/wording";
import type { Assessment, SampledRow } from "./assessment";
import { type Series, chart } from "./charts";
import { type Verdict, reliabilityCurve, rocCurve } from "./curves";
import { type Html, html, section, table } from "./html";

const MOST_CLASSES_LISTED = 200;
const MOST_CLASSES_CROSSED = 40;
/** Past this the matrix needs the page's whole width. */
const MOST_CLASSES_IN_HALF = 12;
const MOST_CURVES = 8;
const MOST_DOTS = 2000;

function diagonal(name: string, low = 0, high = 1): Series {
  return { name, style: "guide", points: [low, high].map((value) => [value, value]) };
}

function perClassSection({ perClass }: Evaluation): Html[] {
  if (!perClass || perClass.length > MOST_CLASSES_LISTED) return [];
  const rows = perClass.map(({ label, support, precision, recall, f1 }) => [
    String(label),
    rounded(support, 10),
    ...[precision, recall, f1].map(percent),
  ]);
  return [section("Classes", "", table(["class", "rows", "precision", "recall", "F1"], rows))];
}

function confusionSection({ perClass = [], confusion }: Evaluation): Html[] {
  if (!confusion || confusion.length > MOST_CLASSES_CROSSED) return [];
  const names = perClass.map(({ label }) => String(label));
  const rows = confusion.map((weights, own) => [
    names[own],
    ...weights.map((weight, other) => {
      const depth = weight && 0.08 + 0.45 * Math.sqrt(weight / perClass[own].support);
      const style = `background: rgb(${own === other ? "37 99 235" : "234 88 12"} / ${depth.toFixed(2)})`;
      return html`<span class="shaded" style="${style}">${weight ? rounded(weight, 10) : "·"}</span>`;
    }),
  ]);
  const body = html`<div class="matrix">${table(["", ...names], rows)}</div>`;
  const note = "A row for each true class, a column for each predicted one.";
  return [section("Confusion matrix", note, body, names.length > MOST_CLASSES_IN_HALF)];
}

function rocSection({ classes }: Model, sample: readonly SampledRow[]): Html[] {
  const drawn = classes.length === 2 ? classes.slice(1) : classes.slice(0, MOST_CURVES);
  const curves = drawn.map((own, place) => ({
    name: String(own),
    points: rocCurve(
      sample.map(({ label, weight, scores }) => ({ value: scores[place], isHit: label === own, weight })),
    ),
  }));
  const series = curves.filter(({ points }) => points.length > 0);
  if (series.length === 0) return [];
  const which = classes.length > MOST_CURVES ? `Each of the first ${MOST_CURVES} classes` : "Each class";
  const note = `${classes.length === 2 ? "The later class" : which} against the rest, at every threshold.`;
  const axes = { x: { name: "false positive rate" }, y: { name: "true positive rate" } };
  return [section("ROC", note, chart({ ...axes, series: [...series, diagonal("chance")] }))];
}

function calibrationSection(model: Model, sample: readonly SampledRow[]): Html[] {
  if (!model.hasProbabilities) return [];
  const { classes } = model;
  const verdicts = sample.flatMap(({ label, weight, scores }): Verdict[] => {
    const all = model.probabilities(scores)[0].map((value, at) => ({ value, isHit: label === classes[at], weight }));
    return classes.length === 2 ? all.slice(1) : all;
  });
  const points = reliabilityCurve(verdicts);
  const series: Series[] = [{ name: "by tenths", points, style: "marked" }, diagonal("perfect")];
  const note = "How often the classes that were given a probability turned out true.";
  return [
    section("Calibration", note, chart({ x: { name: "probability" }, y: { name: "share that came true" }, series })),
  ];
}

function regressionSection(sample: readonly SampledRow[]): Html {
  const shown = sample.filter((_, at) => at % Math.ceil(sample.length / MOST_DOTS) === 0);
  const points = shown.map(({ label, scores }) => [label as number, scores[0]] as const).sort(([a], [b]) => a - b);
  const exact = diagonal("exact", points[0][0], points[points.length - 1][0]);
  const series: Series[] = [{ name: "rows", style: "dots", points }, exact];
  return section("Predictions", "", chart({ x: { name: "label" }, y: { name: "prediction" }, series }));
}

/** How well a model does on some rows, which `note` names. */
export function qualitySections(model: Model, { evaluation, sample }: Assessment, note: string): Html[] {
  const { kind } = model.task;
  return [
    section("Results", note, table([], headlineFigures(evaluation))),
    ...perClassSection(evaluation),
    ...confusionSection(evaluation),
    ...(kind === "classification" ? [...rocSection(model, sample), ...calibrationSection(model, sample)] : []),
    ...(kind === "regression" ? [regressionSection(sample)] : []),
  ];
}
