import { drive, throwIfAborted } from "../../../../bindings/driver";
import type { Steps } from "../../../../bindings/job";
import { type Dataset, checkDataset } from "../../../data/dataset";
import { counted, describe } from "../../../data/describe";
import { unlabelledExamples } from "../../../data/examples";
import type { Features } from "../../../data/features";
import { ResidentMatrix } from "../../../data/resident-matrix";
import { type RuntimeOptions, checkRuntime } from "../../../data/runtime";
import { isRecord } from "../../../models/file/guards";
import { DesignMatrix } from "../../../optimize/design-matrix";
import { type Given, accepts, alternatives, fraction, invalidOption, option, wholeNumber } from "../../options/option";
import { type Request, checkOptions } from "../../options/resolve";
import { universal } from "../../options/shared";
import { suggestion } from "../../options/suggest";
import { prepare } from "../../prepare";
import { engineFor } from "../../train";
import { kMedianExamples } from "./k-median";

const USUAL_SHARE = 0.1;

export const selectionOptions = {
  count: option(wholeNumber(1), { summary: "how many rows to select", default: undefined, defaultText: "by share" }),
  share: option(fraction, { summary: "the share of the rows to select", default: USUAL_SHARE }),
  scale: universal.scale,
  seed: universal.seed,
};

export type SelectionOptions = Given<typeof selectionOptions>;

/** The fit whose view of the rows the selection shares. */
function checkSelection(options: SelectionOptions): Request {
  if (!isRecord(options))
    throw invalidOption(`The options must be an object such as { count: 20 }, but they are ${describe(options)}.`);
  const names = Object.keys(selectionOptions);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!names.includes(name)) {
      throw invalidOption(
        `selectForLabelling has no option ${describe(name)}.${suggestion(name, names)} It takes ${alternatives(names, "and")}.`,
      );
    }
    const spec = selectionOptions[name as keyof SelectionOptions];
    if (!accepts(spec, value))
      throw invalidOption(`Option "${name}" must be ${spec.expects}, but it is ${describe(value)}.`);
  }
  if (options.count !== undefined && options.share !== undefined)
    throw invalidOption('Options "count" and "share" say the same thing. Give one of them.');
  return checkOptions({ method: "semi-supervised", scale: options.scale });
}

/**
 * The rows most worth labelling, ascending: the one nearest to the centre of each k-median cluster. Labels play no
 * part, and weights only in that a row of weight 0 is left out. A number in place of the options is `count`.
 */
export async function selectForLabelling(
  data: Dataset<Features> | Features,
  options: SelectionOptions | number = {},
  runtime: RuntimeOptions = {},
): Promise<number[]> {
  const settings = typeof options === "number" ? { count: options } : options;
  const request = checkSelection(settings);
  checkRuntime(runtime);
  throwIfAborted(runtime.signal);
  const prepared = prepare((isRecord(data) && "x" in data ? data : { x: data }) as Dataset<Features>, request).data;
  const shape = checkDataset(prepared);
  const { rows } = unlabelledExamples(prepared, shape.rows);
  const { share = USUAL_SHARE, count = Math.max(1, Math.round(share * rows.length)), seed = 0 } = settings;
  if (count > rows.length) {
    const name = prepared.source?.name ?? "x";
    throw invalidOption(`count is ${count}, but ${name} has only ${counted(rows.length, "row")}. Select fewer.`);
  }
  const engine = engineFor(shape, runtime.threads);
  function* select(x: ResidentMatrix): Steps<number[]> {
    const design = yield* DesignMatrix.of(engine, engine.memory, { x, rows }, false);
    return (yield* kMedianExamples(engine, design, count, seed)).map((example) => rows[example]);
  }
  try {
    const chosen = await drive(engine, select(new ResidentMatrix(engine, engine.memory, prepared.x, shape)), runtime);
    return chosen.sort((a, b) => a - b);
  } finally {
    engine.close();
  }
}
