import { expect, test } from "vitest";
import { Engine } from "../../../bindings/engine";
import { Chains } from "../../../src/methods/structured/chain/chains";
import { MistakeSlopes } from "../../../src/methods/structured/chain/mistake-slopes";
import { DesignMatrix } from "../../../src/optimize/design-matrix";
import { DenseSlopes } from "../../../src/optimize/plane-slopes";
import { Vector } from "../../../src/optimize/vector";
import { runStarts } from "../../../src/data/conll/runs";
import { markovChains } from "../../support/chains.js";
import { randomNumbers } from "../../support/data.js";
import { largestDifference } from "../../support/maths.js";

test.each([2, 5, 13])("planes kept as mistakes multiply and blend as dense ones do, with %i classes", (classes) => {
  const [engine, random, features, planes] = [new Engine(), randomNumbers(classes), 4, 4];
  const { memory } = engine;
  const { x, y, groups } = markovChains({ sequences: 9, classes, columns: features });
  const matrix = memory.struct("Matrix", { rows: y.length, width: features, values: memory.f64(x.flat()) });
  const storage = { matrix, features, isSparse: false, rowLength: features };
  const design = new DesignMatrix(engine, memory, storage, Int32Array.from(y.keys()), false);
  const tokens = { targets: y, weights: Float64Array.from(y, random), groupStarts: runStarts(y.length, groups) };
  const chains = new Chains(engine, memory, design, tokens, classes, 2);
  const drawn = (length) => Vector.of(engine, memory, Array.from({ length }, () => random() - 0.5)); // prettier-ignore

  const stores = [new MistakeSlopes(engine, chains), new DenseSlopes(engine, memory, chains.dimension)];
  const [slope, point, factors] = [chains.dimension, chains.dimension, planes].map(drawn);
  for (const place of [1, 2, 3, 2]) {
    engine.finish(chains.cut(drawn(chains.dimension), slope));
    for (const store of stores) store.keep(place, slope);
  }
  const [ours, dense] = stores.map((store) => {
    const blended = engine.finish(store.blend(1, 3, 0.3)).toArray();
    const [products, sum] = [drawn(planes), drawn(chains.dimension)];
    engine.finish(store.times(planes, point, products));
    engine.finish(store.transposeTimes(planes, factors, sum));
    return [...blended, ...products.view, ...sum.view];
  });
  expect(Math.max(...dense)).toBeGreaterThan(1);
  expect(largestDifference(ours, dense)).toBeLessThan(1e-12);
});
