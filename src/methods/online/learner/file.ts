// A saved learner is a safetensors file, like a model, with a format name and a version of its own.
import { WidemarginError } from "../../../../bindings/errors";
import { concatenate } from "../../../data/bytes";
import { describe } from "../../../data/describe";
import { isSparse } from "../../../data/matrix";
import { ContentsReader } from "../../../models/file/contents-reader";
import { FORMAT, matrixTensors } from "../../../models/file/encode";
import { isRecord, isWhole } from "../../../models/file/guards";
import { isClassList, isInput } from "../../../models/file/header";
import { type Tensor, decodeContainer, encodeContainer, parseObject } from "../../../models/file/safetensors";
import { type Course, planCourse } from "./course";
import { type Knowledge, mapTables } from "./learning";
import type { LabelledRows } from "./rows";
import { type LearnerState, sizesOf } from "./state";

const LEARNER_FORMAT = "widemargin-learner";
const LEARNER_VERSION = "1";

export function encodeLearner(course: Course, state: LearnerState): Uint8Array {
  const { input, classes, used, given, seen, kept, knowledge } = state;
  const sizes = sizesOf(course, state, kept.x.rows);
  const tensors: Record<string, Tensor> = {
    used: { values: used },
    ...matrixTensors("rows", kept.x),
    targets: { values: kept.targets },
    weights: { values: kept.weights },
    serials: { values: kept.serials },
  };
  for (const [name, axes] of Object.entries(course.plan.tables))
    tensors[`solver.${name}`] = { values: knowledge.tables[name], shape: axes.map((axis) => sizes[axis]) };
  const numbers = Object.fromEntries(Object.keys(course.plan.numbers).map((name) => [name, knowledge.numbers[name]]));
  const learner = JSON.stringify({ options: course.kept, input, classes, given, seen, rows: kept.x.rows, numbers });
  return concatenate(encodeContainer({ format: LEARNER_FORMAT, version: LEARNER_VERSION, learner }, tensors));
}

function readRows(file: ContentsReader, classes: number, used: Int32Array, columns: number): LabelledRows {
  const rows = file.setting("rows", isWhole);
  const x = file.matrix("rows", rows, columns);
  const known = new Set(used);
  const isKnown = isSparse(x) ? x.indices.every((column) => known.has(column)) : !rows || used.length === columns;
  file.expect(isKnown, "rows");
  const [targets, weights, serials] = ["targets", "weights", "serials"].map((name) => file.numbers(name, [rows]));
  file.expect(classes === 0 || targets.every((target) => isWhole(target, classes - 1)), "targets");
  file.expect(!weights.some((weight) => weight <= 0), "weights");
  return { x, targets, weights, serials };
}

function readState(file: ContentsReader, course: Course): LearnerState {
  const [input, classes] = [file.setting("input", isInput), file.setting("classes", isClassList)];
  const [given, seen] = [file.setting("given", isWhole), file.setting("seen", isWhole)];
  const used = file.integers("used");
  file.expect(
    used.every((column, i) => column > (i ? used[i - 1] : -1) && column < input.columns),
    "used",
  );
  const kept = readRows(file, classes.length, used, input.columns);
  const fewestClasses = seen > 0 && !course.learning.retire ? 2 : Number(seen + kept.x.rows > 0);
  file.expect(course.task === "classification" ? classes.length >= fewestClasses : classes.length === 0, "classes");

  const { plan } = course;
  const isAmount = (value: unknown): boolean => typeof value === "number" && value >= 0 && value < Infinity;
  const isNumbers = (value: unknown): value is Knowledge["numbers"] =>
    isRecord(value) && Object.keys(plan.numbers).every((name) => isAmount(value[name]));
  const sizes = sizesOf(course, { classes, used }, kept.x.rows);
  const tables = mapTables(plan, (name, axes) =>
    file.numbers(
      `solver.${name}`,
      axes.map((axis) => sizes[axis]),
    ),
  );
  return {
    input,
    classes,
    used,
    given,
    seen,
    kept,
    knowledge: { numbers: file.setting("numbers", isNumbers), tables },
  };
}

function read(bytes: unknown): [Course, LearnerState] {
  const fault = (message: string): Error => new WidemarginError("INVALID_MODEL", message);
  const whole = bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes;
  if (!ArrayBuffer.isView(whole)) throw fault(`It got ${describe(bytes)} in place of bytes.`);
  const { metadata, tensors } = decodeContainer(
    new Uint8Array(whole.buffer, whole.byteOffset, whole.byteLength).slice(),
  );
  if (metadata.format === FORMAT) throw fault("These bytes are a model, which cannot learn on.");
  if (metadata.format !== LEARNER_FORMAT) throw fault("These bytes have another format.");
  if (metadata.version !== LEARNER_VERSION)
    throw fault(`They have format version ${describe(metadata.version)}, which needs a later release of widemargin.`);
  const file = new ContentsReader(parseObject(metadata.learner), tensors);
  const course = planCourse(file.setting("options", isRecord));
  return [course, readState(file, course)];
}

/** Checks every size and index. The state keeps no reference to the bytes. */
export function decodeLearner(bytes: unknown): [Course, LearnerState] {
  try {
    return read(bytes);
  } catch (cause) {
    if (!(cause instanceof WidemarginError)) throw cause;
    // The container's complaints speak of models, and end in a cure for them.
    const [complaint] = cause.message.replace(/^The model is /, "It is ").split(/(?<=\.) /);
    const reason = complaint.replace("a widemargin model", "a widemargin file");
    const message = `loadLearner cannot resume. ${reason} Give it the unchanged bytes of learner.toBytes().`;
    throw new WidemarginError("INVALID_MODEL", message, { cause });
  }
}
