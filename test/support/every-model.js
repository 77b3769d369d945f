import { clouds, fixture, toSparse } from "./data.js";
import { dot } from "./maths.js";

const heart = fixture("heart");
const glass = fixture("glass");
const diabetes = fixture("diabetes");
const thin = clouds({ rows: 300, columns: 400, classes: 3, density: 0.03 });
const far = { ...heart, x: heart.x.map(([first, ...rest], row) => [1e9 * first + row, ...rest]) };
const sparse = (data) => ({ ...data, x: toSparse(data.x) });
const records = {
  x: heart.x.map((row, at) => ({
    age: at % 9 ? 50 + 20 * row[0] : null,
    pain: ["none", "mild", "sharp", "dull"][Math.round(1.5 * (row[2] + 1))],
    vessels: row[11],
  })),
  y: heart.y.map((label) => (label > 0 ? "ill" : "well")),
};

/** A name, data and options for every kind of model, and for each way in which rows reach it and scores leave it. */
export const EVERY_MODEL = [
  ["two classes", heart, { C: 10 }],
  ["votes", glass, { C: 10 }],
  ["one against the rest", glass, { multiclass: "ovr" }],
  ["f64 polynomial", heart, { kernel: "poly", coef0: 1, precision: "f64" }],
  ["sigmoid", heart, { kernel: "sigmoid" }],
  ["a gamma for each feature", heart, { gamma: heart.x[0].map((_, column) => 0.02 * (column + 1)) }],
  ["a huge column", far, { gamma: 0.1 }],
  ["sparse support vectors", sparse(thin), { C: 10, gamma: 0.2 }],
  ["precomputed", { ...heart, x: heart.x.map((a) => heart.x.map((b) => dot(a, b))) }, { kernel: "precomputed" }],
  ["regression", diabetes, { method: "svr", C: 10 }],
  ["novelty", { x: heart.x }, { method: "one-class" }],
  ["probabilities of two classes", heart, { probability: true }],
  ["coupled probabilities", glass, { probability: true }],
  ["scaled rows", far, { scale: "standard" }],
  ["scaled sparse rows", sparse(thin), { method: "linear", scale: "standard" }],
  ["linear", glass, { method: "linear" }],
  ["linear with probabilities", glass, { method: "linear", probability: true }],
  ["softmax", glass, { method: "softmax" }],
  ["ranking", fixture("diabetes-rank"), { method: "rank" }],
  ["a tree", clouds({ rows: 900, columns: 4, classes: 3 }), { method: "tree-svc", ceiling: 100, C: 1, gamma: 1 }],
  ["a chain", fixture("chain"), { method: "sequence" }],
  ["a table", records, {}],
];
