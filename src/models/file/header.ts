import { type Label, MOST_CLASSES, compareLabels, isLabel } from "../../data/labels";
import { readCalibration } from "../calibration";
import type { ModelHeader } from "../model";
import type { Report } from "../report";
import type { Input } from "../scoring";
import type { Task } from "../task";
import type { ContentsReader } from "./contents-reader";
import { isRecord, isWhole } from "./guards";
import { readPipeline } from "./pipelines";

function isTask(value: unknown): value is Task {
  if (!isRecord(value)) return false;
  const { kind, classes, scheme, order } = value;
  if (!("classes" in value)) return ["regression", "ranking", "constraints", "novelty"].includes(kind as string);
  const isKnown = kind === "sequence" || (kind === "classification" && (scheme === "ovo" || scheme === "ovr"));
  return (
    isKnown && isClassList(classes) && classes.length >= 2 && (!("order" in value) || isOrder(order, classes.length))
  );
}

function isOrder(value: unknown, length: number): boolean {
  const isPlace = (place: unknown): boolean => isWhole(place, length - 1);
  return Array.isArray(value) && value.length === length && new Set(value.filter(isPlace)).size === length;
}

export function isClassList(value: unknown): value is Label[] {
  return (
    Array.isArray(value) &&
    value.length <= MOST_CLASSES &&
    value.every(isLabel) &&
    value.every((label, i) => i === 0 || compareLabels(value[i - 1], label) < 0)
  );
}

export function isInput(value: unknown): value is Input {
  return (
    isRecord(value) && isWhole(value.columns, 2 ** 31) && (value.indexBase === null || isWhole(value.indexBase, 1))
  );
}

function isStoredReport(value: unknown): value is Omit<Report, "seconds"> {
  return (
    isRecord(value) &&
    [value.method, value.solver].every((name) => typeof name === "string") &&
    [value.objective, value.gap].every((number) => number === null || typeof number === "number") &&
    (value.leaveOneOutAccuracy === undefined || typeof value.leaveOneOutAccuracy === "number") &&
    isWhole(value.iterations) &&
    typeof value.converged === "boolean" &&
    Array.isArray(value.warnings) &&
    value.warnings.every((warning) => typeof warning === "string")
  );
}

export function readHeader(file: ContentsReader): ModelHeader {
  const [task, input] = [file.setting("task", isTask), file.setting("input", isInput)];
  return {
    task,
    input,
    pipeline: file.has("pipeline") ? readPipeline(file.section("pipeline"), input) : undefined,
    calibration: file.has("calibration") ? readCalibration(file, task) : undefined,
    options: file.setting("options", (value): value is ModelHeader["options"] => isRecord(value)),
    report: { ...file.setting("report", isStoredReport), seconds: 0 },
  };
}
