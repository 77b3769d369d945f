import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { StoredMatrix, StoredSparseMatrix } from "../data/matrix";
import { KERNEL_KINDS, type KernelFunction, MOST_PRECOMPUTED_COLUMNS, type Precision } from "../kernel/kernel-function";
import { type ModelContents, matrixTensors } from "./file/encode";
import type { ContentsReader } from "./file/contents-reader";
import { isRecord, isWhole } from "./file/guards";
import { kernelScorer } from "./kernel-scorer";
import { BaseModel, type ModelHeader } from "./model";
import type { Scorer } from "./scoring";
import { machineCount } from "./task";

export interface KernelParts {
  /** With gamma as the number or numbers that were used. */
  readonly kernel: KernelFunction;
  /** Of kernel values, in training and in prediction. */
  readonly precision: Precision;
  /** A row for each support vector. With a precomputed kernel it holds one number: the column of the values against it. */
  readonly supportVectors: StoredMatrix;
  /** The training row that each support vector was. */
  readonly supportIndices: Int32Array;
  /** A row for each machine and a column for each support vector. */
  readonly coefficients: StoredSparseMatrix;
  readonly bias: Float64Array;
}

/** Machine m scores a row x as Σ coefficients[m][s]·K(supportVectors[s], x) + bias[m]. */
export class KernelModel extends BaseModel implements KernelParts {
  readonly kind = "kernel";
  readonly kernel: KernelFunction;
  readonly precision: Precision;
  readonly supportVectors: StoredMatrix;
  readonly supportIndices: Int32Array;
  readonly coefficients: StoredSparseMatrix;
  readonly bias: Float64Array;

  /** @internal */
  constructor(header: ModelHeader, parts: KernelParts) {
    super(header);
    this.kernel = parts.kernel;
    this.precision = parts.precision;
    this.supportVectors = parts.supportVectors;
    this.supportIndices = parts.supportIndices;
    this.coefficients = parts.coefficients;
    this.bias = parts.bias;
    this.seal();
  }

  /** @internal */
  static read(header: ModelHeader, file: ContentsReader): KernelModel {
    return new KernelModel(header, readKernelParts(file, header.input.columns, machineCount(header.task)));
  }

  /** @internal */
  scorer(engine: Engine): Steps<Scorer> {
    return kernelScorer(engine, this, this.input);
  }

  /** @internal */
  contents(): ModelContents {
    return kernelPartsContents(this);
  }
}

export function readKernelParts(file: ContentsReader, columns: number, machines: number): KernelParts {
  const kernel = file.setting("kernel", (value) => isKernelFunction(value, columns));
  const precision = file.setting("precision", (value) => value === "f32" || value === "f64");
  const supportIndices = file.integers("supportIndices");
  const isPrecomputed = kernel.kind === "precomputed";
  const supportVectors = file.matrix("supportVectors", supportIndices.length, isPrecomputed ? 1 : columns);
  if (isPrecomputed) {
    file.expect(columns <= MOST_PRECOMPUTED_COLUMNS, "input");
    const { values } = supportVectors;
    file.expect(
      values.length === supportIndices.length && values.every((value) => isWhole(value, columns - 1)),
      "supportVectors",
    );
  }
  const coefficients = file.sparseMatrix("coefficients", machines, supportIndices.length);
  const bias = file.numbers("bias", [machines]);
  return { kernel, precision, supportVectors, supportIndices, coefficients, bias };
}

export function kernelPartsContents(parts: KernelParts): ModelContents {
  return {
    settings: { kernel: { ...parts.kernel }, precision: parts.precision },
    tensors: {
      ...matrixTensors("supportVectors", parts.supportVectors),
      ...matrixTensors("coefficients", parts.coefficients),
      supportIndices: { values: parts.supportIndices },
      bias: { values: parts.bias },
    },
  };
}

function isKernelFunction(value: unknown, columns: number): value is KernelFunction {
  if (!isRecord(value)) return false;
  const { kind, gamma, degree, coef0 } = value;
  const isGamma = (number: unknown): boolean => typeof number === "number" && number >= 0 && number < Infinity;
  return (
    KERNEL_KINDS.some((known) => known === kind) &&
    (Array.isArray(gamma) ? gamma.length === columns && gamma.every(isGamma) : isGamma(gamma)) &&
    isWhole(degree, 2 ** 31 - 1) &&
    Number.isFinite(coef0)
  );
}
