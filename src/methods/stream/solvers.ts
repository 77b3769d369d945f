import { ExampleShape } from "../../../bindings/generated/assembly";
import type { Solver } from "../definition";
import { type LinearSettings, priorOptions, signs } from "../linear/options";
import { type Outline, listsByClass, listsByMachine } from "../linear/per-feature";
import { unlessFullyRegularised } from "../linear/refusals";
import { checkCostMatrix } from "../multiclass/losses";
import { type ClassSettings, refuseKernels } from "../multiclass/options";
import type { OptionTable } from "../options/option";
import { PRIOR_NAMES } from "./machines";
import { streamOptions, streamSpec } from "./options";
import { RowFit, type RowProblem, type RowSettings } from "./row-fit";
import { type StreamContext, fitInPasses } from "./streaming";

interface RowSolverSpec<Own extends OptionTable, Settings> {
  readonly options: Own;
  refuses?(this: void, settings: Settings): string | undefined;
  problem(this: void, settings: Settings): Omit<RowProblem, "check">;
  check(this: void, settings: Settings, data: Outline): void;
}

/** The `stream` solver of a method whose constraints all come from rows. */
export function defineRowStream<Own extends OptionTable, Settings extends RowSettings>(
  spec: RowSolverSpec<Own, Settings>,
): Solver<typeof streamOptions & Own> {
  function start(context: StreamContext, options: object): RowFit {
    const settings = options as Settings;
    const { layout } = context;
    const check = (): void =>
      spec.check(settings, { x: { shape: layout.input }, classes: layout.classes, name: layout.name });
    return new RowFit(context, { ...spec.problem(settings), check }, settings);
  }
  return {
    ...streamSpec,
    options: { ...streamOptions, ...spec.options },
    refuses: (options) => spec.refuses?.(options as unknown as Settings),
    fit: (context, options) => fitInPasses(context, options.seed as number, (stream) => start(stream, options)),
    streaming: start,
  };
}

export const linearStream = defineRowStream({
  options: { signs, ...priorOptions },
  refuses(settings: LinearSettings & RowSettings) {
    if (settings.loss === "logistic" || settings.loss === "smoothed-hinge")
      return 'needs loss "hinge" or "squared-hinge"';
    if ("multiclass" in settings && settings.multiclass === "ovo") return 'needs multiclass "ovr"';
    return unlessFullyRegularised(settings);
  },
  problem: (settings) => ({
    shape: ExampleShape.Bands,
    isSquared: settings.loss.startsWith("squared"),
    ...("epsilon" in settings
      ? { task: "regression", epsilon: settings.epsilon }
      : { task: "classification", classifies: true }),
  }),
  check(settings, data) {
    for (const name of PRIOR_NAMES) listsByMachine(name, settings[name], data, settings);
  },
});

export const crammerSingerStream = defineRowStream({
  options: { signs },
  refuses: (settings: ClassSettings & RowSettings) => refuseKernels(settings),
  problem: () => ({ task: "classification", shape: ExampleShape.Rivals }),
  check(settings, data) {
    checkCostMatrix(settings.costMatrix, data);
    if (settings.signs) listsByClass("signs", settings.signs, data);
  },
});
