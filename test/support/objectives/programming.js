import { dot, sum } from "../maths.js";
import { totalLoss, totalMarginLoss } from "../models.js";

const hinge = (margin) => Math.max(0, 1 - margin);
const sizesOf = (model) => Array.from((model.kind === "linear" ? model.weights : model.coefficients).values, Math.abs);

/** The least of a convex function of one number from 0 up. */
function leastOf(convex) {
  let [low, high] = [0, 1000];
  while (high - low > 1e-10) {
    const [left, right] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if (convex(left) < convex(right)) high = right;
    else low = left;
  }
  return convex(low);
}

/** The least violation of a set's conditions by a linear model, by a search over each multiplier: for few faces only. */
function violation(model, { label, A, b }) {
  const y = label === model.classes[1] ? 1 : -1;
  const [bias, ...scores] = model.decisionFunction([
    A[0].map(() => 0),
    ...A[0].map((_, j) => A[0].map((_, k) => Number(j === k))),
  ]);
  const at = (u) =>
    sum(scores.map((score, j) => Math.abs(sum(A.map((face, k) => u[k] * face[j])) + y * (score - bias)))) +
    hinge(y * bias - dot(u, b));
  const least = (u) => (u.length === b.length ? at(u) : leastOf((next) => least([...u, next])));
  return least([]);
}

export default {
  "lp-svc"(model, data) {
    const { knowledge = [], knowledgeWeight = 100 } = model.options;
    const violations = sum(knowledge.map((set) => violation(model, set)));
    return sum(sizesOf(model)) + totalMarginLoss(model, data, hinge) + knowledgeWeight * violations;
  },
  "minimal-svc"(model, data) {
    const { countWeight, steepness } = model.options;
    const pound = (size) => size + countWeight * (1 - Math.exp(-steepness * size));
    const regulariser = sum(model.kind === "linear" ? sizesOf(model) : sizesOf(model).map(pound));
    return regulariser + totalMarginLoss(model, data, (margin) => pound(hinge(margin)));
  },
  "semi-supervised"(model, data) {
    const unlabelled = data.y.filter((label) => label === null).length;
    const { unlabelledWeight = Math.min(1, data.y.length / unlabelled - 1) } = model.options;
    const loss = (score, row) =>
      data.y[row] === null
        ? unlabelledWeight * hinge(Math.abs(score))
        : hinge(data.y[row] === model.classes[1] ? score : -score);
    return sum(sizesOf(model)) + totalLoss(model, data, loss);
  },
};
