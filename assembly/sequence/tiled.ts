import { F64s, I32s } from "../span";
import { Chains, decodeAgainstTruth } from "./chains";

/**
 * Sequences whose weights lie wherever there was room when their feature and class first occurred, so that a stream
 * can bring new ones and no weight moves. A feature's emissions come in tiles of four classes.
 */
@unmanaged
export class TiledChains {
  chains: Chains;
  tiles: i32;
  /** [column][tile]: where the tile starts. */
  tilePlaces: I32s;
  /** [from][to]: where the transition is, and room for its weight. */
  stepPlaces: I32s;
  transitions: F64s;
  table: F64s;
  /** Δf of the latest path, in which an index may repeat. */
  indices: I32s;
  values: F64s;
  length: i32;

  @inline append(index: i32, value: f64): void {
    this.indices[this.length] = index;
    this.values[this.length++] = value;
  }
}

/** It writes up to 3 numbers too many. */
function scoreByTiles(tiled: TiledChains, token: i32, weights: F64s, out: F64s): void {
  const x = tiled.chains.x;
  const values = x.valuesOf(token);
  const columns = x.columnsOf(token);
  const length = x.lengthOf(token);
  for (let tile = 0, tiles = tiled.tiles; tile < tiles; tile++) {
    const places = tiled.tilePlaces.from(tile);
    let low = f64x2.splat(0);
    let high = low;
    for (let at = 0; at < length; at++) {
      const value = v128.load64_splat(values.addressOf(at));
      const own = weights.from(places[columns[at] * tiles]);
      low = f64x2.add(low, f64x2.mul(value, own.vector(0)));
      high = f64x2.add(high, f64x2.mul(value, own.vector(2)));
    }
    out.setVector(4 * tile, low);
    out.setVector(4 * tile + 2, high);
  }
}

function appendEmissions(tiled: TiledChains, token: i32, own: i32, sign: f64): void {
  const x = tiled.chains.x;
  const values = x.valuesOf(token);
  const columns = x.columnsOf(token);
  for (let at = 0, length = x.lengthOf(token); at < length; at++)
    tiled.append(tiled.tilePlaces[columns[at] * tiled.tiles + (own >> 2)] + (own & 3), sign * values[at]);
}

/** Writes Δf of the sequence's most violating path, and returns that path's Hamming loss. */
export function tiledChainOffender(tiled: TiledChains, sequence: i32, weights: F64s): i32 {
  const chains = tiled.chains;
  const classes = chains.classes;
  const start = chains.starts[sequence];
  const end = chains.starts[sequence + 1];
  for (let pair = 0; pair < classes * classes; pair++) tiled.transitions[pair] = weights[tiled.stepPlaces[pair]];
  for (let token = start; token < end; token++)
    scoreByTiles(tiled, token, weights, tiled.table.from((token - start) * classes));
  decodeAgainstTruth(chains, sequence, tiled.table, tiled.transitions, 1);

  let mistakes = 0;
  tiled.length = 0;
  for (let token = start; token < end; token++) {
    if (chains.paths[token] != chains.labels[token]) {
      appendEmissions(tiled, token, chains.labels[token], 1);
      appendEmissions(tiled, token, chains.paths[token], -1);
      mistakes++;
    }
    if (token == start) continue;
    const right = chains.stepInto(chains.labels, token) - chains.firstTransition;
    const wrong = chains.stepInto(chains.paths, token) - chains.firstTransition;
    if (right == wrong) continue;
    tiled.append(tiled.stepPlaces[right], 1);
    tiled.append(tiled.stepPlaces[wrong], -1);
  }
  return mistakes;
}
