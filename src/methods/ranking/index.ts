import { regressionExamples, unlabelledExamples } from "../../data/examples";
import { defineMethod } from "../definition";
import { gradeLabels } from "./grades";
import { prsvm, prsvmPlus, tron } from "./newton";
import { oca } from "./oca";
import { rankOptions } from "./options";
import { sgd } from "./sgd";

const rank = defineMethod({
  summary: "scores that order the rows of each group by their labels; without groups, the best AUC",
  objective: "½‖w‖² + C·Σ loss(f(i) − f(j)) over the rows i, j of one group with label i > label j",
  task: "ranking",
  options: rankOptions,
  solvers: { tron, prsvm, "prsvm-plus": prsvmPlus, oca, sgd },
  examples: (data, rows, { pairs }) =>
    pairs ? unlabelledExamples(data, rows) : regressionExamples({ ...data, y: gradeLabels(data) }, rows),
});

export const rankingMethods = { rank };
