import { drive } from "../../bindings/driver";
import { WidemarginError } from "../../bindings/errors";
import { ThreadedEngine } from "../../bindings/threaded-engine";
import { type Batches, isBatches } from "../data/batches";
import { concatenate } from "../data/bytes";
import { describe } from "../data/describe";
import type { Features } from "../data/features";
import { type RuntimeOptions, checkRuntime } from "../data/runtime";
import { encodeModel } from "./file/encode";
import { type Bits, quantizedTensors } from "./file/quantized";
import type { KernelParts } from "./kernel-model";
import { type Model, decodeModel } from "./load";
import { checkModel } from "./predict";
import { scoreRows } from "./scoring";

export interface QuantizeOptions extends RuntimeOptions {
  /** For each value of a support vector: 8, the default, or 16. */
  readonly bits?: Bits | undefined;
  /** Where to count changes. By default the support vectors, which lie nearest the boundary and so change most. */
  readonly rows?: Features | Batches | undefined;
}

export interface Quantized {
  /** A model file, which `loadModel` reads. */
  readonly bytes: Uint8Array;
  /** How many rows were scored by both models. */
  readonly rows: number;
  /** How many of them got another class, or for regression another value. */
  readonly changed: number;
  /** The largest change of a score; with votes, of their count. */
  readonly largestChange: number;
}

function kernelPartsOf(model: Model): KernelParts {
  const parts = model.kind === "kernel" ? model : model.kind === "tree" ? model.machines : undefined;
  if (parts && parts.kernel.kind !== "precomputed") return parts;
  throw new WidemarginError(
    "UNSUPPORTED",
    `Only support vectors can be quantized, and this ${parts ? "precomputed" : model.kind} model stores none. Use it as it is.`,
  );
}

function quantizedFile(model: Model, parts: KernelParts, bits: Bits): Uint8Array<ArrayBuffer> {
  const { settings, tensors } = model.contents();
  const others = Object.entries(tensors).filter(([name]) => !name.startsWith("supportVectors"));
  const contents = { settings, tensors: { ...Object.fromEntries(others), ...quantizedTensors(parts, bits) } };
  return concatenate(encodeModel(model.kind, model, contents));
}

/** A smaller file for a kernel or tree model, and what that does to its predictions. */
export async function quantizeModel(model: Model, options: QuantizeOptions = {}): Promise<Quantized> {
  checkModel(model);
  checkRuntime(options, ["bits", "rows"]);
  const { bits = 8, rows, signal, threads } = options;
  if (![8, 16].includes(bits))
    throw new WidemarginError("INVALID_OPTION", `bits must be 8 or 16, but it is ${describe(bits)}.`);
  const parts = kernelPartsOf(model);
  const bytes = quantizedFile(model, parts, bits);
  const given = rows ?? parts.supportVectors;
  const batches = isBatches(given) ? (typeof given === "function" ? given() : given) : [{ x: given }];
  // Support vectors have been through the pipeline already.
  const scorable = rows ? model : { ...model, pipeline: undefined };

  const tally = { rows: 0, changed: 0, largestChange: 0 };
  const engine = new ThreadedEngine(threads);
  try {
    const before = await drive(engine, model.scorer(engine), { signal });
    const after = await drive(engine, decodeModel(bytes).scorer(engine), { signal });
    for await (const { x } of batches) {
      const old = await drive(engine, scoreRows(engine, scorable, before, x), { signal });
      const now = await drive(engine, scoreRows(engine, scorable, after, x), { signal });
      const [oldPredictions, newPredictions] = [model.decide(old), model.decide(now)];
      tally.rows += oldPredictions.length;
      tally.changed += oldPredictions.filter((label, row) => label !== newPredictions[row]).length;
      tally.largestChange = old.reduce(
        (most, score, at) => Math.max(most, Math.abs(score - now[at])),
        tally.largestChange,
      );
    }
  } finally {
    engine.close();
  }
  return { bytes, ...tally };
}
