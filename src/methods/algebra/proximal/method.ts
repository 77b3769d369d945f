import { defineMethod, defineSolver } from "../../definition";
import { FUNG } from "../citation";
import { fitProximal } from "./fit";
import { proximalLearning } from "./learning";
import { choleskyOptions, proximalOptions } from "./options";

export const proximal = defineMethod({
  summary: "classification by regularised least squares: one system of linear equations, and no search",
  objective: "½‖w‖² + ½b² + C·Σ (1 − y·f)²",
  task: "classification",
  options: proximalOptions,
  solvers: {
    cholesky: defineSolver(proximalOptions, {
      summary: "one factorisation for all classes, in the smaller of the row and feature spaces",
      citation: `${FUNG}, chapter 2`,
      options: choleskyOptions,
      fit: fitProximal,
      learning: proximalLearning,
    }),
  },
});
