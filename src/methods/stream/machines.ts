import type { Scope } from "../../../bindings/scope";
import type { Struct } from "../../../bindings/struct";
import { sequence } from "../../data/column-map";
import { LinearModel } from "../../models/linear-model";
import { storedWeights } from "../../models/stored-weights";
import type { Task } from "../../models/task";
import type { Certificate, Fit } from "../definition";
import type { PerFeature } from "../linear/options";
import type { StreamLayout } from "./layout";
import type { Part } from "./parts";
import type { StreamWeights } from "./weights";

export const PRIOR_NAMES = ["signs", "priorMean", "priorScale"] as const;
export type PriorOptions = Readonly<Partial<Record<(typeof PRIOR_NAMES)[number], PerFeature | undefined>>>;

/** A machine of the model: `sign` times a block of weights. */
interface Machine {
  readonly block: number;
  readonly sign: number;
}

/**
 * How the blocks of a stream's weights stand for a linear model's machines. A block has the bias, if there is one, and
 * then the layout's features. Block c is for the class that arrived c-th.
 */
export class Machines {
  private readonly lead: number;

  constructor(
    private readonly layout: StreamLayout,
    private readonly options: PriorOptions & { readonly C: number; readonly bias?: unknown },
    /** Whether two classes have a block each, or one between them. */
    private readonly hasBlockPerClass = false,
  ) {
    this.lead = Number(options.bias === true);
  }

  get blocks(): number {
    const { length } = this.layout.classes;
    return length > 2 || (length === 2 && this.hasBlockPerClass) ? length : 1;
  }

  /** Gives the weights a place for each feature so far, and the prior that the options ask for. */
  update(weights: StreamWeights): void {
    const { layout, lead } = this;
    const { signs, priorMean, priorScale } = this.options;
    // A column that no row has still has a weight, which follows the prior alone.
    const { input } = layout;
    if (priorMean && input.columns <= lengthOf(priorMean))
      layout.featuresOf(sequence(input.columns), { ...input, rows: 0, sparse: true });
    weights.grow(weights.blocks, lead + layout.features);
    if (!signs && !priorMean && !priorScale) return;
    const [machines, { columns }] = [this.list(), layout];
    weights.setPrior((block, prior) => {
      const place = machines.findIndex((machine) => machine.block === block);
      const { sign } = machines[place];
      const [ownSigns, means, scales] = [signs, priorMean, priorScale].map((lists) => listAt(lists, place));
      columns.forEach((column, feature) => {
        prior.signs[lead + feature] = sign * (ownSigns.at(column) ?? 0);
        prior.means[lead + feature] = sign * (means.at(column) ?? 0);
        prior.variances[lead + feature] = 1 / (scales.at(column) ?? 1) ** 2;
      });
    });
  }

  /** The part as the routines take it. */
  offered(scope: Scope, { x, features, rows, targets, weights, groupStarts }: Part): Struct<"OfferedRows"> {
    return scope.struct("OfferedRows", {
      x: x.struct,
      places: scope.i32(features.map((feature) => this.lead + feature)),
      hasBias: this.lead > 0,
      rows: scope.i32(rows),
      targets: scope.f64(targets),
      weights: scope.f64(weights),
      C: this.options.C,
      groupStarts: scope.i32(groupStarts),
    });
  }

  fit(task: Task, all: Float64Array, certificate: Certificate): Fit {
    const { layout, lead } = this;
    const stride = all.length / this.blocks;
    const blocks = this.list().map(({ block, sign }) =>
      all.subarray(block * stride, (block + 1) * stride).map((weight) => sign * weight + 0),
    );
    const machines = blocks.length === 2 ? [blocks[1].map((weight, i) => weight - blocks[0][i])] : blocks;
    const { columns } = layout;
    const order = sequence(columns.length).sort((a, b) => columns[a] - columns[b]);
    const rows = machines.map((own) => new Float64Array(order).map((feature) => own[lead + feature]));
    const weights = storedWeights(rows, columns.sort(), layout.input.columns);
    const bias = Float64Array.from(machines, (own) => (lead ? own[0] : 0));
    return { task, certificates: [certificate], build: (header) => new LinearModel(header, { weights, bias }) };
  }

  /** In ascending order of class. A lone block is positive for the first class to arrive, and a model for the later. */
  private list(): Machine[] {
    const { ascending } = this.layout;
    if (this.blocks > 1) return ascending.map((block) => ({ block, sign: 1 }));
    return [{ block: 0, sign: ascending[1] === 1 ? -1 : 1 }];
  }
}

/** Until all classes have come, the lists may be too many: whether they fit is checked after the first pass. */
function listAt(lists: PerFeature | undefined, place: number): readonly number[] {
  if (!lists) return [];
  return Array.isArray(lists[0]) ? (lists[place % lists.length] as number[]) : (lists as number[]);
}

function lengthOf(lists: PerFeature): number {
  return listAt(lists, 0).length;
}
