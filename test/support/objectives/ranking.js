import { halfSquaredNorm } from "../models.js";
import { gradedPairs, sumOverPairs } from "../pairs.js";

export default {
  rank: (model, data) =>
    halfSquaredNorm(model) + sumOverPairs(gradedPairs(data), model.decisionFunction(data.x), model.options).value,
};
