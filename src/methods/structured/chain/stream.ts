import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import { sequence } from "../../../data/column-map";
import { runStarts } from "../../../data/conll/runs";
import { DesignMatrix } from "../../../optimize/design-matrix";
import type { Fit, FitContext, Solver } from "../../definition";
import type { Resolved } from "../../options/option";
import { type StreamSettings, streamOptions, streamSpec } from "../../stream/options";
import type { Part } from "../../stream/parts";
import { StreamSolver, WORST_OFFENDERS } from "../../stream/solver";
import { type StreamContext, type StreamingFit, fitInPasses } from "../../stream/streaming";
import { sdmSpec } from "../sdm";
import { Chains } from "./chains";
import { chainFit, chainParts } from "./fit";
import type { sequenceOptions } from "./options";
import { ChainPlaces } from "./places";

type Settings = Resolved<typeof sequenceOptions> & StreamSettings;

/** The most entries that Δf can have for one of the part's sequences: two for each value and each step. */
function mostEntries({ x, rows, groupStarts }: Part): number {
  const starts = x.rowStarts.view;
  let most = 0;
  for (let run = 1; run < groupStarts.length; run++) {
    let entries = 0;
    for (const row of rows.subarray(groupStarts[run - 1], groupStarts[run]))
      entries += 1 + (x.shape.sparse ? starts[row + 1] - starts[row] : x.columns);
    most = Math.max(most, entries);
  }
  return 2 * most;
}

/** Offers each sequence to the streaming solver by its most violating path. */
class ChainStream implements StreamingFit {
  private readonly solver: StreamSolver;
  private readonly places = new ChainPlaces();

  constructor(
    private readonly context: StreamContext,
    private readonly settings: Settings,
  ) {
    this.solver = new StreamSolver(context, WORST_OFFENDERS, settings);
  }

  *learn(part: Part): Steps<boolean> {
    if (part.rows.length === 0) return true;
    this.coverLayout();
    const scope = this.context.engine.scope();
    yield* this.offerAll(scope, part);
    scope.release();
    return !this.solver.isCutShort;
  }

  endPass(): Steps<boolean> {
    return this.solver.endPass();
  }

  finish(): Fit {
    const { columns, ascending, classes, input } = this.context.layout;
    const { weights, ...certificate } = this.solver.finish();
    const features = sequence(columns.length).sort((a, b) => columns[a] - columns[b]);
    const gathered = this.places.gather(weights, features, ascending);
    const parts = chainParts(gathered, columns.sort(), input.columns, classes.length);
    const labels = ascending.map((number) => classes[number]);
    return chainFit(labels, parts, certificate);
  }

  private coverLayout(): void {
    const { places, solver } = this;
    const { features, classes } = this.context.layout;
    const hasMoreClasses = classes.length > places.steps.length;
    const { stride } = solver.weights;
    places.cover(features, classes.length);
    solver.weights.grow(1, places.length);
    if (this.settings.nonNegativeTransitions && (hasMoreClasses || solver.weights.stride > stride))
      solver.weights.setPrior((_, { signs }) => places.steps.flat().forEach((place) => (signs[place] = 1)));
  }

  private *offerAll(scope: Scope, part: Part): Steps {
    const { solver, places } = this;
    const { engine } = this.context;
    const { x } = part;
    const classes = places.steps.length;
    const storage = {
      matrix: x.struct,
      features: x.columns,
      isSparse: x.shape.sparse,
      rowLength: x.values.length / x.rows,
    };
    const design = new DesignMatrix(engine, scope, storage, part.rows, false);
    const { struct, table, caps, count } = new Chains(engine, scope, design, part, classes, this.settings.C);
    const room = mostEntries(part);
    const [indices, values] = [scope.i32({ room }), scope.f64({ room })];
    const tiled = scope.struct("TiledChains", {
      chains: struct,
      tiles: places.tiles,
      tilePlaces: scope.i32(places.tilesOf(part.features)),
      stepPlaces: scope.i32(places.steps.flat()),
      transitions: scope.f64(classes ** 2),
      table,
      indices,
      values,
    });
    for (let run = 0; run < count && !solver.isOutOfTime(); run++) {
      const margin = engine.call.tiledChainOffender(tiled, run, solver.weights.all);
      yield* solver.offer(caps.view[run], { margin, indices, values, length: tiled.get("length") });
    }
  }
}

/** With a group for each run, since passes over data in memory gather a group's rows from wherever they are. */
function withRuns(context: FitContext): FitContext {
  const { data } = context;
  const [starts, groups] = [runStarts(data.rows.length, data.groups), new Int32Array(data.rows.length)];
  for (let run = 1; run < starts.length; run++) groups.fill(run - 1, starts[run - 1], starts[run]);
  return { ...context, data: { ...data, groups } };
}

const start = (context: StreamContext, options: object): StreamingFit => new ChainStream(context, options as Settings);

const OPTIONS = { ...streamOptions, tolerance: sdmSpec.options.tolerance };

export const sequenceStream: Solver<typeof OPTIONS> = {
  ...streamSpec,
  options: OPTIONS,
  fit: (context, options) => fitInPasses(withRuns(context), options.seed as number, (stream) => start(stream, options)),
  streaming: start,
};
