import { ExampleShape } from "../../../bindings/generated/assembly";
import { defineMethod } from "../definition";
import { defineRowStream } from "../stream/solvers";
import { slackDualCd } from "./dual-cd";
import { checkPriors, slackOptions } from "./options";

const sharedSlack = defineMethod({
  summary: "linear constraints w·x ≥ label, of which each group pays only for its worst",
  objective: "½‖w‖² + C·Σ over groups of max(0, max over its rows of (label − w·x))",
  task: "constraints",
  options: slackOptions,
  solvers: {
    "dual-cd": slackDualCd,
    stream: defineRowStream({
      options: {},
      problem: () => ({ task: "constraints", shape: ExampleShape.Listed }),
      check: checkPriors,
    }),
  },
});

export const slackMethods = { "shared-slack": sharedSlack };
