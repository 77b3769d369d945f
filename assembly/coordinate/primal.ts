import { addProduct } from "../lanes";
import { Design } from "../linalg/design";
import { Matrix } from "../matrix/matrix";
import { triangleRow } from "../linalg/triangle";
import { RandomStream, shuffleFront } from "../random/random";
import { F64s, I32s } from "../span";

/** Counts each feature's values into rowStarts[feature + 2], for `scatterColumns`. */
export function countColumns(x: Design, rowStarts: I32s, firstExample: i32, endExample: i32): void {
  for (let example = firstExample; example < endExample; example++) {
    const columns = x.columnsOf(example);
    for (let at = 0, length = x.lengthOf(example); at < length; at++) rowStarts[columns[at] + 2]++;
    if (x.hasBias) rowStarts[x.features + 2]++;
  }
}

/** Writes examples into the transpose. If that is sparse, rowStarts[feature + 1] is where a feature's next value goes. */
export function scatterColumns(x: Design, transpose: Matrix, firstExample: i32, endExample: i32): void {
  for (let example = firstExample; example < endExample; example++) {
    const values = x.valuesOf(example);
    const columns = x.columnsOf(example);
    const length = x.lengthOf(example);
    for (let at = 0; at < length + <i32>x.hasBias; at++) {
      const feature = at < length ? columns[at] : x.features;
      const place = transpose.sparse ? transpose.rowStarts[feature + 1]++ : feature * x.examples + example;
      transpose.values[place] = at < length ? values[at] : 1;
      if (transpose.sparse) transpose.indices[place] = example;
    }
  }
}

/** ‖target‖₁ + gradient·d + ½(Xd)ᵀD(Xd) with d = target − weights: a model of the objective around the weights. */
@unmanaged
export class LassoModel {
  /** Xᵀ, whose examples are the features; or with `isGram`, XᵀDX. */
  columns: Design;
  isGram: bool;
  random: RandomStream;
  /** Features from here on have no penalty. */
  penalised: i32;
  gradient: F64s;
  curvatures: F64s;
  /** Per feature, Σ curvature·x². */
  diagonal: F64s;
  target: F64s;
  /** D·X·d; or with `isGram`, XᵀDX·d. */
  response: F64s;
  order: I32s;
  active: i32;
  /** The sum of the violations of the optimality conditions, as a sweep met them. */
  violation: f64;
}

function violationOf(weight: f64, slope: f64, penalty: f64): f64 {
  return weight == 0 ? max(0, abs(slope) - penalty) : abs(slope + copysign(penalty, weight));
}

/** Lists the features that have weight or want some, and returns the sum of their violations. */
export function listLassoFeatures(model: LassoModel): f64 {
  let total = 0.0;
  model.active = 0;
  for (let feature = 0; feature < model.columns.examples; feature++) {
    const violation = violationOf(model.target[feature], model.gradient[feature], <f64>(feature < model.penalised));
    if (violation > 0 || model.target[feature] != 0) model.order[model.active++] = feature;
    total += violation;
  }
  return total;
}

export function measureLassoDiagonal(first: i32, end: i32, model: LassoModel): void {
  const columns = model.columns;
  for (let k = first; k < end; k++) {
    const feature = model.order[k];
    const values = columns.valuesOf(feature);
    const examples = columns.columnsOf(feature);
    let sum = 0.0;
    for (let at = 0, length = columns.lengthOf(feature); at < length; at++)
      sum += model.curvatures[examples[at]] * values[at] * values[at];
    model.diagonal[feature] = sum;
  }
}

/** Writes a lower triangle out as the model's symmetric matrix, and takes its diagonal. */
export function unfoldLassoGram(first: i32, end: i32, model: LassoModel, triangle: F64s): void {
  for (let feature = first; feature < end; feature++) {
    const row = model.columns.valuesOf(feature);
    for (let other = 0; other < model.columns.features; other++)
      row[other] = triangleRow(triangle, max(feature, other))[min(feature, other)];
    model.diagonal[feature] = row[feature];
  }
}

function respond(model: LassoModel, feature: i32, change: f64): void {
  const columns = model.columns;
  const values = columns.valuesOf(feature);
  const examples = columns.columnsOf(feature);
  const length = columns.lengthOf(feature);
  const response = model.response;
  const curvatures = model.curvatures;
  let at = 0;
  if (!columns.matrix.sparse) {
    for (const changes = f64x2.splat(change); at + 2 <= length; at += 2) {
      const scaled = f64x2.mul(changes, values.vector(at));
      response.setVector(at, inline.always(addProduct<f64>(response.vector(at), scaled, curvatures.vector(at))));
    }
  }
  for (; at < length; at++) response[examples[at]] += change * values[at] * curvatures[examples[at]];
}

/**
 * Minimises the model along one active feature after another, from a place in their order until about `budget`
 * values have been read. Returns the next place. At place 0 it starts a sweep, in a new order.
 */
export function sweepLasso(model: LassoModel, place: i32, budget: i32): i32 {
  if (place == 0) {
    shuffleFront(model.random, model.order, model.active, model.active);
    model.violation = 0;
  }
  for (; place < model.active && budget > 0; place++) {
    const feature = model.order[place];
    const penalty = <f64>(feature < model.penalised);
    const weight = model.target[feature];
    const curvature = model.diagonal[feature];
    const slope =
      model.gradient[feature] + (model.isGram ? model.response[feature] : model.columns.dot(feature, model.response));
    budget -= 8 + model.columns.lengthOf(feature);
    model.violation += violationOf(weight, slope, penalty);
    const pull = curvature * weight - slope;
    const next = abs(pull) > penalty && curvature > 0 ? (pull - copysign(penalty, pull)) / curvature : 0;
    if (next == weight) continue;
    model.target[feature] = next;
    if (model.isGram) model.columns.addTo(feature, next - weight, model.response);
    else respond(model, feature, next - weight);
  }
  return place;
}
