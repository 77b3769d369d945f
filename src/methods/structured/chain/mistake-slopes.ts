import type { F64s, I32s } from "../../../../bindings/block";
import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import type { Scope } from "../../../../bindings/scope";
import { MOST_PLANES, type PlaneSlopes, denseCapacity, planesToKeep } from "../../../optimize/plane-slopes";
import { Vector } from "../../../optimize/vector";
import type { Chains } from "./chains";

/** Planes times tokens. Few tokens are mistakes, once the first planes have gone. */
const MOST_PATH_ENTRIES = 2 ** 27;
/** A table with more cells than this for each weight would be larger than the fewest dense planes. */
const MOST_CELLS_EACH = 8;

interface ListedCells {
  readonly scope: Scope;
  readonly places: I32s;
  readonly values: F64s;
}

/** Whether dense planes would be too few, and these would take less room. */
export function suitsMistakes({ dimension, tokens, classes }: Chains): boolean {
  return denseCapacity(dimension) < MOST_PLANES && tokens * classes < MOST_CELLS_EACH * dimension;
}

/**
 * Keeps each cutting plane as the mistakes that made it, and its transitions: 12 bytes a mistake, however many weights
 * there are. Products go through a table with a cell for each token and class, and then one for each transition.
 */
export class MistakeSlopes implements PlaneSlopes {
  readonly capacity: number;
  private readonly planes: ListedCells[] = [];
  private readonly cells: Vector;
  private readonly transitions: Vector;
  private blended: Vector | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly chains: Chains,
  ) {
    const { tokens, classes } = chains;
    this.capacity = planesToKeep(MOST_PATH_ENTRIES / tokens);
    this.cells = Vector.of(engine, engine.memory, (tokens + classes) * classes);
    this.transitions = this.cells.subarray(tokens * classes);
    this.listCells(0);
  }

  keep(place: number, slope: Vector): void {
    const { struct, count, caps, firstTransition } = this.chains;
    this.engine.call.markMistakes(struct, count, caps.block, this.cells.fill(0).block);
    this.transitions.assign(slope.subarray(firstTransition));
    this.listCells(place);
  }

  *blend(place: number, other: number, share: number): Steps<Vector> {
    this.cells.fill(0);
    this.addToCells(place, 1 - share);
    this.addToCells(other, share);
    this.listCells(place);
    this.blended ??= Vector.of(this.engine, this.engine.memory, this.chains.dimension);
    yield* this.spread(this.blended);
    return this.blended;
  }

  *times(count: number, vector: Vector, products: Vector): Steps {
    const { engine, chains, cells } = this;
    yield [engine.split("measureCells", chains.tokenSplit, chains.struct, vector.block, cells.block)];
    this.transitions.assign(vector.subarray(chains.firstTransition));
    for (let place = 0; place < count; place++) {
      const { places, values } = this.planes[place];
      const product = yield* engine.run("sparseLead", cells.block, places, values, places.length);
      products.view[place] = product;
    }
  }

  *transposeTimes(count: number, factors: Vector, sum: Vector): Steps {
    this.cells.fill(0);
    for (let place = 0; place < count; place++) {
      if (factors.view[place] !== 0) this.addToCells(place, factors.view[place]);
      yield [];
    }
    yield* this.spread(sum);
  }

  private addToCells(place: number, factor: number): void {
    const { places, values } = this.planes[place];
    this.engine.call.addListedCells(this.cells.block, places, factor, values, places.length);
  }

  /** Makes the table's cells the plane in this place. */
  private listCells(place: number): void {
    const { engine, cells } = this;
    this.planes.at(place)?.scope.release();
    const [scope, count] = [engine.scope(), engine.call.countNonZeroValues(cells.block, cells.length)];
    // The listing writes one entry too many.
    const [places, values] = [scope.i32({ room: count + 1 }), scope.f64({ room: count + 1 })];
    engine.call.listNonZeroEntries(cells.block, cells.length, places, values);
    this.planes[place] = { scope, places: places.subarray(0, count), values };
  }

  /** Writes the weights that the table stands for. */
  private *spread(weights: Vector): Steps {
    const { struct, tokens, count, perCall, firstTransition } = this.chains;
    weights.fill(0).subarray(firstTransition).assign(this.transitions);
    const step = Math.ceil((perCall * tokens) / count);
    for (let from = 0; from < tokens; from += step)
      yield* this.engine.run(
        "spreadCells",
        struct,
        from,
        Math.min(tokens, from + step),
        this.cells.block,
        weights.block,
      );
  }
}
