import { type StoredMatrix, isSparse } from "../../data/matrix";
import type { StoredPipeline } from "../../data/pipeline";
import type { Json, ModelHeader } from "../model";
import { type Tensor, encodeContainer } from "./safetensors";

export const FORMAT = "widemargin";
/** Version 2 adds pipelines, calibration, LIBSVM's order of labels and quantized numbers. A file has the lowest that holds its model. */
export const FORMAT_VERSIONS = ["1", "2"];

/** What one kind of model keeps in a file, besides the header that all have. */
export interface ModelContents {
  readonly settings: Readonly<Record<string, Json>>;
  readonly tensors: Record<string, Tensor>;
}

export function matrixTensors(name: string, matrix: StoredMatrix): Record<string, Tensor> {
  if (!isSparse(matrix)) return { [name]: { values: matrix.values, shape: [matrix.rows, matrix.columns] } };
  return {
    [`${name}.values`]: { values: matrix.values },
    [`${name}.indices`]: { values: matrix.indices },
    [`${name}.rowStarts`]: { values: matrix.rowStarts },
  };
}

function named(prefix: string, arrays: StoredPipeline["arrays"]): Record<string, Tensor> {
  return Object.fromEntries(Object.entries(arrays).map(([name, values]) => [`${prefix}.${name}`, { values }]));
}

export function encodeModel(kind: string, header: ModelHeader, { settings, tensors }: ModelContents): Uint8Array[] {
  const { task, input, options, report, pipeline, calibration } = header;
  const stored = pipeline?.stored();
  // With no time in it, the same fit always gives the same file.
  const model = JSON.stringify({
    ...{ kind, task, input, options, report: { ...report, seconds: undefined }, settings },
    pipeline: pipeline && { kind: pipeline.kind, ...stored?.settings },
    calibration: calibration?.scheme,
  });
  const isQuantized = Object.keys(tensors).some((name) => name.endsWith(".grid"));
  return encodeContainer(
    {
      format: FORMAT,
      version: FORMAT_VERSIONS[pipeline || calibration || "order" in task || isQuantized ? 1 : 0],
      model,
    },
    {
      ...tensors,
      ...(stored && named("pipeline", stored.arrays)),
      ...(calibration && named("calibration", { slopes: calibration.slopes, offsets: calibration.offsets })),
    },
  );
}
