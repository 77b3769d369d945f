import fc from "fast-check";
import { expect, test } from "vitest";
import { Engine } from "../../../bindings/engine";
import { allPaths } from "../../support/chains.js";
import { dot } from "../../support/maths.js";
import { pathScore } from "../../support/objectives/structured.js";

const engine = new Engine();
const SETTINGS = { seed: 5, numRuns: 120 };
/** So few values that most problems have ties. */
const numbers = (length) => fc.array(fc.integer({ min: -1, max: 1 }), { minLength: length, maxLength: length });
const lists = (count, item) => fc.array(item, { minLength: count, maxLength: count });
const sizes = fc.oneof(
  fc.record({ classes: fc.integer({ min: 2, max: 4 }), length: fc.integer({ min: 1, max: 5 }) }),
  fc.record({ classes: fc.integer({ min: 5, max: 9 }), length: fc.integer({ min: 1, max: 3 }) }),
  fc.record({ classes: fc.integer({ min: 10, max: 27 }), length: fc.constant(2) }),
);

/** Of equal paths, the one with the earlier class at the last place where they differ. */
function bestByEnumeration(scores, transitions) {
  const paths = allPaths(scores.length, scores[0].length).map((path) => path.toReversed());
  const totals = paths.map((path) => pathScore(scores, transitions, path));
  const score = Math.max(...totals);
  return { score, path: paths[totals.indexOf(score)] };
}

test("Viterbi finds the path that enumeration does, ties included", () => {
  const problems = sizes.chain(({ classes, length }) =>
    fc.tuple(lists(2, lists(length, numbers(classes))), numbers(classes ** 2)),
  );
  const check = ([sequences, transitions]) => {
    const [scope, { length }] = [engine.scope(), sequences[0]];
    const [starts, paths] = [scope.i32([0, length, 2 * length]), scope.i32(2 * length)];
    const [scores, steps] = [scope.f64(sequences.flat(2)), scope.f64(transitions)];
    engine.call.decodeChains(starts, 2, scores, steps, sequences[0][0].length, paths);
    expect([...paths.view]).toEqual(sequences.flatMap((own) => bestByEnumeration(own, transitions).path));
    scope.release();
  };
  fc.assert(fc.property(problems, check), SETTINGS);
});

test("loss-augmented Viterbi finds the slack and the path that enumeration does", () => {
  const features = 2;
  const problems = sizes.chain(({ classes, length }) =>
    fc.record({
      x: lists(length, numbers(features)),
      truth: lists(length, fc.nat(classes - 1)),
      emissions: lists(classes, numbers(features)),
      transitions: numbers(classes ** 2),
    }),
  );
  const check = ({ x, truth, emissions, transitions }) => {
    const [scope, { length }, classes] = [engine.scope(), x, emissions.length];
    const matrix = scope.struct("Matrix", { width: features, indices: scope.i32([0, 1]), values: scope.f64(x.flat()) });
    const design = scope.struct("Design", { matrix, rows: scope.i32([...x.keys()]), examples: length, features });
    const [starts, labels, paths, slack] = [scope.i32([0, length]), scope.i32(truth), scope.i32(length), scope.f64(1)];
    const chains = scope.struct("Chains", { x: design, starts, labels, classes, paths });
    const weights = scope.f64([...[0, 1].flatMap((feature) => emissions.map((own) => own[feature])), ...transitions]);
    const split = { count: 1, nanosecondsEach: 1, scratchBytes: 8 * (length * classes + 12) };
    engine.perform([engine.split("chainSlacks", split, chains, weights, slack)], () => Infinity).next();

    const scores = x.map((row, t) => emissions.map((own, place) => dot(own, row) + Number(place !== truth[t])));
    const best = bestByEnumeration(scores, transitions);
    expect([...paths.view]).toEqual(best.path);
    expect(slack.view[0]).toBeCloseTo(best.score - pathScore(scores, transitions, truth), 12);
    scope.release();
  };
  fc.assert(fc.property(problems, check), SETTINGS);
});
