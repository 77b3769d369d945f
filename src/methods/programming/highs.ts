import type { Highs, Model, Solution } from "highs";
import { WidemarginError } from "../../../bindings/errors";
import { counted } from "../../data/describe";
import { invalidData } from "../../data/matrix";
import { nonZeroWeights } from "../../models/stored-weights";

/** HiGHS has a memory of its own, which ends at 2 GiB. It keeps a matrix several times over. */
const MOST_BYTES = 1.8 * 2 ** 30;
const BYTES_PER_ENTRY = 80;
const BYTES_PER_VARIABLE = 500;

const SETTINGS = {
  output_flag: false,
  solver: "simplex",
  // Presolve would lose the basis that each run leaves for the next.
  presolve: "off",
  small_matrix_value: 1e-12,
  primal_feasibility_tolerance: 1e-9,
  dual_feasibility_tolerance: 1e-9,
};

let loading: Promise<Highs> | undefined;
let highs: Highs | undefined;
/** An aborted fit is dropped where it stands, and cannot dispose of its program. */
let abandoned: FinalizationRegistry<Model> | undefined;

/** Must have ended before a `LinearProgram` is made. Outside Node, "#highs" is a copy that any bundler can take. */
export async function loadHighs(): Promise<void> {
  try {
    highs = await (loading ??= import("#highs").then((module) => module.default()));
  } catch (cause) {
    loading = undefined;
    throw new WidemarginError(
      "UNSUPPORTED",
      `The package "highs" did not load (${String(cause)}). Install it or, in a browser, serve every file of the build; or use method "lp-svc" with solver "newton".`,
      { cause },
    );
  }
}

/** Refuses a program that HiGHS could not hold. `cure` is a sentence. */
export function checkProgramSize(variables: number, entries: number, cure: string): void {
  if (BYTES_PER_VARIABLE * variables + BYTES_PER_ENTRY * entries <= MOST_BYTES) return;
  const size = `${counted(variables, "variable")} and ${counted(Math.round(entries), "coefficient")}`;
  throw new WidemarginError("LIMIT_EXCEEDED", `A linear program of ${size} passes the 2 GiB that HiGHS has. ${cure}`);
}

/** The coefficients `values` of the variables `indices`. */
export interface Entries {
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export interface Constraint extends Entries {
  readonly lower: number;
  readonly upper: number;
}

/** The entries that are not zero, of a list whose first stands for the variable `first`. */
export function entriesFrom(first: number, list: Float64Array): Entries {
  const { places, values } = nonZeroWeights(list, list.length);
  return { indices: first ? places.map((place) => first + place) : places, values };
}

/** One after another, with the place where each starts. */
export function joined(parts: readonly Entries[]): Entries & { readonly starts: Int32Array } {
  const starts = new Int32Array(parts.length + 1);
  parts.forEach(({ values }, at) => (starts[at + 1] = starts[at] + values.length));
  const [indices, values] = [new Int32Array(starts[parts.length]), new Float64Array(starts[parts.length])];
  parts.forEach((part, at) => {
    indices.set(part.indices, starts[at]);
    values.set(part.values, starts[at]);
  });
  return { starts, indices, values };
}

export type Outcome = "optimal" | "infeasible" | "unfinished" | "failed";

/** Minimises costs·v over a box and some constraints, by the simplex method. Each run goes on from the last. */
export class LinearProgram {
  /** Of the latest run. */
  pivots = 0;
  private readonly model: Model;
  private readonly statuses: Highs["constants"]["modelStatus"];

  constructor(costs: Float64Array, lower: Float64Array, upper: Float64Array) {
    if (!highs) throw new WidemarginError("ENGINE_FAILURE", "HiGHS was used before it was loaded. Please report it.");
    this.statuses = highs.constants.modelStatus;
    this.model = highs.createModel();
    (abandoned ??= new FinalizationRegistry((model) => model.dispose())).register(this, this.model);
    this.model.options.set(SETTINGS);
    this.model.addVars(lower, upper);
    this.setCosts(costs);
  }

  get entries(): number {
    return this.model.getDimensions().numNonzeros;
  }

  /** `rowDual` has an entry for each constraint, in order. */
  get solution(): Solution {
    return this.model.getSolution();
  }

  setCosts(costs: Float64Array): void {
    this.model.changeColsCost({ kind: "range", from: 0, to: costs.length - 1 }, costs);
  }

  /** Of the first variables. */
  setBox(lower: Float64Array, upper: Float64Array): void {
    if (lower.length) this.model.changeColsBounds({ kind: "range", from: 0, to: lower.length - 1 }, lower, upper);
  }

  /** Of the constraints from `first` on. */
  setLimits(first: number, lower: Float64Array, upper: Float64Array): void {
    if (lower.length)
      this.model.changeRowsBounds({ kind: "range", from: first, to: first + lower.length - 1 }, lower, upper);
  }

  add(constraints: readonly Constraint[]): void {
    const { numCols } = this.model.getDimensions();
    const { status } = this.model.raw.addRows({
      lower: Float64Array.from(constraints, ({ lower }) => lower),
      upper: Float64Array.from(constraints, ({ upper }) => upper),
      matrix: { format: "csr", numRows: constraints.length, numCols, ...joined(constraints) },
    });
    if (status < 0)
      throw invalidData("A linear program takes no coefficient of 1e15 or more. Scale the features down.");
  }

  /** The constraints, which ascend; those after them move up. */
  remove(constraints: Int32Array): void {
    if (constraints.length) this.model.deleteRows({ kind: "set", indices: constraints });
  }

  run(mostPivots: number): Outcome {
    const { model, statuses } = this;
    model.options.set("simplex_iteration_limit", mostPivots);
    const hasFailed = model.raw.run().status < 0;
    this.pivots = hasFailed ? 0 : Math.max(0, Number(model.info.get("simplex_iteration_count")));
    const status = model.getModelStatus();
    if (status === statuses.optimal) return "optimal";
    if (status === statuses.infeasible) return "infeasible";
    return status === statuses.iterationLimit ? "unfinished" : "failed";
  }

  dispose(): void {
    this.model.dispose();
  }
}
