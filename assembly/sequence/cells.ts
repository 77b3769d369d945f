// The cell [token][class] of a table stands for what a mistake adds to Δf: x for the token's label, and −x for that class.
import { scatterScaled } from "../linalg/arithmetic";
import { F64s, I32s, Scratch } from "../span";
import { Chains, scoreToken } from "./chains";

/** Sets the cell of each mistake in the latest paths to −cap, which is its factor in the risk's subgradient. */
export function markMistakes(chains: Chains, sequences: i32, caps: F64s, cells: F64s): void {
  for (let sequence = 0; sequence < sequences; sequence++) {
    for (let token = chains.starts[sequence]; token < chains.starts[sequence + 1]; token++)
      if (chains.paths[token] != chains.labels[token])
        cells[token * chains.classes + chains.paths[token]] = -caps[sequence];
  }
}

export function addListedCells(cells: F64s, places: I32s, factor: f64, values: F64s, count: i32): void {
  scatterScaled(cells, places, factor, values, count);
}

/** Gives each cell its product with the weights. The scratch holds a score for each class, and 12 more. */
export function measureCells(first: i32, end: i32, scratch: Scratch, chains: Chains, weights: F64s, cells: F64s): void {
  const scores = scratch.cast<f64>();
  const classes = chains.classes;
  for (let token = first; token < end; token++) {
    scoreToken(chains, token, weights, scores);
    const ofLabel = scores[chains.labels[token]];
    for (let own = 0; own < classes; own++) cells[token * classes + own] = ofLabel - scores[own];
  }
}

/** Adds to the weights what the cells of some tokens stand for, each times its value. */
export function spreadCells(chains: Chains, from: i32, to: i32, cells: F64s, weights: F64s): void {
  const classes = chains.classes;
  for (let token = from; token < to; token++) {
    for (let own = 0; own < classes; own++) {
      const factor = cells[token * classes + own];
      if (factor != 0) chains.favourOver(token, own, factor, weights);
    }
  }
}
