import { counted, describe, rounded } from "../data/describe";
import type { Model } from "../models/load";
import type { Report } from "../models/report";
import { machineCount } from "../models/task";
import { contentsOf } from "./model-contents";

const MOST_CLASSES_SHOWN = 30;
const MOST_ITEMS_SHOWN = 4;

/** How a fit ended, in a line. */
export function outcomeOf({ converged, iterations, objective, gap, leaveOneOutAccuracy }: Report): string {
  const figures = [
    objective !== null && `objective ${rounded(objective, 8)}`,
    gap !== null && `gap ${rounded(gap, 2)}`,
    leaveOneOutAccuracy !== undefined && `leave-one-out accuracy ${(100 * leaveOneOutAccuracy).toFixed(2)}%`,
  ];
  return [
    `${converged ? "converged" : "did not converge"} in ${counted(iterations, "iteration")}`,
    ...figures.filter(Boolean),
  ].join(", ");
}

function describeClasses({ classes, task }: Model): string[][] {
  if (classes.length === 0) return [];
  const shown =
    classes.slice(0, MOST_CLASSES_SHOWN).map(describe).join(" ") + (classes.length > MOST_CLASSES_SHOWN ? " …" : "");
  const scheme = "scheme" in task && task.scheme === "ovo" ? "one for each pair of classes" : "one for each class";
  return [
    ["classes", `${classes.length}: ${shown}`],
    ...(classes.length > 2 ? [["machines", `${machineCount(task)}, ${scheme}`]] : []),
  ];
}

/** An option's value as JSON, with each list cut short. */
function valueText(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) {
    const shown = value.slice(0, MOST_ITEMS_SHOWN).map(valueText);
    return `[${shown.join(", ")}${value.length > MOST_ITEMS_SHOWN ? ", …" : ""}]`;
  }
  const fields = Object.entries(value).map(([name, field]) => `${JSON.stringify(name)}:${valueText(field)}`);
  return `{${fields.join(",")}}`;
}

/** What a model is and how its fit ended, as lines of a name and a value. */
export function modelFacts(model: Model): string[][] {
  const { report } = model;
  const contents = contentsOf(model);
  const options = Object.entries(model.options).filter(([name]) => name !== "method" && name !== "solver");
  return [
    ["method", `${report.method}, solved by ${report.solver}`],
    ["task", model.task.kind],
    ["features", String(model.input.columns)],
    ...describeClasses(model),
    ["model", `${model.kind}, ${contents.size}`],
    ...contents.lines(),
    ["fit", ["libsvm", "liblinear"].includes(report.solver) ? "not recorded in its file" : outcomeOf(report)],
    ["options", options.map(([name, value]) => `${name}=${valueText(value)}`).join(" ")],
    ...report.warnings.map((warning) => ["warning", warning]),
  ];
}
