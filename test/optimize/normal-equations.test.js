import fc from "fast-check";
import { expect, test } from "vitest";
import { Engine } from "../../bindings/engine";
import { sequence } from "../../src/data/column-map";
import { shapeOf } from "../../src/data/matrix";
import { ResidentMatrix } from "../../src/data/resident-matrix";
import { DesignMatrix } from "../../src/optimize/design-matrix";
import { NormalEquations } from "../../src/optimize/normal-equations";
import { Vector } from "../../src/optimize/vector";
import { randomNumbers } from "../support/data.js";

/** Solves all three systems for random data, and checks each by multiplying back. Returns the route. */
function checkSystems({ rows, columns, density, hasBias, zeros, seed }) {
  const random = randomNumbers(seed);
  const list = (length, value) => Array.from({ length }, value);
  const values = list(rows, (_, i) =>
    list(columns, (_, j) => (random() < density || j % rows === i ? random() - 0.4 : 0)),
  );
  const engine = new Engine();
  const { memory } = engine;
  const data = { x: new ResidentMatrix(engine, memory, values, shapeOf(values)), rows: sequence(rows) };
  const x = engine.finish(DesignMatrix.of(engine, memory, data, hasBias));
  const vector = (length, value) => Vector.of(engine, memory, list(length, value));
  const weight = () => (random() < zeros ? 0 : 0.1 + 3 * random());
  const [D, E] = [vector(rows, weight), vector(x.dimension, weight)];
  const equations = new NormalEquations(engine, memory, x, { cure: "" });
  engine.finish(equations.factorise(D, E));

  const through = (product, length) => (input) => {
    const out = Vector.of(engine, memory, length);
    engine.finish(x[product](input, out));
    return out;
  };
  const [times, transposeTimes] = [through("times", rows), through("transposeTimes", x.dimension)];
  const weighted = (weights, input) => input.zeros(memory).product(weights, input);
  // solution = weights∘(right side − the rest of the system·solution), which holds for weights of 0 too.
  const expectSolved = (solution, weights, side, rest) =>
    expect(
      weighted(weights, rest.combine(1, side, -1, rest))
        .addScaled(-1, solution)
        .maxNorm(),
    ).toBeLessThan(1e-7);

  const [force, targets] = [vector(x.dimension, random), vector(rows, random)];
  const [w, u] = [force.zeros(memory).assign(force), targets.zeros(memory).assign(targets)];
  engine.finish(equations.solveForFeatures(w));
  expectSolved(w, E, force, transposeTimes(weighted(D, times(w))));
  engine.finish(equations.solveForExamples(u));
  expectSolved(u, D, targets, times(weighted(E, transposeTimes(u))));
  engine.finish(equations.leastSquares(targets, w));
  expectSolved(w, E, transposeTimes(weighted(D, targets)), transposeTimes(weighted(D, times(w))));
  return equations.route;
}

test("both systems and least squares are solved, whatever the shape, density and zero weights", () => {
  const shapes = fc.record({
    rows: fc.integer({ min: 1, max: 90 }),
    columns: fc.integer({ min: 1, max: 90 }),
    density: fc.constantFrom(0.08, 1),
    hasBias: fc.boolean(),
    zeros: fc.constantFrom(0, 0.3, 1),
    seed: fc.integer({ min: 1, max: 1000 }),
  });
  fc.assert(
    fc.property(shapes, (shape) => void checkSystems(shape)),
    { seed: 1, numRuns: 80 },
  );
});

test.each([
  ["features", 701, 589, 1],
  ["examples", 301, 777, 1],
  ["features", 1300, 1101, 0.004],
  ["iterative", 1700, 1800, 0.002],
])("the route is %s for %i rows of %i features at a density of %f", (route, rows, columns, density) => {
  expect(checkSystems({ rows, columns, density, hasBias: true, zeros: 0.01, seed: 3 })).toBe(route);
});
