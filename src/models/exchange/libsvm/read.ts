import { WidemarginError } from "../../../../bindings/errors";
import { counted } from "../../../data/describe";
import { MOST_PAIRED_CLASSES } from "../../../data/labels";
import { type FileDataset, readLibsvm } from "../../../data/libsvm/read";
import type { StoredSparseMatrix } from "../../../data/matrix";
import { MOST_PRECOMPUTED_COLUMNS } from "../../../kernel/kernel-function";
import { pairCount, readClassCount, readLabels } from "../labels";
import { plainText, streamOf } from "../sniff";
import { WordReader, damagedModel, readFields, required } from "../text";
import { KERNEL_TYPES, type KernelType, type LibsvmFile, SVM_TYPES, coefficientCount } from "./file";

const [LINE_FEED, SPACE] = [10, 32];

interface Fields {
  svm_type: LibsvmFile["type"];
  kernel_type: KernelType;
  degree: number;
  gamma: number;
  coef0: number;
  nr_class: number;
  total_sv: number;
  rho: Float64Array;
  label: number[];
  probA: Float64Array;
  probB: Float64Array;
  nr_sv: number[];
}

type Header = Omit<LibsvmFile, "coefficients" | "vectors"> & { readonly vectorCount: number };

function readHeaderFields(text: WordReader): Partial<Fields> {
  const classes = (before: Partial<Fields>): number => required(text, before, "nr_class");
  const perPair = (name: string) => (before: Partial<Fields>) => text.numbers(pairCount(classes(before)), name);
  return readFields<Fields>(
    text,
    {
      svm_type: () => text.named("a type of machine", SVM_TYPES),
      kernel_type: () => text.named("a kernel", KERNEL_TYPES),
      degree: () => text.integer("degree"),
      gamma: () => text.number("gamma"),
      coef0: () => text.number("coef0"),
      nr_class: () => readClassCount(text, MOST_PAIRED_CLASSES),
      total_sv: () => text.integer("total_sv"),
      rho: perPair("rho"),
      label: (before) => readLabels(text, classes(before)),
      probA: perPair("probA"),
      probB: perPair("probB"),
      nr_sv: (before) => Array.from({ length: classes(before) }, () => text.integer("nr_sv")),
    },
    "SV",
  );
}

function readHeader(text: WordReader): Header {
  const fields = readHeaderFields(text);
  const field = <Name extends keyof Fields>(name: Name): Fields[Name] => required(text, fields, name);
  const { kind, settings } = field("kernel_type");
  const kernel = { kind, gamma: 1, degree: 3, coef0: 0 };
  for (const name of settings) kernel[name] = field(name);
  if (kernel.gamma < 0) throw text.fault("gamma is negative");

  const { probA, probB } = fields;
  const common = { type: field("svm_type"), kernel, rho: field("rho"), probA, vectorCount: field("total_sv") };
  if (common.type.task !== "classification") {
    if (field("nr_class") !== 2) throw text.fault(`nr_class must be 2 for ${common.type.name}`);
    return { ...common, labels: [], classSizes: [] };
  }
  if (!probA !== !probB) throw text.fault("it has only one of probA and probB");
  const classSizes = field("nr_sv");
  if (classSizes.reduce((sum, size) => sum + size) !== common.vectorCount)
    throw text.fault("nr_sv does not add up to total_sv");
  return { ...common, probB, labels: field("label"), classSizes };
}

/** Reads the coefficients and blanks out all but one of each line's, which leaves the text as labelled data. */
function takeCoefficients(text: WordReader, vectors: number, each: number): Float64Array {
  const coefficients = text.room(vectors * each, counted(vectors, "support vector"));
  for (let at = 0; at < coefficients.length; at += each) {
    const start = text.offset;
    for (let slot = 0; slot < each; slot++) {
      if (slot === each - 1) text.bytes.fill(SPACE, start, text.offset);
      coefficients[at + slot] = text.number("a coefficient");
    }
    text.skipLine();
  }
  if (!text.isAtEnd) throw text.fault(`it goes on after its ${counted(vectors, "support vector")}`);
  return coefficients;
}

async function readAsData(linesBefore: number, body: Uint8Array): Promise<FileDataset> {
  const chunks = streamOf(new Uint8Array(linesBefore).fill(LINE_FEED), body);
  try {
    return await readLibsvm({ name: "The LIBSVM model", chunks, expectedBytes: linesBefore + body.length }, {});
  } catch (error) {
    if (!(error instanceof WidemarginError && error.code === "INVALID_DATA")) throw error;
    throw new WidemarginError("INVALID_MODEL", `${error.message.split(". ")[0]}. Copy the file again.`);
  }
}

function hasSerialNumber({ rowStarts, indices, values, indexBase }: StoredSparseMatrix, row: number): boolean {
  const serial = values[row];
  const hasOnlyIndex0 = rowStarts[row + 1] === row + 1 && indices[row] === 0 && indexBase === 0;
  return hasOnlyIndex0 && Number.isInteger(serial) && serial >= 1 && serial <= MOST_PRECOMPUTED_COLUMNS;
}

/** Reads a model file of LIBSVM. */
export async function readLibsvmFile(file: Uint8Array): Promise<LibsvmFile> {
  const bytes = await plainText(file);
  const complaint = damagedModel("LIBSVM");
  const text = new WordReader(bytes, complaint);
  const { vectorCount, ...header } = readHeader(text);
  if (header.labels.length === 1 && vectorCount > 0) throw text.fault("it has support vectors but only one class");
  const { line, offset } = text;
  const coefficients = takeCoefficients(text, vectorCount, coefficientCount(header.labels));
  const { x: vectors, y, groups, source } = await readAsData(line - 1, bytes.subarray(offset));

  const isPrecomputed = header.kernel.kind === "precomputed";
  const faulty = y.findIndex(
    (label, row) => label === null || groups || (isPrecomputed && !hasSerialNumber(vectors, row)),
  );
  if (faulty < 0 && vectors.rows === vectorCount) return { ...header, coefficients, vectors };
  const expected = isPrecomputed ? `0:N, with N from 1 to ${MOST_PRECOMPUTED_COLUMNS}` : "index:value pairs";
  throw complaint(source?.lines[faulty] ?? line, `expected coefficients and then ${expected}`);
}
