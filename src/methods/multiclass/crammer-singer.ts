import { BlockStep } from "../../../bindings/generated/assembly";
import { type LineSearch, type SolvableLine, exactSearch, threePointSearch } from "../../optimize/line-search";
import { type Solver, type TrainingSet, defineMethod, defineSolver } from "../definition";
import { fitByLaRank, larankSpec } from "../online/larank/solver";
import { classPegasosLearning } from "../online/pegasos/classes";
import { type Resolved, listOf, nonNegative, oneOf, option } from "../options/option";
import { crammerSingerStream } from "../stream/solvers";
import { fitByCuttingPlanes, planeOptions } from "./cutting-planes";
import { dualOptions, fitByDualDescent, refuseSignsWithKernels } from "./dual/solver";
import { fitByFrankWolfe, frankWolfeSpec } from "./frank-wolfe";
import { type ClassLoss, checkCostMatrix, largestMargin } from "./losses";
import { classKernelOptions, classOptions, refuseKernels } from "./options";
import { fitByPegasos, pegasosSpec } from "./pegasos";

const STEPS = {
  sort: BlockStep.Sort,
  pivot: BlockStep.Pivot,
  bisection: BlockStep.Bisection,
  smo: BlockStep.Smo,
  "frank-wolfe": BlockStep.FrankWolfe,
};

const crammerSingerOptions = {
  ...classOptions,
  ...classKernelOptions,
  costMatrix: option(listOf(listOf(nonNegative, ""), "a list for each class, of numbers from 0 up"), {
    summary: "the cost of each mistake, as [true class][predicted class], in ascending order of label",
    default: undefined,
    defaultText: "1 for every mistake",
  }),
};

function crammerSingerLoss(
  data: TrainingSet,
  { costMatrix }: Pick<Resolved<typeof crammerSingerOptions>, "costMatrix">,
): ClassLoss {
  checkCostMatrix(costMatrix, data);
  return largestMargin(costMatrix);
}

function planeSolver(
  summary: string,
  citation: string,
  search?: () => LineSearch<SolvableLine>,
): Solver<typeof planeOptions> {
  return defineSolver(crammerSingerOptions, {
    summary,
    citation,
    options: planeOptions,
    refuses: refuseKernels,
    fit: (context, settings) =>
      fitByCuttingPlanes(context, settings, crammerSingerLoss(context.data, settings), search?.()),
  });
}

export const crammerSinger = defineMethod({
  summary: "one machine for all classes, with a margin between the true class and its best rival",
  objective: "½‖W‖² + C·Σ max over c of (s_c − s_y + cost[y][c])",
  task: "classification",
  options: crammerSingerOptions,
  solvers: {
    "dual-cd": defineSolver(crammerSingerOptions, {
      summary: "dual descent, one row's block of variables at a time",
      citation:
        'Blondel, Fujino and Ueda, "Large-scale Multiclass Support Vector Machine Training via Euclidean Projection onto the Simplex", 2014',
      options: {
        ...dualOptions,
        step: option(oneOf("sort", "pivot", "bisection", "smo", "frank-wolfe"), {
          summary: "how a block is solved: by one of three projections onto the simplex, by pairs, or towards a vertex",
          default: "sort",
        }),
      },
      refuses: refuseSignsWithKernels,
      fit: (context, settings) =>
        fitByDualDescent(context, settings, crammerSingerLoss(context.data, settings), STEPS[settings.step]),
    }),
    larank: defineSolver(crammerSingerOptions, {
      ...larankSpec,
      fit: (context, settings) => fitByLaRank(context, settings, crammerSingerLoss(context.data, settings)),
    }),
    "frank-wolfe": defineSolver(crammerSingerOptions, {
      ...frankWolfeSpec,
      fit: (context, settings) => fitByFrankWolfe(context, settings, crammerSingerLoss(context.data, settings)),
    }),
    cpa: planeSolver("cutting planes", 'Joachims, "Training Linear SVMs in Linear Time", 2006'),
    oca: planeSolver(
      "cutting planes with an exact line search",
      'Franc and Sonnenburg, "Optimized Cutting Plane Algorithm for Support Vector Machines", 2008',
      () => exactSearch,
    ),
    "oca-3point": planeSolver(
      "cutting planes with a three-point line search",
      'Arnosti and Kalita, "Cutting Plane Training for Linear Support Vector Machines", 2013',
      threePointSearch,
    ),
    pegasos: defineSolver(crammerSingerOptions, {
      ...pegasosSpec,
      learning: classPegasosLearning(crammerSingerLoss),
      refuses: refuseKernels,
      fit: (context, settings) => fitByPegasos(context, settings, crammerSingerLoss(context.data, settings)),
    }),
    stream: crammerSingerStream,
  },
});
