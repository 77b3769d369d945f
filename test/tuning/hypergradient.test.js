import { describe, expect, it } from "vitest";
import { Engine } from "../../bindings/engine";
import { sequence } from "../../src/data/column-map";
import { crossValidate } from "../../src/index";
import { checkOptions } from "../../src/methods/options/resolve";
import { Hypergradient } from "../../src/tuning/gradient/hypergradient";
import { LOSSES } from "../../src/tuning/gradient/losses";
import { Folds } from "../../src/tuning/validation/folds";
import { clouds, toSparse } from "../support/data.js";

const two = { ...clouds({ rows: 63, columns: 3 }), weights: Array.from({ length: 63 }, (_, row) => 1 + (row % 3)) };
const three = clouds({ rows: 75, columns: 3, classes: 3 });
const waves = { x: two.x, y: two.x.map(([a, b]) => Math.sin(3 * a) + b), weights: two.weights };
const thin = clouds({ rows: 60, columns: 12, density: 0.14 });
const STEP = 1e-5;

function slopesOf(data, options, { metric = "accuracy", sigmoid = "direct", folds = 2 }) {
  const { methodName, method } = checkOptions(options);
  const [engine, divided] = [new Engine(), new Folds(data, method.task, folds, 0)];
  const hasClasses = method.task === "classification";
  const slopes = new Hypergradient(engine, divided, LOSSES[methodName], { metric, sigmoid }, hasClasses);
  return (own) => engine.finish(slopes.at(checkOptions(own)));
}

/** The options with one number moved: the threshold by `step`, and any other by that much of its logarithm. */
function moved(options, key, step) {
  const [name, part] = key.split(" ");
  const copy = structuredClone(options);
  if (part !== undefined) copy[name][part] *= Math.exp(step);
  else copy[name] = name === "threshold" ? copy[name] + step : copy[name] * Math.exp(step);
  return copy;
}

function keysOf(options) {
  return ["C", "gamma", "epsilon", "classWeights", "margins", "threshold"].flatMap((name) => {
    if (typeof options[name] === "object") return Object.keys(options[name]).map((part) => `${name} ${part}`);
    return name in options ? [name] : [];
  });
}

const uneven = { classWeights: { 0: 0.7, 1: 1.6 } };

describe("a hypergradient matches finite differences", () => {
  it.each([
    ["the hinge loss", two, {}, {}],
    ["costs, margins and a threshold", two, { ...uneven, margins: [0.8, 1.3], threshold: 0.1 }, {}],
    ["a gamma for each feature", two, { gamma: [0.3, 1, 0.6] }, {}],
    ["sparse features", { ...thin, x: toSparse(thin.x) }, { gamma: thin.x[0].map((_, at) => 0.2 + at / 9) }, {}],
    ["scaled folds", two, { scale: "standard" }, {}],
    ["the weighted error", two, { threshold: -0.2 }, { metric: "balancedAccuracy" }],
    ["the F-measure", two, { threshold: -0.2 }, { metric: "f1" }],
    ["the AUC", two, {}, { metric: "auc" }],
    ["the log-likelihood", two, {}, { metric: "logLoss", sigmoid: "fitted" }],
    ["the error by Platt's sigmoid", two, {}, { sigmoid: "fitted" }],
    ["pairs of classes", three, { classWeights: { 0: 0.7, 1: 1.6, 2: 1 } }, { metric: "macroF1" }],
    ["pairs of classes, by their AUC", three, {}, { metric: "auc" }],
    ["pairs of classes, by their likelihood", three, {}, { metric: "logLoss", sigmoid: "fitted" }],
    ["classes against the rest", three, { multiclass: "ovr", gamma: [0.3, 1, 0.6] }, {}],
    ["the squared hinge loss", two, { method: "l2-svc", solver: "lagrangian", ...uneven }, {}],
    ["the squared hinge loss in pairs", three, { method: "l2-svc", solver: "lagrangian", bias: false }, {}],
    ["the squared loss", two, { method: "proximal", kernel: "rbf", gamma: [0.3, 1, 0.6], ...uneven }, {}],
    ["the squared loss on a reduced kernel", three, { method: "proximal", kernel: "rbf", reduced: 0.5 }, {}],
    ["regression", waves, { method: "svr", epsilon: 0.1 }, { metric: "mse" }],
    ["the absolute error", waves, { method: "svr", epsilon: 0.1, gamma: [0.3, 1, 0.6] }, { metric: "mae" }],
  ])("for %s", (_, data, own, settings) => {
    const options = { C: 2, gamma: 0.5, tolerance: 1e-11, ...own };
    const at = slopesOf(data, options, settings);
    const { gradient } = at(options);
    for (const key of keysOf(options)) {
      const difference = (at(moved(options, key, STEP)).loss - at(moved(options, key, -STEP)).loss) / (2 * STEP);
      expect(Math.abs(difference), key).toBeGreaterThan(1e-6);
      expect(gradient.get(key) / difference, key).toBeCloseTo(1, 2);
    }
  });

  it.each([
    ["svc", { C: 1000 }],
    ["l2-svc", { method: "l2-svc", C: 0.3, tolerance: 1e-11 }],
  ])("for %s with too many support vectors to factorise", (_, own) => {
    const data = clouds({ rows: 1700, columns: 20, spread: 3 });
    const options = { gamma: 0.2, tolerance: 1e-7, ...own };
    const at = slopesOf(data, options, { folds: sequence(1700).map((row) => (row < 100 ? 0 : -1)) });
    const difference = (at(moved(options, "gamma", 0.01)).loss - at(moved(options, "gamma", -0.01)).loss) / 0.02;
    expect(at(options).gradient.get("gamma") / difference).toBeCloseTo(1, 1);
  });
});

it.each([
  ["svc", three, {}],
  ["svc with margins", two, { margins: [0.5, 2], threshold: 0.3 }],
  ["l2-svc", three, { method: "l2-svc" }],
  ["proximal", three, { method: "proximal", kernel: "rbf" }],
  ["svr", waves, { method: "svr" }],
])("the held-out scores of %s are those of cold fits, whatever came before", async (_, data, own) => {
  const options = { C: 2, gamma: 0.5, tolerance: 1e-9, ...own };
  const at = slopesOf(data, options, { metric: own.method === "svr" ? "mse" : "accuracy" });
  at({ ...options, C: 30, gamma: 2, ...(own.method !== "svr" && uneven) });
  const { scores } = await crossValidate(data, options, { folds: 2 });
  for (const fold of at(options).folds) {
    const expected = Array.from(fold.rows).flatMap((row) => scores[row]);
    fold.scores.forEach((score, place) => expect(score).toBeCloseTo(expected[place], 3));
  }
});
