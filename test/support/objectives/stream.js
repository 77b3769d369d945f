import { toRows } from "../data.js";
import { sum } from "../maths.js";

export default {
  "shared-slack": (model, data) => {
    const { C, priorMean, priorScale } = model.options;
    const slacks = new Map();
    model.decisionFunction(data.x).forEach((score, row) => {
      const group = data.groups?.[row] ?? row;
      slacks.set(group, Math.max(slacks.get(group) ?? 0, (data.weights?.[row] ?? 1) * (data.y[row] - score)));
    });
    const shifts = toRows(model.weights)[0].map(
      (weight, j) => (weight - (priorMean?.[j] ?? 0)) * (priorScale?.[j] ?? 1),
    );
    return sum(shifts.map((shift) => shift ** 2 / 2)) + C * sum([...slacks.values()]);
  },
};
