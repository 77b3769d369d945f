import fc from "fast-check";
import { expect, test } from "vitest";
import { createLearner, loadLearner, train } from "../../../src/index";
import { clouds, toSparse } from "../../support/data.js";
import { largestDifference } from "../../support/maths.js";

const OPTIONS = { method: "proximal", C: 4, classWeights: { 1: 2.5 } };
const DATA = clouds({ rows: 120, columns: 6, classes: 3 });

const where = ({ x, y }, isKept) => ({ x: x.filter((_, row) => isKept(row)), y: y.filter((_, row) => isKept(row)) });

async function expectFreshFit(learner, data, options = OPTIONS) {
  const [model, fresh] = [learner.model(), await train(data, options)];
  expect(model.classes).toEqual(fresh.classes);
  expect(largestDifference(model.decisionFunction(data.x), fresh.decisionFunction(data.x))).toBeLessThan(1e-8);
  expect(model.report.objective / fresh.report.objective).toBeCloseTo(1, 8);
}

test("adding blocks and retiring one equals a fresh fit to 1e-8", async () => {
  const cases = fc.record({
    columns: fc.integer({ min: 1, max: 40 }),
    classes: fc.integer({ min: 2, max: 4 }),
    density: fc.constantFrom(0.1, 1),
    bias: fc.boolean(),
    retired: fc.nat(2),
  });
  const property = fc.asyncProperty(cases, async ({ bias, retired, ...shape }) => {
    const data = clouds({ rows: 90, ...shape });
    const blocks = [0, 1, 2].map((block) => where(data, (row) => Math.floor(row / 30) === block));
    if (shape.density < 1) for (const block of blocks) block.x = toSparse(block.x);
    const learner = createLearner({ ...OPTIONS, bias });
    for (const block of blocks) await learner.update(block);
    await learner.retire(blocks[retired]);
    expect(learner.rows).toBe(60);
    await expectFreshFit(
      learner,
      where(data, (row) => Math.floor(row / 30) !== retired),
      { ...OPTIONS, bias },
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test("its state does not grow with the rows, even while they are all of one class", async () => {
  const learner = createLearner(OPTIONS);
  const block = where(DATA, (row) => DATA.y[row] === 2);
  await learner.update(block);
  const size = learner.toBytes().length;
  for (let turn = 0; turn < 20; turn++) await learner.update(block);
  expect(learner.toBytes().length).toBeLessThan(size + 16);
  expect(() => learner.model()).toThrow(/another class/);

  const resumed = await loadLearner(learner.toBytes());
  for (let turn = 0; turn < 20; turn++) await resumed.retire(block);
  await resumed.update(where(DATA, (row) => DATA.y[row] !== 2));
  await expectFreshFit(resumed, DATA);
});

test("a class goes with its last row, and a learner can be emptied and filled again", async () => {
  const learner = createLearner(OPTIONS);
  const [first, others] = [where(DATA, (row) => DATA.y[row] === 0), where(DATA, (row) => DATA.y[row] > 0)];
  await learner.update(DATA);
  await learner.retire(first);
  await expectFreshFit(learner, others);
  await learner.retire(others);
  expect(learner.classes).toEqual([]);
  const resumed = await loadLearner(learner.toBytes());
  await resumed.update(DATA);
  await expectFreshFit(resumed, DATA);
});

test("retiring rows that were never given is an error, and changes nothing", async () => {
  const learner = createLearner(OPTIONS);
  await expect(learner.retire(DATA)).rejects.toThrow(/no rows to retire/);
  await learner.update(DATA);
  const before = learner.toBytes();
  await expect(learner.retire({ x: [DATA.x[0]], y: [9] })).rejects.toThrow(/1 row of class 9, but the learner has 0/);
  expect(learner.toBytes()).toEqual(before);
  await expect(createLearner({ method: "online" }).retire(DATA)).rejects.toThrow(/cannot retire/);
});

test("sums that rounding has emptied are reported", async () => {
  const learner = createLearner(OPTIONS);
  await learner.update({ x: DATA.x.map((row) => row.map((value) => value + 1e9)), y: DATA.y });
  expect(learner.model().report).toMatchObject({ converged: false, warnings: [expect.stringMatching(/Centre/)] });
});

test.each([{ kernel: "rbf" }, { refine: true }, { balanceSides: true }, { multiclass: "ovo" }])(
  "it refuses %o",
  (options) => {
    expect(() => createLearner({ ...OPTIONS, ...options })).toThrow(/^A learner keeps/);
  },
);

test("too many features are refused before their matrix is made", async () => {
  const batch = clouds({ rows: 2, columns: 9000 });
  await expect(createLearner(OPTIONS).update(batch)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
});
