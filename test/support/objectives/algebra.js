import { dot } from "../maths.js";
import { totalMarginLoss } from "../models.js";

export default {
  proximal(model, data) {
    const { values } = model.kind === "linear" ? model.weights : model.coefficients;
    const regulariser = (dot(values, values) + dot(model.bias, model.bias)) / 2;
    return regulariser + totalMarginLoss(model, data, (margin) => (1 - margin) ** 2);
  },
};
