import { expect, test, vi } from "vitest";
import { selectForLabelling, train } from "../../../src/index";
import * as successive from "../../../src/methods/programming/successive";
import { checkerboard } from "../../support/checkerboard.js";
import { clouds, fixture, randomNumbers } from "../../support/data.js";
import { accuracyOn, keepLabels } from "../../support/knowledge.js";
import objectives from "../../support/objectives/programming.js";

/** The objective after each linear program. A fit returns only the best, which would hide a rise. */
const trail = [];
const { successivePrograms } = successive;
vi.spyOn(successive, "successivePrograms").mockImplementation((context, settings, problem, linearise) =>
  successivePrograms(context, settings, problem, function* (weights) {
    trail.push(yield* linearise(weights));
    return trail.at(-1);
  }),
);

const heart = fixture("heart");
const board = checkerboard({ rows: 250 });
const everyTenth = (data) =>
  keepLabels(
    data,
    [...data.y.keys()].filter((row) => row % 10 === 0),
  );
const kernel = { kernel: "rbf", gamma: 16, C: 10 };

test.each([
  ["minimal-svc", "linear", heart, { countWeight: 3 }],
  ["minimal-svc", "kernel", board, kernel],
  ["semi-supervised", "linear", everyTenth(heart), { C: 5 }],
  ["semi-supervised", "kernel", everyTenth(board), { ...kernel, unlabelledWeight: 0.2 }],
])("%s, %s: no program raises the objective, and the report has the model's", async (method, _, data, options) => {
  trail.length = 0;
  const model = await train(data, { method, ...options });
  const { objective, converged, iterations } = model.report;
  expect([converged, iterations]).toEqual([true, trail.length]);
  expect(trail.at(-1)).toBeLessThan(0.999 * trail[0]);
  trail.slice(1).forEach((value, at) => expect(value).toBeLessThanOrEqual(trail[at] * (1 + 1e-7)));
  expect(objectives[method](model, data) / objective).toBeCloseTo(1, 7);
});

test("minimal-svc leaves fewer rows inside the margin than lp-svc, and with a kernel keeps fewer rows", async () => {
  const inside = (model) =>
    model.decisionFunction(heart.x).filter((score, row) => score * heart.y[row] < 1 - 1e-6).length;
  const both = async (data, options) => [
    await train(data, { method: "minimal-svc", countWeight: 3, ...options }),
    await train(data, { method: "lp-svc", ...options }),
  ];
  const [few, many] = (await both(heart, {})).map(inside);
  expect(few).toBeLessThan(0.8 * many);
  const [small, large] = (await both(board, kernel)).map((model) => model.supportIndices.length);
  expect(small).toBeLessThan(large);
});

test.each([
  ["minimal-svc", heart, { countWeight: 0 }],
  ["semi-supervised", heart, {}],
  [
    "semi-supervised",
    { x: [...heart.x, ...heart.x], y: [...heart.y, ...heart.y.map(() => null)] },
    { unlabelledWeight: 0 },
  ],
])("%s without its own term is lp-svc", async (method, data, options) => {
  const [own, plain] = [await train(data, { method, ...options }), await train(heart, { method: "lp-svc" })];
  expect(own.report.objective).toBeCloseTo(plain.report.objective, 5);
});

test("unlabelled rows turn the boundary into the gap between two bands", async () => {
  const random = randomNumbers(3);
  const y = Array.from({ length: 200 }, (_, row) => row % 2);
  const bands = { x: y.map((label) => [8 * random() - 4, 2 * label - 1 + 0.4 * (random() - 0.5)]), y };
  const labelled = {
    x: [
      [-2, -1],
      [2, 1],
    ],
    y: [0, 1],
  };
  const mixed = { x: [...labelled.x, ...bands.x], y: [...labelled.y, ...y.map(() => null)] };
  expect(accuracyOn(await train(labelled, { method: "lp-svc", C: 10 }), bands)).toBeLessThan(0.6);
  expect(accuracyOn(await train(mixed, { method: "semi-supervised", C: 10 }), bands)).toBe(1);
});

test.each(["ovr", "ovo"])("selected rows teach three classes by %s, with probabilities", async (multiclass) => {
  const data = clouds({ rows: 90, columns: 6, classes: 3, spread: 0.2 });
  const partial = keepLabels(data, await selectForLabelling(data, { count: 12 }));
  const model = await train(partial, { method: "semi-supervised", C: 10, multiclass, probability: true });
  expect(model.classes).toEqual([0, 1, 2]);
  expect(accuracyOn(model, data)).toBeGreaterThan(0.95);
});

test("a model that puts all unlabelled rows in one class comes with a warning", async () => {
  const { report } = await train(everyTenth(heart), { method: "semi-supervised", C: 0.01, unlabelledWeight: 1 });
  expect(report.warnings).toEqual([expect.stringMatching(/unlabelledWeight/)]);
});

test("rows without any label point to the selection, and other methods refuse a null", async () => {
  await expect(train(keepLabels(heart, []), { method: "semi-supervised" })).rejects.toThrow(/selectForLabelling/);
  await expect(train(everyTenth(heart), { method: "lp-svc" })).rejects.toThrow(/row 1: expected a label/);
});
