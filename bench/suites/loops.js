// Each WASM loop of the kernel solver beside the same loop in JavaScript, on one thread.
import Benchmark from "benchmark";
import { clouds, toLibsvm, toSparse } from "../../test/support/data.js";
import { dot } from "../../test/support/maths.js";
import { importInternals } from "../support/internals.js";
import * as plain from "../support/plain-loops.js";
import { printTable, times } from "../support/report.js";

const MEMBERS = 128;
const RBF = { kind: "rbf", gamma: 1 };
const SOURCES = ["test/support/gram.js", "src/data/libsvm/parser", "src/methods/kernel/dual/dual", "bindings/engine"];

const firstMembers = (count) => Array.from({ length: count }, (_, i) => i);

/** Rows of about unit length. */
function scaledRows(shape) {
  const length = Math.sqrt(shape.columns * (shape.density ?? 1));
  return clouds(shape).x.map((row) => row.map((value) => value / length));
}

function productOf({ engine, memory, view }) {
  const all = view();
  const [members, weights, out] = [
    memory.i32(firstMembers(MEMBERS)),
    memory.f64(new Array(MEMBERS).fill(1)),
    memory.f64(all.points.length),
  ];
  return () => engine.finish(all.subtractProduct(members, weights, MEMBERS, out));
}

function kernelProduct({ gramOf }, shape, precision) {
  const x = scaledRows(shape);
  const [norms, weights, out] = [
    Float64Array.from(x, (row) => dot(row, row)),
    new Float64Array(MEMBERS).fill(1),
    new Float64Array(x.length),
  ];
  const [values, scratch] = [Float64Array.from(x.flat()), new Float64Array(shape.columns)];
  const lists = toSparse(x);
  const sparse = {
    ...lists,
    values: Float64Array.from(lists.values),
    indices: Int32Array.from(lists.indices),
    rowStarts: Int32Array.from(lists.rowStarts),
  };
  return {
    name: `RBF block, ${shape.columns} features${shape.density ? `, ${100 * shape.density}% filled` : ""}, ${precision}`,
    unit: "kernel value",
    count: x.length * MEMBERS,
    wasm: productOf(gramOf(x, RBF, { precision })),
    javascript: shape.density
      ? () => plain.sparseRbfProduct(sparse, norms, MEMBERS, weights, scratch, out)
      : () => plain.denseRbfProduct(values, x.length, shape.columns, norms, MEMBERS, weights, out),
  };
}

function cachedProduct({ gramOf }) {
  const x = scaledRows({ rows: 2000, columns: 120 });
  const rows = firstMembers(MEMBERS).map(() => new Float32Array(x.length).fill(0.5));
  const [weights, out] = [new Float64Array(MEMBERS).fill(1), new Float64Array(x.length)];
  const wasm = productOf(gramOf(x, RBF, { precision: "f32", cacheMB: 100 }));
  return {
    name: "gradient update from the cache",
    unit: "kernel value",
    count: x.length * MEMBERS,
    wasm,
    javascript: () => plain.subtractRows(rows, weights, out),
  };
}

/** The dual of `svc` at its start, as plain arrays and in the engine. */
function startingDual({ Dual }, engine, y) {
  const residuals = Float64Array.from(y, (label) => 2 * label - 1);
  const arrays = {
    residuals,
    beta: new Float64Array(y.length),
    lower: residuals.map((sign) => Math.min(sign, 0)),
    upper: residuals.map((sign) => Math.max(sign, 0)),
  };
  const dual = new Dual(engine, engine.memory, { epsilon: 0, groups: 1 }, y.length);
  const reset = () => Object.entries(arrays).forEach(([name, values]) => dual[name].view.set(values));
  reset();
  return { arrays, dual, reset };
}

function violationSweep(internals) {
  const engine = new internals.Engine();
  const { y } = clouds({ rows: 20_000, columns: 1 });
  const { arrays, dual } = startingDual(internals, engine, y);
  const wasm = () => engine.call.measureViolation(dual.struct);
  const gains = [new Float64Array(y.length), new Float64Array(y.length)];
  return {
    name: "search for violators",
    unit: "variable",
    count: y.length,
    wasm,
    javascript: () => plain.violation(arrays, ...gains),
  };
}

function pairSteps(internals) {
  const [size, steps] = [512, 200];
  const { x, y } = clouds({ rows: size, columns: 8, spread: 2 });
  const { engine, memory, view, block } = internals.gramOf(x, { kind: "rbf", gamma: 0.1 }, { precision: "f32" });
  const gram = Float32Array.from(block(view(), firstMembers(size)).flat());
  const { arrays, dual, reset } = startingDual(internals, engine, y);
  const room = {
    halfDiagonal: memory.f32(size),
    residuals: memory.f32(size),
    offsets: memory.f32(2 * size),
    changes: memory.f64(size),
  };
  const solver = memory.struct("PairSolver", {
    dual: dual.struct,
    gram: memory.f32(gram),
    rows: memory.i32(size),
    changedRows: memory.i32(size),
    ...room,
  });
  engine.call.preparePairs(solver);
  const wasm = () => {
    reset();
    engine.call.measureViolation(dual.struct);
    engine.call.optimizePairs(solver, 0, steps);
  };
  const javascript = () =>
    plain.optimizePairs({ ...arrays, beta: arrays.beta.slice(), residuals: arrays.residuals.slice() }, gram, steps);
  return {
    name: `SMO steps among ${size} variables`,
    unit: "variable and step",
    count: size * steps,
    wasm,
    javascript,
  };
}

function parsing({ Engine, LibsvmParser }) {
  const { x, y } = clouds({ rows: 4000, columns: 100 });
  const text = Buffer.from(toLibsvm({ x: x.map((row) => row.map((value) => Number(value.toFixed(5)))), y }));
  const engine = new Engine();
  const parser = new LibsvmParser(engine, engine.memory, "text", { *add() {}, catchUp() {} });
  const [indices, values] = [new Int32Array(text.length), new Float64Array(text.length)];
  const wasm = () => engine.finish(parser.push(text));
  return {
    name: "reading LIBSVM text",
    unit: "byte",
    count: text.length,
    wasm,
    javascript: () => plain.parseLibsvm(text, indices, values),
  };
}

function nanoseconds(loop, count) {
  const { stats, error } = new Benchmark({ fn: loop, maxTime: 0.3 }).run();
  if (error) throw error;
  return (1e9 * Math.min(...stats.sample)) / count;
}

export default async function (workspace) {
  const internals = await importInternals(workspace, SOURCES);
  const loops = [
    kernelProduct(internals, { rows: 512, columns: 784 }, "f32"),
    kernelProduct(internals, { rows: 512, columns: 784 }, "f64"),
    kernelProduct(internals, { rows: 4096, columns: 16 }, "f32"),
    kernelProduct(internals, { rows: 1024, columns: 4000, density: 0.02 }, "f32"),
    ...[cachedProduct, violationSweep, pairSteps, parsing].map((loop) => loop(internals)),
  ];
  const rows = loops.map(({ name, unit, count, wasm, javascript }) => {
    const [ours, theirs] = [nanoseconds(wasm, count), nanoseconds(javascript, count)];
    return [name, unit, `${ours.toPrecision(3)} ns`, `${theirs.toPrecision(3)} ns`, times(theirs / ours)];
  });
  printTable("Loops on one thread, best sample", ["loop", "per", "WASM", "JavaScript", "ratio"], rows);
}
