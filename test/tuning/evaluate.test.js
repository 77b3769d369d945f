import { expect, test } from "vitest";
import { evaluate, predict, train } from "../../src/index";
import { fixture } from "../support/data.js";
import { accuracy, sum } from "../support/maths.js";

const glass = fixture("glass");

test("a classifier gets its accuracy, and its top-k accuracy below the number of classes", async () => {
  const model = await train(glass);
  const share = (k) => model.predictTopK(glass.x, k).filter((best, row) => best.includes(glass.y[row])).length / 214;
  const right = accuracy(model.predict(glass.x), glass.y);
  expect(await evaluate(model, glass)).toMatchObject({
    rows: 214,
    accuracy: right,
    correct: Math.round(214 * right),
    topKAccuracy: { 2: share(2), 3: share(3), 5: share(5) },
  });
  expect((await evaluate(model, glass, { topK: 4 })).topKAccuracy).toEqual({ 4: share(4) });
});

test("weights count rows", async () => {
  const model = await train(glass);
  const weights = model.predict(glass.x).map((label, row) => Number(label === glass.y[row]));
  expect((await evaluate(model, { ...glass, weights })).accuracy).toBe(1);
});

test("a regressor gets its errors", async () => {
  const { x, y } = fixture("diabetes");
  const model = await train({ x, y }, { method: "svr" });
  const errors = model.predict(x).map((value, row) => value - y[row]);
  const mean = (values) => sum(values) / values.length;
  const { mse, mae, r2 } = await evaluate(model, { x, y });
  expect(mse).toBeCloseTo(mean(errors.map((error) => error ** 2)), 12);
  expect(mae).toBeCloseTo(mean(errors.map(Math.abs)), 12);
  expect(r2).toBeCloseTo(1 - mse / (mean(y.map((value) => value ** 2)) - mean(y) ** 2), 10);
});

test("a one-class machine gets its share of outliers", async () => {
  const model = await train({ x: glass.x }, { method: "one-class", nu: 0.3 });
  expect(await evaluate(model, { x: glass.x })).toEqual({ rows: 214, outlierShare: expect.closeTo(0.3, 1) });
});

test("labels of another type than the classes are refused, not counted as wrong", async () => {
  await expect(evaluate(await train(glass), { x: glass.x, y: glass.y.map(String) })).rejects.toThrow(
    /is a string, but the model's classes/,
  );
});

test("batches give the figures and the predictions of the whole", async () => {
  const model = await train(glass, { probability: true });
  async function* batches() {
    for (let first = 0; first < 300; first += 60)
      yield { x: glass.x.slice(first, first + 60), y: glass.y.slice(first, first + 60) };
  }
  expect(await evaluate(model, batches())).toEqual(await evaluate(model, glass));
  expect(await predict(model, batches)).toEqual(model.predict(glass.x));
});
